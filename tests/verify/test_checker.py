import pytest

import reliefroute as rr

INSTANCE = rr.Instance.from_matrix(
    [[0, 2, 9, 9], [7, 0, 3, 9], [5, 9, 0, 9], [1, 9, 9, 0]],
    demands=[0, 0.1, 0.2, 0.3],
    weights=[0, 2, 0, 1],
    service=[50, 10, 20, 30],
)


@pytest.mark.parametrize(
    ("objective", "count_return", "value"),
    [
        ("cost", False, (2 + 3 + 5) + (9 + 1)),
        ("minsum", False, 2 * 2 + 0 * 15 + 9),
        ("minsum", True, 2 * 2 + 0 * 15 + 9 + 40 + 40),
        ("minmax", False, 15),
        ("minmax", True, 40),
    ],
)
def test_service_delays_later_sites_and_a_counted_return_has_weight_one(objective, count_return, value):
    problem = rr.Problem(INSTANCE, objective, 2, capacity=0.3, count_return=count_return)
    verdict = rr.check(problem, [[1, 2], [], [3]])
    assert (verdict.feasible, verdict.value) == (True, value)


@pytest.mark.parametrize(
    ("routes", "limits", "violation"),
    [
        ([[1, 2]], {}, "site 3 is not visited"),
        ([[1, 2], [3, 1]], {}, "site 1 is visited 2 times"),
        ([[1], [2], [3]], {}, "3 vehicles, more than the fleet of 2"),
        ([[1], [2, 3]], {"capacity": 0.4}, "route 2 carries 0.5"),
        ([[1, 2, 3]], {"max_stops": 2}, "route 1 has 3 stops"),
        ([[0, 1, 2, 3]], {}, "names 0"),
        ([[1, 2, 3, 4]], {}, "names 4"),
        ([[1, 2, -1]], {}, "names -1"),
        ([[1, 2, 2.5]], {}, "names 2.5"),
    ],
)
def test_each_broken_rule_is_named(routes, limits, violation):
    verdict = rr.check(rr.Problem(INSTANCE, vehicles=2, **limits), routes)
    assert not verdict.feasible
    assert [violation in line for line in verdict.violations] == [True]


def test_a_flat_list_is_no_plan():
    with pytest.raises(rr.InputError, match="lists of site numbers"):
        rr.check(rr.Problem(INSTANCE), [1, 2, 3])
