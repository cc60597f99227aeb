import math
from dataclasses import replace

import numpy as np
import pytest

import reliefroute as rr
from reliefcore.generated import random_ruled_problem, uniform
from reliefcore.obstacles import obstacle
from reliefcore.run import Run
from reliefroute.solving import conflict
from reliefroute.solving.requirements import in_words, keeping, requirements
from verify.dp import optimum, solve_dp


def explained(problem, method, time_limit=math.inf):
    run = Run(problem, time_limit)
    run.raise_bound(math.inf)
    conflict.name_conflict(run, method)
    return run.warnings


@pytest.mark.parametrize("method", ["dp", "auto"])
def test_two_deadlines_and_the_fleet_are_named_and_the_other_rules_are_not(method):
    towns = rr.Instance.from_coordinates(
        [(0, 0), (30, 0), (-30, 0), (0, 5)],
        names=["Base", "Clinic", "School", "Elm"],
        latest=[600, 40, 45, 300],
        unit="min",
        start_time=480,
    )
    result = rr.solve(rr.Problem(towns, capacity=3, max_duration=500, max_cost=900), method, None)
    assert result.status == "infeasible"
    assert result.warnings == [
        "no plan exists: these rules cannot hold together: the deadline of Clinic at 08:40; "
        "the deadline of School at 08:45; the fleet of 1 vehicle"
    ]


def test_loads_that_do_not_pack_are_named():
    instance = rr.Instance.from_matrix(np.ones((4, 4)), demands=[0, 6, 6, 6])
    (warning,) = rr.solve(rr.Problem(instance, vehicles=2, capacity=10, max_stops=2), "dp").warnings
    assert warning.endswith("together: the capacity of 10; the fleet of 2 vehicles")


def test_the_rules_named_do_conflict_and_in_a_small_problem_each_is_needed(monkeypatch):
    named, tried = [], 0
    monkeypatch.setattr(conflict, "in_words", lambda kept: named.append([*kept]) or in_words(kept))
    for seed in range(300):
        problem = random_ruled_problem(seed, 5)
        if not obstacle(problem) and optimum(problem) is None:
            explained(problem, solve_dp)
            kept, tried = named[-1], tried + 1
            assert optimum(keeping(problem, kept)) is None, seed
            assert all(optimum(keeping(problem, set(kept) - {each})) for each in kept), seed
    assert tried > 10


def test_neither_lifting_a_rule_nor_leaving_out_sites_loses_a_plan(monkeypatch):
    monkeypatch.setattr(conflict, "_SMALL", 3)
    for seed in range(120):
        problem = random_ruled_problem(seed, 5)
        best, every = optimum(problem), requirements(problem)
        assert optimum(keeping(problem, every)) == best, seed
        if best is not None:
            assert rr.check(keeping(problem, every[seed % 2 :: 2]), best[1]).feasible, seed
            assert (core := conflict._core(problem)) is None or optimum(core), seed


def forty_sites():
    """One vehicle cannot meet the deadlines of both 1 and 2."""
    instance = uniform(40)
    latest = np.append(math.inf, np.full(40, 5000.0))
    latest[1:3] = instance.times[0, 1:3]
    return rr.Problem(replace(instance, latest=latest), max_duration=9000)


def test_among_forty_sites_a_few_deadlines_are_found_without_the_method():
    (warning,) = explained(forty_sites(), lambda run: None)
    assert warning.count("deadline") == 2 and "duration" not in warning


def test_without_time_nothing_is_dropped_and_the_list_is_cut_short():
    (warning,) = explained(forty_sites(), solve_dp, time_limit=0)
    assert "34 more deadlines" in warning and "duration limit of 9000" in warning


def test_a_problem_too_large_for_the_dynamic_program_is_put_to_the_method_again(monkeypatch):
    monkeypatch.setattr(conflict, "_SECONDS", 600)
    instance = uniform(14)
    least = rr.solve(rr.Problem(instance, "cost", 2, open_routes=True), "dp").value
    problem = rr.Problem(instance, "cost", 2, open_routes=True, max_duration=900, max_cost=least - 1)
    (warning,) = rr.solve(problem, time_limit=None, threads=1).warnings
    assert warning == f"no plan exists: the sites cannot all be served, given the cost limit of {least - 1}"
