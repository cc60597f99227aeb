import datetime
import json
import math

import pytest

from reliefroute.formats import read
from tests.reliefroute.formats.samples import SECONDS, matrix, only, places, text, workbook

INF = math.inf
CLOCK = {"speed": 50, "start_time": "08:00"}


def for_elm(**columns):
    return places(**{heading: [*[""] * 5, cell] for heading, cell in columns.items()})


def window(instance):
    assert not instance.earliest[:5].any() and instance.latest[:5].min() == INF
    return instance.earliest[5], instance.latest[5]


@pytest.mark.parametrize(
    ("columns", "expected"),
    [
        *(
            ({heading: "9:30"}, (0, 90))
            for heading in ("Deadline", "Deliver by", "Not after", "tw_end", "Closes")
        ),
        *(
            ({heading: "9:30"}, (90, INF))
            for heading in ("Opens", "Not before", "READY TIME", "Window start")
        ),
        *(
            ({"due": cell}, (0, 390))
            for cell in ("14:30", "2:30 PM", "14h30", "14:30:00", "2.30pm", "6 h 30 min")
        ),
        *(({"due": cell}, (0, 1080)) for cell in ("26:00", "02:00 (day 2)", "Day 2, 2 am")),
        *(({"Time window": cell}, (60, 240)) for cell in ("09:00-12:00", "9am – noon", "from 9:00 to 12:00")),
        ({"Time window": "by 12:00"}, (0, 240)),
        ({"Time window": "after 12:00"}, (240, INF)),
        ({"Time window (min)": "[30, 45]"}, (30, 45)),
        ({"Opening hours": "06:00-12:00"}, (0, 240)),
        ({"From": "09:00", "To": "12:00"}, (60, 240)),
        ({"earliest (h)": 1.5, "latest (min)": 100}, (90, 100)),
        ({"Deadline (days)": 2}, (0, 2880)),
        ({"Deadline": "none"}, (0, INF)),
    ],
    ids=str,
)
def test_a_window_becomes_minutes_after_the_start(saved, columns, expected):
    instance = read(saved(text(for_elm(**columns))), **CLOCK)
    assert (window(instance), instance.start_time, instance.warnings) == (expected, 480, ())


def test_a_workbooks_times_are_clock_times(saved):
    rows = for_elm(opens=datetime.time(9), deadline=datetime.timedelta(hours=26))
    assert window(read(saved(workbook({"Sites": rows})), **CLOCK)) == (60, 1080)


def test_a_maps_points_may_have_windows_and_several_depots(saved):
    def point(x, **fields):
        return {
            "type": "Feature",
            "geometry": {"type": "Point", "coordinates": [x, 49]},
            "properties": fields,
        }

    points = [
        point(36.1, deadline="09:15"),
        point(36.2, type="depot", opens="08:30"),
        point(36, type="depot"),
    ]
    instance = read(saved(json.dumps({"type": "FeatureCollection", "features": points})), **CLOCK)
    assert (instance.earliest.tolist(), instance.latest.tolist()) == ([30, 0, 0], [INF, 75, INF])
    assert instance.depots == (0, 2)


@pytest.mark.parametrize("columns", [{"due": "09:30"}, {"due (h)": 1.5}, {"due": "90 min"}], ids=str)
def test_windows_take_the_unit_of_a_routers_legs(saved, columns):
    reply = saved(json.dumps({"durations": SECONDS}), "reply")
    instance = read(saved(text(for_elm(**columns))), matrix=reply, start_time=datetime.time(8))
    assert (window(instance), instance.unit, instance.warnings) == ((0, 5400), "s", ())


def test_the_user_names_a_column_and_its_unit(saved):
    path = saved(text(for_elm(Needed=2, Deadline=5)))
    assert window(read(path, speed=50, columns={"deadline": "Needed"}, units={"windows": "h"})) == (0, 120)


def test_legs_of_no_unit_are_minutes_beside_a_clock_and_that_is_said(saved, refusal):
    legs = saved(text(matrix()), "matrix")
    instance = read(saved(text(for_elm(due="09:30"))), matrix=legs, start_time=480)
    assert (window(instance), instance.unit) == ((0, 90), "min")
    assert "taken for minutes" in only(instance.warnings)
    assert "--unit legs=" in refusal(saved(text(for_elm(**{"due (h)": 2}))), matrix=legs).cause


@pytest.mark.parametrize(
    ("columns", "options", "doubt"),
    [
        ({"due": 65}, {}, "of the legs, km"),
        ({"due": 3}, {"speed": 50}, "--unit windows="),
        ({"due": 1430}, CLOCK, "counted from 08:00"),
        ({"due": "14h"}, CLOCK, "makes it 22:00"),
        (
            {"due (min)": 0, "opens (min)": 0, "closes": ""},
            {"speed": 50, "columns": {"latest": "due"}},
            "time 0",
        ),
        ({"ETA": "09:30"}, CLOCK, "--column latest="),
    ],
    ids=str,
)
def test_a_window_that_may_mean_something_else_earns_a_warning(saved, columns, options, doubt):
    assert doubt in only(read(saved(text(for_elm(**columns))), **options).warnings)


@pytest.mark.parametrize(
    ("columns", "options", "line", "cause"),
    [
        ({"due": "09:30"}, {"speed": 50}, 7, "--start-time"),
        ({"due": "09:30"}, {"start_time": "08:00"}, 1, "--speed"),
        ({"due (min)": 65}, {}, 1, "--speed"),
        ({}, {"start_time": "08:00"}, None, "--speed"),
        ({}, {"start_time": "25:00"}, None, "time of day"),
        ({"due": "07:30"}, CLOCK, 7, "write 07:30 (day 2)"),
        ({"window": "22:00-09:00"}, CLOCK, 7, "before it opens"),
        ({"window": "9-5pm"}, CLOCK, 7, "is not a time"),
        (
            {"window": "08:00-12:00, 14:00-17:00"},
            CLOCK | {"columns": {"window": "window"}},
            7,
            "several windows",
        ),
        ({"opens": "09:00", "due": 300}, CLOCK, 7, "has no unit"),
        ({"due": "2024-03-10 09:00"}, CLOCK, 7, "dates are not supported"),
        ({"deadline": "soon"}, CLOCK, 7, "'soon'"),
        ({"deadline": "#N/A"}, CLOCK, 7, "error value"),
        ({"deadline": -5}, CLOCK, 7, "must be from 0"),
        ({"due": "09:00", "closes": "10:00"}, CLOCK, 1, "both give the latest"),
        ({"Arrival time": "09:00"}, CLOCK, 1, "which end"),
    ],
    ids=str,
)
def test_a_window_that_cannot_be_read_for_sure_is_refused(saved, refusal, columns, options, line, cause):
    error = refusal(saved(text(for_elm(**columns))), **options)
    assert (error.line, cause in error.cause) == (line, True), error


@pytest.mark.parametrize("given", [450, "450", "7.5h", "7:30", "7 h 30 min", "450 min"])
def test_a_max_duration_may_have_its_own_unit(saved, given):
    instance = read(saved(text(places())), speed=50, max_duration=given)
    assert (instance.max_duration, instance.warnings) == (450, ())


def test_a_max_duration_is_never_mixed_with_other_units_in_silence(saved, refusal):
    path = saved(text(places()))
    assert "--speed" in refusal(path, max_duration="8h").cause
    assert "is a distance" in refusal(path, max_duration="80 km", speed=50).cause
    assert "'long'" in refusal(path, max_duration="long").cause
    assert "taken for 480 km" in only(read(path, max_duration=480).warnings)
    assert "as in 8h" in only(read(path, max_duration=8, speed=50).warnings)
    assert read(path, max_duration="100 mi").max_duration == pytest.approx(160.9344)
