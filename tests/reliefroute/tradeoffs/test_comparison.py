from dataclasses import replace

import numpy as np
import pytest

import reliefroute as rr
from mipmodels.paired import minsum
from reliefcore.measures import metrics
from reliefcore.problem import OBJECTIVES
from reliefcore.run import Run
from reliefroute.solving.merging import best_of
from reliefroute.tradeoffs.ties import TieBreaker
from verify.enumeration import all_plans


def test_no_plan_loses_on_its_own_measure_to_another_and_no_proof_is_made_up(cases):
    plans = {"cost": [[1, 3, 2]], "minsum": [[1, 2, 3]], "minmax": [[2, 1, 3]]}  # each poor for its objective
    problem = rr.Problem(rr.read(cases / "figure-1a.tsp"))
    comparison = rr.compare(problem, lambda each: best_of(each, [plans[each.objective]], 1))
    assert [(result.value, result.status) for result in comparison.results.values()] == [
        (10, "feasible"),
        (11, "feasible"),
        (7, "feasible"),
    ]
    assert "Not every plan is proven" in comparison.findings()[-1]


def test_ties_go_to_plans_that_no_other_beats_on_all_three_measures():
    rng, dominated_before = np.random.default_rng(0), 0
    for _ in range(6):
        problem = rr.Problem(rr.Instance.from_matrix(rng.integers(1, 4, (6, 6))), vehicles=2)
        every = [[metrics(problem, plan)[name] for name in OBJECTIVES] for plan in all_plans(5, 2)]
        comparison = rr.compare(problem, method="dp", time_limit=None)
        assert comparison.undominated == OBJECTIVES
        for at, name in enumerate(OBJECTIVES):
            best = min(every, key=lambda measures, at=at: (measures[at], *measures))
            assert [comparison.measure(name, measure) for measure in OBJECTIVES] == best
            first = rr.solve(replace(problem, objective=name), "dp")
            dominated_before += [first.metrics[measure] for measure in OBJECTIVES] != best
    assert dominated_before > 2


@pytest.mark.parametrize("objective", OBJECTIVES)
def test_the_kernels_for_ties_are_loaded_before_the_first_step(cases, monkeypatch, objective):
    problem = rr.Problem(rr.read(cases / "figure-1a.tsp"), objective)
    best, clock, work_before = rr.solve(problem, "dp"), Run(problem), []
    monkeypatch.setattr(minsum, "compile_kernels", lambda: work_before.append(clock.work))
    assert TieBreaker(clock, best.routes, best.route_types).break_ties()
    assert (work_before, clock.warnings) == ([0], [])


def test_ties_that_there_is_no_time_for_are_named(cases):
    comparison = rr.compare(rr.Problem(rr.read(cases / "figure-1a.tsp")), method="dp", tie_limit=0)
    assert comparison.undominated == ()
    assert "ties for the cheapest and the earliest and the fairest plan" in comparison.findings()[-1]
