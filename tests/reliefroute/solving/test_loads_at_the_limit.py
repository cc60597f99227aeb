"""A load that fits or not according to the order in which it is added. The checker's exact sum decides."""

import itertools
import math

import numpy as np
import pytest

import reliefroute as rr
from reliefcore.problem import OBJECTIVES

LIMIT = 30 * (1 + 1e-12)


def borderline(fits):
    """Demands whose exact sum is on the other side of the limit from some running sum."""
    rng = np.random.default_rng(0)
    while True:
        first, second = rng.uniform(3, 13, 2)
        demands = [first, second, LIMIT - first - second + rng.integers(-2, 3) * 2e-15]
        running = {a + b + c <= LIMIT for a, b, c in itertools.permutations(demands)}
        if (math.fsum(demands) <= LIMIT) == fits and (not fits) in running:
            yield demands


CASES = [
    [9.1836734694, 17.142857142870003, 3.67346938776],
    *itertools.islice(borderline(True), 3),
    *itertools.islice(borderline(False), 3),
]


@pytest.mark.parametrize("method", ["routes", "auto", "dp"])
@pytest.mark.parametrize("objective", OBJECTIVES)
@pytest.mark.parametrize("vehicles", [2, 3])
def test_each_prover_agrees_with_the_checker_on_every_plan(method, objective, vehicles):
    places = [(0, 0), (10, 0), (20, 1), (30, 0), (-10, 0)]
    every_order = list(itertools.chain.from_iterable(map(itertools.permutations, CASES)))
    for demands in every_order[OBJECTIVES.index(objective) :: 3]:  # each objective takes a third
        instance = rr.Instance.from_coordinates(places, demands=[0, *demands, 30])
        problem = rr.Problem(instance, objective, vehicles, capacity=30)
        orders = itertools.permutations([1, 2, 3])
        plans = [[order[:cut], order[cut:], [4]] for order in orders for cut in range(3)]
        verdicts = [(rr.check(problem, plan), plan) for plan in ([r for r in plan if r] for plan in plans)]
        feasible = sorted((verdict.value, plan) for verdict, plan in verdicts if verdict.feasible)
        result = rr.solve(problem, method, start=feasible[-1][1] if feasible else False, threads=1)
        assert (result.status, result.value) == (
            ("optimal", feasible[0][0]) if feasible else ("infeasible", None)
        )
