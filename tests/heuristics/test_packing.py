import numpy as np
import pytest

from heuristics.packing import complete, repair
from heuristics.plans import data_of, plan_of, routes_of
from reliefcore.generated import uniform
from reliefcore.instance import Instance
from reliefcore.problem import Problem
from verify.checker import check


@pytest.mark.parametrize("max_stops", [None, 5])
def test_loads_that_fill_every_vehicle_exactly_are_packed(max_stops):
    for seed in range(10):
        draw = np.random.default_rng(seed)
        cuts = [np.sort(draw.choice(np.arange(1, 60), 4, replace=False)) for _ in range(6)]
        demands = draw.permutation(np.diff(cuts, prepend=0, append=60).ravel())
        instance = Instance.from_matrix(uniform(30, seed).times, demands=[0, *demands])
        problem = Problem(instance, "cost", 6, capacity=60, max_stops=max_stops)
        data = data_of(problem)
        plan = plan_of(data, 6)
        assert complete(data, plan), seed
        assert check(problem, routes_of(plan)).feasible


def test_repair_says_so_if_the_loads_do_not_pack():
    instance = Instance.from_matrix(np.ones((4, 4)), demands=[0, 6, 6, 6])
    data = data_of(Problem(instance, vehicles=2, capacity=10))
    assert not repair(data, plan_of(data, 2, [[1, 2], [3]]))


def test_repair_takes_the_move_that_adds_least_travel():
    instance = Instance.from_coordinates([(0, 0), (-10, 0), (-11, 0), (9, 0), (10, 0)])
    data = data_of(Problem(instance, "cost", vehicles=2, capacity=2))
    plan = plan_of(data, 2, [[1, 2, 3], [4]])
    assert repair(data, plan)
    assert [sorted(route) for route in routes_of(plan)] == [[1, 2], [3, 4]]
