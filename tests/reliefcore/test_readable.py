import pytest

from reliefcore.display import duration, problem_in_words, rounded, share
from reliefcore.instance import Instance
from reliefcore.problem import Problem, VehicleType
from reliefcore.readable import Readable
from reliefcore.result import headline
from reliefroute.solving.merging import best_of
from tests.reliefroute.ruled_plan import ruled_plan, ruled_problem
from verify.checker import check


@pytest.mark.parametrize(
    ("seconds", "shown"),
    [(0, "0 min"), (0.25, "0.25 s"), (59.6, "1 min"), (95, "1 min 35 s"), (3570, "1 h 00 min")]
    + [(3300, "55 min"), (7510, "2 h 05 min"), (5e6, "1,388 h 53 min")],
)
def test_a_duration_is_in_hours_and_minutes(seconds, shown):
    assert duration(seconds) == shown


def test_amounts_and_shares_are_short_and_never_overstated():
    assert [rounded(value) for value in (21400, 100, 12.3456, 0.5)] == ["21,400", "100", "12.35", "0.5"]
    assert [share(part) for part in (0.04, 0.0035, 1e-6, 0.999, 1)] == [
        *("4%", "0.35%", "under 0.01%", "over 99%", "100%")
    ]


@pytest.mark.parametrize(
    ("unit", "weights", "line"),
    [
        ("", None, "minsum 270: optimal"),
        ("", [0, 1000, 3000], "minsum 630000: optimal"),
        ("min", None, "average wait per site 2 h 15 min: optimal"),
        ("min", [0, 1000, 3000], "average wait per person 2 h 38 min: optimal"),
        ("s", None, "average wait per site 2 min 15 s: optimal"),
        ("km", None, "average wait per site 135 km: optimal"),
        ("h", [0, 0, 0], "average wait per site 0 min: optimal"),
    ],
)
def test_minsum_is_an_average_where_the_legs_have_a_unit(unit, weights, line):
    instance = Instance.from_coordinates([(0, 0), (90, 0), (180, 0)], weights=weights, unit=unit)
    value = best_of(Problem(instance), [[[1, 2]]], 0).value
    assert headline(best_of(Problem(instance), [[[1, 2]]], value)) == line


def test_the_clock_rounds_to_the_minute_and_counts_days():
    moments = map(Readable(ruled_problem()).moment, [0, 44.5, 119.6, 1600])
    assert list(moments) == ["22:00", "22:45", "00:00 (day 2)", "00:40 (day 3)"]


def test_a_problem_in_words_names_each_rule():
    assert problem_in_words(ruled_problem(open_routes=True, max_cost=900)) == (
        "3 sites, 3 vehicles of 2 types, 2 depots, routes of at most 10 h 00 min, open routes, time windows, "
        "1 closed road, cost at most 900, legs in min"
    )


def test_a_problem_in_words_leaves_out_a_limit_that_a_type_of_vehicle_overrides():
    lorry = VehicleType(capacity=50, max_stops=3, max_duration=600)
    instance = Instance.from_matrix([[0, 1, 1, 1]] * 4)
    problem = Problem(
        instance, capacity=9, max_stops=2, max_duration=60, vehicle_types=[lorry, VehicleType()]
    )
    assert problem_in_words(problem) == "3 sites, 2 vehicles of 2 types"


def test_a_notebook_shows_each_vehicle_with_its_own_depot_and_the_clock():
    page = ruled_plan()._repr_html_()
    assert "<th>2 (pickup)</th>" in page
    assert "Airstrip &rarr; Camp&nbsp;<small>(23:15)</small>" in page


def test_a_broken_rule_is_told_by_the_clock():
    assert check(ruled_problem(max_duration=120), [[2, 1], [4]], [1, 0]).violations == [
        "route 1 reaches site 1 (Clinic) at 23:25, after its latest time, 23:10",
        "route 1 takes 2 h 05 min, more than the duration limit of 2 h 00 min",
    ]
