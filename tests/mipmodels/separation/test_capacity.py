import math

import numpy as np

from mipmodels.separation.capacity import crowded_sets


def flow_of(*cycles):
    flow = np.zeros((5, 5))
    for cycle in cycles:
        np.add.at(flow, (cycle, np.roll(cycle, 1)), 1)
    return flow + flow.T


def found(flow, limit):
    return [np.flatnonzero(inside).tolist() for inside in crowded_sets(flow, np.full(5, 0.1), limit, 10)]


def test_an_overloaded_route_is_cut_off():
    assert found(flow_of([0, 1, 2, 3], [0, 4]), 0.25) == [[1, 2, 3]]


def test_a_route_that_is_full_but_for_round_off_is_not():
    assert found(flow_of([0, 1, 2, 3], [0, 4]), 0.3) == []


def test_a_subtour_is_cut_off_without_any_capacity():
    assert found(flow_of([0, 1], [2, 3, 4]), math.inf) == [[2, 3, 4]]
