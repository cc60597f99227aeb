import numpy as np

from mipmodels.cutting.packing import cannot_be_packed
from reliefcore.instance import Instance
from reliefcore.obstacles import obstacle
from reliefcore.problem import Problem
from verify.dp import optimum


def test_the_packing_search_agrees_with_the_dp():
    rng, subtle = np.random.default_rng(0), 0
    for _ in range(200):
        instance = Instance.from_matrix(np.ones((9, 9)), demands=rng.integers(0, 20, 9) / 10)
        capacity = round(instance.demands.sum() / 3 + 0.05, 1)
        problem = Problem(instance, "cost", 3, capacity, max_stops=int(rng.integers(3, 6)))
        assert cannot_be_packed(problem) == (optimum(problem) is None)
        subtle += cannot_be_packed(problem) and not obstacle(problem)
    assert subtle > 20


def test_a_second_depot_takes_no_stop():
    instance = Instance.from_matrix(np.ones((4, 4)), depots=(0, 2))
    assert not cannot_be_packed(Problem(instance, "cost", vehicles=2, capacity=1, max_stops=1))
