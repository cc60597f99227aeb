import math
from dataclasses import replace

import pytest

import reliefroute as rr
from verify.checker import Check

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


# Depots 0 and 2. Site 1 opens at 20, and depot 2 at 5.
ROADS = rr.Instance.from_matrix(
    [[0, 4, 9, 6], [3, 0, 8, 2], [9, 7, 0, 1], [5, math.inf, 1, 0]],
    service=[0, 10, 0, 1],
    earliest=[0, 20, 5, 0],
    depots=(0, 2),
    names=["Base", "Elm", "Port", "Oak"],
)
VAN, LORRY = rr.VehicleType(name="van"), rr.VehicleType(depot=2, fixed_cost=100, unit_cost=2)


@pytest.mark.parametrize(
    ("terms", "types", "value"),
    [
        ({"objective": "cost"}, [0], 4 + 2 + 5),
        ({"objective": "cost"}, [1], 100 + 2 * (7 + 2 + 1)),
        ({"objective": "cost", "open_routes": True, "max_duration": 33}, [0], 4 + 2),
        ({"objective": "minsum", "max_duration": 38, "max_cost": 11}, [0], 20 + 32),
        ({"objective": "minmax", "count_return": True, "max_duration": 29}, [1], 34),
        ({"objective": "minmax", "count_return": True}, None, 34),
        ({"objective": "minmax", "count_return": True, "max_cost": 119}, None, 38),
    ],
)
def test_a_vehicle_waits_pays_its_own_rates_and_may_meet_a_limit_exactly(terms, types, value):
    verdict = rr.check(rr.Problem(ROADS, vehicle_types=[VAN, LORRY], **terms), [[1, 3]], types)
    assert (verdict.violations, verdict.value) == ([], value)


@pytest.mark.parametrize(
    ("routes", "types", "terms", "violation"),
    [
        ([[3, 1]], [0], {}, "no road from site 3 (Oak) to site 1 (Elm)"),
        ([[1, 2, 3]], [0], {}, "names 2, which is a depot"),
        ([[1], [3]], [0, 0], {}, "2 vehicle(s) of type 0 (van), more than its count of 1"),
        ([[1], [3]], [0, 1], {"vehicles": 1}, "more than the fleet of 1"),
        ([[1, 3]], [1], {"max_duration": 28}, "takes 29, more than the duration limit of 28"),
        ([[1, 3]], [0], {"max_duration": 32, "open_routes": True}, "takes 33"),
        ([[1, 3]], None, {"max_cost": 10}, "costs 11, more than the limit of 10"),
        ([[1, 3]], [0], {"latest": [99, 99, 99, 31]}, "reaches site 3 (Oak) at 32"),
        ([[1, 3]], [0], {"latest": [37, 99, 99, 99]}, "reaches depot 0 (Base) at 38"),
    ],
)
def test_each_broken_rule_of_the_road_is_named(routes, types, terms, violation):
    instance = replace(ROADS, latest=terms.get("latest"))
    limits = {name: limit for name, limit in terms.items() if name != "latest"}
    verdict = rr.check(rr.Problem(instance, vehicle_types=[VAN, LORRY], **limits), routes, types)
    assert [violation in line for line in verdict.violations] == [True]


def test_an_open_route_needs_no_road_home_and_no_open_depot():
    instance = rr.Instance.from_matrix([[0, 4], [math.inf, 0]], latest=[1, 4])
    assert rr.check(rr.Problem(instance, "cost", open_routes=True), [[1]]) == Check(4, [])


@pytest.mark.parametrize("types", [[], [0, 0], [2], [-1], [0.0], [True], 0, "0"])
def test_types_that_do_not_match_the_routes_are_refused(types):
    with pytest.raises(rr.InputError, match="a number from 0 to 1 for each of the 1 route"):
        rr.check(rr.Problem(ROADS, vehicle_types=[VAN, LORRY]), [[1, 3]], types)
