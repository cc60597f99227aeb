from itertools import product

import numpy as np

from mipmodels.separation.borders import crossings, trace_routes, vehicles_needed, violated_sets
from mipmodels.separation.parity import odd_sums, pack
from mipmodels.separation.subtours import thin_sets
from reliefcore.instance import Instance
from reliefcore.problem import Problem

ALL_SETS = np.array([[False, *members] for members in product([False, True], repeat=8)][1:])


def flow_of(loops, places):
    flow = np.zeros((places, places))
    for loop in loops:
        flow[loop, np.roll(loop, 1)] += 1
    return flow + flow.T


def test_the_thinnest_set_found_is_the_thinnest_of_all():
    rng = np.random.default_rng(0)
    for _ in range(300):
        flow = np.triu(rng.random((9, 9)) * (rng.random((9, 9)) < rng.uniform(0.2, 1)), 1)
        flow += flow.T
        least = crossings(ALL_SETS, flow).min()
        found = thin_sets(flow, least + 1e-6)
        assert len(found) > 0
        assert found.any(axis=1).all() and not found[:, 0].any()
        assert crossings(found, flow).max() <= least + 1e-6


def test_a_whole_flow_is_cut_exactly_where_it_is_no_plan():
    instance = Instance.from_matrix(np.ones((7, 7)), demands=[0, 0, 0, 0, 2, 2, 1])
    problem = Problem(instance, "cost", 3, capacity=3, max_stops=4)

    def broken(*loops):
        return [np.flatnonzero(row).tolist() for row in violated_sets(problem, flow_of(loops, 7))]

    assert broken([0, 1, 2, 3, 4], [0, 5, 6]) == []
    assert [1, 2, 3] in broken([1, 2, 3], [0, 4], [0, 5, 6])
    assert [4, 5] in broken([0, 1, 2, 3, 6], [0, 4, 5])
    assert [1, 2, 3, 4, 6] in broken([0, 1, 2, 3, 4, 6], [0, 5])


def test_round_off_in_demands_does_not_call_for_another_vehicle():
    instance = Instance.from_matrix(np.ones((5, 5)), demands=[0, 0.1, 0.2, 0.1, 0.2])
    sets = np.array([[0, 1, 1, 0, 0], [0, 1, 1, 1, 0], [0, 1, 1, 1, 1]], dtype=bool)
    assert vehicles_needed(Problem(instance, "cost", 2, capacity=0.3), sets).tolist() == [1, 2, 2]


def test_routes_are_traced_whether_they_have_one_site_or_more():
    assert sorted(trace_routes(flow_of([[0, 3], [0, 1, 4, 2]], 5))) == [[1, 4, 2], [3]]


def test_each_odd_sum_is_even_on_the_left_and_odd_on_the_right():
    rng = np.random.default_rng(0)
    bits, odd, slack = rng.random((300, 128)) < 0.5, rng.random(300) < 0.5, rng.random(300) / 34
    sums = odd_sums(pack(bits), odd, slack, rng.permutation(300), 200).astype(int)
    assert len(sums) > 10
    assert not (sums @ bits % 2).any()
    assert (sums @ odd % 2).all()
    assert (sums @ slack < 1).all()
