import math
import pickle
from dataclasses import replace

import numpy as np
import pytest

from reliefcore.errors import InputError
from reliefcore.instance import Instance
from reliefcore.problem import Problem
from reliefcore.vehicles import VehicleType

TIMES = np.ones((5, 5))
DEPOTS = Instance.from_matrix(
    TIMES, demands=[9] * 5, earliest=[0, 0, 0, 10, 0], latest=[50, 60, 60, 45, 60], depots=(3, 0)
)


def test_depots_keep_their_numbers_and_have_no_demand():
    assert (DEPOTS.sites, DEPOTS.places, DEPOTS.site_numbers.tolist()) == (3, 5, [1, 2, 4])
    assert DEPOTS.demands.tolist() == [0, 9, 9, 0, 9]
    assert (DEPOTS.first(1).depots, DEPOTS.first(1).earliest.tolist()) == ((0, 2), [0, 0, 10])


def test_a_selection_keeps_each_type_at_its_own_depot():
    fleet = replace(DEPOTS, vehicle_types=(VehicleType(name="a"), VehicleType(depot=3, name="b")))
    homes = {
        (3, 1, 0): {"a": 2, "b": 0},
        (0, 1): {"a": 0},
        (3, 1): {"b": 0},
        (1, 2, 3): {"a": 0, "b": 2},  # a site that takes the place of depot 0 takes its vehicles
    }
    for places, expected in homes.items():
        assert {each.name: each.depot for each in fleet.select(places).vehicle_types} == expected


def test_a_type_takes_the_problems_limits_where_it_has_none():
    types = [
        VehicleType(2, capacity=math.inf, max_stops=3),
        VehicleType(0),
        VehicleType(5, 3, max_duration=40),
    ]
    problem = Problem(DEPOTS, capacity=20, max_stops=1, max_duration=30, vehicle_types=types)
    assert (problem.vehicles, problem.fleet) == (7, 3)
    limits = [(kind.most, kind.capacity, kind.stop_limit, kind.start, kind.end) for kind in problem.kinds]
    assert limits == [(2, math.inf, 3, 0, 30), (0, 20, 1, 0, 30), (3, 20, 1, 10, 45)]
    assert replace(problem, open_routes=True).kinds[2].end == 50


def test_without_types_each_depot_may_send_the_whole_fleet_also_in_a_copy():
    problem = pickle.loads(pickle.dumps(replace(Problem(DEPOTS), vehicles=2)))
    assert [(kind.depot, kind.most) for kind in problem.kinds] == [(3, 2), (0, 2)]
    assert problem.rules == ("time windows", "several depots")


@pytest.mark.parametrize(
    ("objective", "details", "terms", "integral"),
    [
        ("cost", {"earliest": [0.5] * 5}, {}, True),
        ("minmax", {"earliest": [0.5] * 5}, {}, False),
        ("cost", {}, {"vehicle_types": [VehicleType(unit_cost=0.5)]}, False),
        ("minsum", {}, {"vehicle_types": [VehicleType(fixed_cost=0.5)]}, True),
    ],
)
def test_values_are_whole_only_if_all_that_enters_them_is(objective, details, terms, integral):
    assert Problem(Instance.from_matrix(TIMES, **details), objective, **terms).integral == integral


@pytest.mark.parametrize(
    ("build", "words"),
    [
        (lambda: Instance.from_matrix(TIMES, depots=(1, 2)), "0 among them"),
        (lambda: Instance.from_matrix(TIMES, depots=(0, 5)), "from 0 to 4"),
        (lambda: Instance.from_matrix(TIMES, depots=(0, 0)), "different"),
        (lambda: Instance.from_matrix(TIMES, depots=2), "list of place numbers"),
        (lambda: Instance.from_matrix(TIMES, depots=range(5)), "at least one site"),
        (lambda: Instance.from_matrix(TIMES, earliest=[5] * 5, latest=[4] * 5), r"earliest\[0\] is 5"),
        (lambda: Instance.from_matrix(TIMES, earliest=[math.inf] * 5), "earliest"),
        (lambda: Instance.from_matrix(TIMES, latest=[math.nan] * 5), "latest"),
        (lambda: Instance.from_matrix(-math.inf * TIMES), "times"),
        (lambda: VehicleType(count=1.5), "count"),
        (lambda: VehicleType(fixed_cost=math.inf), "fixed_cost"),
        (lambda: VehicleType(unit_cost=-1), "unit_cost"),
        (lambda: Problem(DEPOTS, vehicle_types=[]), "one or more VehicleType"),
        (lambda: Problem(DEPOTS, vehicle_types=[VehicleType(0)]), "each count is 0"),
        (lambda: Problem(DEPOTS, vehicle_types=[VehicleType(depot=1)]), "starts at place 1"),
        (lambda: Problem(DEPOTS, open_routes=True, count_return=True), "exclude each other"),
        (lambda: Problem(DEPOTS, max_cost=math.nan), "max_cost"),
        (lambda: Problem(DEPOTS, max_duration=-1), "max_duration"),
    ],
)
def test_a_rule_that_makes_no_sense_is_refused_by_name(build, words):
    with pytest.raises(InputError, match=words):
        build()
