import numpy as np
import pytest

import reliefroute as rr
from reliefcore import measures
from reliefcore.generated import awkward_problem, random_ruled_problem
from verify.checker import check
from verify.enumeration import all_typed_plans


def test_the_measures_of_figure_1a(cases):
    problem = rr.Problem(rr.read(cases / "figure-1a.tsp"))
    expected = {"cost": 11, "minsum": 11, "minmax": 7, "upper_semideviation": 10 / 9, "gini": 4 / 11}
    assert measures.metrics(problem, [[1, 3, 2]]) == pytest.approx(expected)


def test_arrivals_all_at_time_zero_are_equal():
    assert measures.gini(np.zeros(3)) == 0


def test_the_measures_agree_with_the_checker_on_random_plans():
    verdicts = set()
    for seed in range(200):
        problem = awkward_problem(seed)
        order = np.random.default_rng(seed).permutation(problem.sites) + 1
        routes = [part.tolist() for part in np.array_split(order, problem.fleet)]
        verdict = rr.check(problem, routes)
        assert measures.value(problem, routes) == pytest.approx(verdict.value)
        assert measures.is_feasible(problem, routes) == verdict.feasible
        verdicts.add(verdict.feasible)
    assert verdicts == {True, False}


def test_under_rules_the_measures_and_the_checker_agree_and_choose_the_best_types():
    for seed in range(40):
        problem, best = random_ruled_problem(seed, 3), {}
        for routes, types in all_typed_plans(problem):
            verdict = check(problem, routes, types)
            assert measures.is_feasible(problem, routes, types) == verdict.feasible, seed
            values = best.setdefault(tuple(map(tuple, routes)), [])
            if verdict.feasible:
                assert measures.value(problem, routes, types=types) == pytest.approx(verdict.value), seed
                values.append(verdict.value)
        for routes, values in best.items():
            verdict = check(problem, routes)
            assert measures.is_feasible(problem, routes) == verdict.feasible == bool(values), seed
            if values:
                assert measures.value(problem, [[], *routes]) == pytest.approx(min(values)) == verdict.value
