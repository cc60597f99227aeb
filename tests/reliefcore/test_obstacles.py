import math
from dataclasses import replace

import pytest

from reliefcore.account import Account
from reliefcore.generated import random_ruled_problem
from reliefcore.instance import Instance
from reliefcore.obstacles import obstacle
from reliefcore.problem import Problem
from reliefcore.vehicles import VehicleType
from verify.dp import optimum

INF = math.inf
TOWNS = Instance.from_matrix(
    [[0, 100, 60], [100, 0, 50], [60, 50, 0]],
    demands=[0, 9400, 12000],
    names=["Base", "Clinic", "Elm"],
    unit="min",
    start_time=8 * 60,
    account=Account(load_unit="kg"),
)
SMALL_AND_FAR = {"vehicle_types": [VehicleType(capacity=10_000), VehicleType(max_duration=110)]}


@pytest.mark.parametrize(
    ("changes", "terms", "cause"),
    [
        (
            {},
            {"capacity": 16_000},
            "demands of 21,400 kg exceed the fleet's 16,000, the capacity of 1 vehicle",
        ),
        ({}, {"capacity": 10_000}, "Elm needs 12,000 kg, more than the capacity of 10,000"),
        ({}, {"max_stops": 1}, "1 vehicle with at most 1 stop in all cannot visit 2 sites"),
        ({"times": [[0, 1, INF], [1, 0, INF], [1, 1, 0]]}, {}, "no road reaches Elm"),
        ({"times": [[0, 1, 1], [1, 0, 1], [INF, INF, 0]]}, {}, "no road leads back from Elm"),
        ({"latest": [INF, 70, INF]}, {}, "Clinic is due at 09:10 and cannot be reached before 09:40"),
        (
            {"latest": [INF, 99.9, INF]},
            {},
            "Clinic is due at 09:40 and cannot be reached before 09:40 (6 s more)",
        ),
        (
            {"latest": [INF, 70, 10], "unit": "", "start_time": None, "names": None},
            {},
            "site 1 is due at 70 and cannot be reached before 100; 1 other site cannot be served either",
        ),
        (
            {"latest": [180, INF, INF]},
            {},
            "Base closes at 11:00, and a route through Clinic cannot be back before 11:20",
        ),
        (
            {},
            {"max_duration": 180},
            "a route through Clinic takes at least 3 h 20 min, more than the limit of 3 h 00 min",
        ),
        (
            {},
            SMALL_AND_FAR,
            "a route through Elm takes at least 2 h 00 min, more than the limit of 1 h 50 min; "
            "no other vehicle can serve it either",
        ),
        (
            {"service": [0, 300, 300]},
            {"max_duration": 600},
            "the routes take at least 11 h 40 min in all, more than the 10 h 00 min available to 1 vehicle",
        ),
        (
            {},
            {"vehicle_types": [VehicleType(fixed_cost=2000)], "max_cost": 1500},
            "any plan costs at least 2,100, more than the limit of 1,500",
        ),
    ],
)
def test_the_cause_is_given_in_the_users_names_and_units(changes, terms, cause):
    assert obstacle(Problem(replace(TOWNS, **changes), **terms)) == cause


def test_a_way_round_by_other_sites_counts_as_a_road():
    ring = replace(TOWNS, times=[[0, 1, 50], [INF, 0, 1], [1, INF, 0]], latest=[3, 1, 2])
    assert obstacle(Problem(ring, max_duration=3, max_cost=3)) is None


def test_an_obstacle_is_never_false_and_explains_most_problems_without_a_plan():
    explained = []
    for seed in range(500):
        problem = random_ruled_problem(seed, 1 + seed % 5, scale=[1, 1, 0.1, 1e7][seed % 4])
        if optimum(problem) is None:
            explained.append(obstacle(problem) is not None)
        else:
            assert obstacle(problem) is None, seed
    assert len(explained) > 30 and sum(explained) > len(explained) / 2
