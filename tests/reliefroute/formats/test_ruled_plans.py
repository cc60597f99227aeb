"""The rules of the road in every kind of saved plan, and back again."""

import csv
import json
import zipfile
from datetime import time, timedelta
from pathlib import Path
from xml.etree import ElementTree

import openpyxl
import pytest
import vrplib

import reliefroute as rr
from reliefcore.account import Account
from reliefcore.review import plan_warnings
from reliefroute.gaps.judging import judge
from reliefroute.solving.merging import best_of
from tests.reliefroute.ruled_plan import ruled_plan, ruled_problem

GPX = {"": "http://www.topografix.com/GPX/1/1"}
AWKWARD = ["=SUM(A1)", "#N/A", "a\x07<b>&]]>", "_x0041_", "+1"]


@pytest.fixture
def written(tmp_path):
    def write(ending, result=None):
        rr.save(result or ruled_plan(), path := tmp_path / f"plan{ending}")
        return path

    return write


def rows(path, *columns):
    table = csv.DictReader(path.read_text(encoding="utf-8-sig").splitlines())
    return [tuple(row[column] for column in columns) for row in table]


def test_the_schedule_has_waiting_clock_times_and_each_vehicles_depot(written):
    assert rows(written(".csv"), "name", "arrival", "waiting", "latest", "arrival_clock", "depot") == [
        ("Clinic", "45", "15", "70", "22:45", "Port"),
        ("Elm", "80", "0", "", "23:20", "Port"),
        ("Port", "140", "0", "", "00:20 (day 2)", "Port"),
        ("Camp", "75", "0", "", "23:15", "Airstrip"),
        ("Airstrip", "110", "0", "", "23:50", "Airstrip"),
    ]


def test_an_open_route_has_no_way_home_in_any_file(written):
    result = ruled_plan(open_routes=True)
    assert rows(written(".csv", result), "name") == [("Clinic",), ("Elm",), ("Camp",)]
    assert vrplib.read_solution(written(".sol", result))["cost"] == 100 + 2 * 55 + 15
    assert len(ElementTree.parse(written(".gpx", result)).findall("rte/rtept", GPX)) == 5
    assert "Back" not in [cell.value for cell in openpyxl.load_workbook(written(".xlsx", result)).active["A"]]
    *_, route, _ = json.loads(written(".geojson", result).read_bytes())["features"]
    assert route["geometry"]["coordinates"] == [[-71.5, 18.2], [-71.6, 18.3]]


def test_geojson_follows_the_roads_and_shows_every_depot_and_what_is_closed(written):
    features = json.loads(written(".geojson").read_bytes())["features"]
    roles = [feature["properties"]["role"] for feature in features]
    assert roles == ["depot", "depot", "site", "site", "route", "site", "route", "closed"]
    out = [[-72, 18], [-72, 18.1], [-71.9, 18.1], [-71.8, 18]]
    assert features[4]["geometry"]["coordinates"] == out + out[-2::-1]
    assert features[4]["properties"].items() >= {"depot": 0, "type_name": "lorry", "cost": 320}.items()
    assert features[2]["properties"].items() >= {"clock": "22:45", "waiting": 15, "latest": 70}.items()
    assert features[-1]["geometry"]["coordinates"] == [[-72, 18], [-71.8, 18]]


def test_a_workbook_has_a_sheet_for_each_vehicle_with_times_that_are_times(written):
    book = openpyxl.load_workbook(written(".xlsx"))
    assert (book.sheetnames, book.properties.version) == (["Vehicle 1", "Vehicle 2"], "1")
    header, start, clinic, *_ = book["Vehicle 1"].iter_rows(min_row=4, values_only=True)
    assert dict(zip(header, clinic, strict=True)) == {
        **{"Stop": 1, "Place": "Clinic", "Drive (h:mm)": timedelta(minutes=30)},
        **{"Wait (h:mm)": timedelta(minutes=15), "Arrive": time(22, 45), "Leave": time(22, 55)},
        **{"Opens": time(22, 45), "Due by": time(23, 10), "Deliver": 1200, "On board": 300},
        **{"Latitude": 18.1, "Longitude": -71.9},
    }
    assert (start[header.index("Leave")], start[header.index("On board")]) == (time(22), 1500)


def test_names_in_a_workbook_are_never_formulas_or_errors(written):
    path = written(".xlsx", ruled_plan(AWKWARD))
    cells = [cell for sheet in openpyxl.load_workbook(path) for row in sheet for cell in row]
    assert {cell.data_type for cell in cells} == {"s", "n", "d"}
    assert {"=SUM(A1)", "#N/A", "a\\x07<b>&]]>", "+1"} <= {cell.value for cell in cells}
    with zipfile.ZipFile(path) as parts:
        assert any(b">_x005F_x0041_<" in parts.read(name) for name in parts.namelist())


def test_gpx_keeps_its_format_1(written):
    sample = Path(__file__).parent / "samples/plan-format-1.gpx"
    assert written(".gpx").read_text(encoding="utf-8") == sample.read_text(encoding="utf-8")


def test_gpx_has_a_route_and_a_track_for_each_vehicle_and_names_stay_text(written):
    root = ElementTree.parse(written(".gpx", ruled_plan(AWKWARD))).getroot()
    assert [name.text for name in root.findall("rte/rtept/name", GPX)] == [
        *("=SUM(A1)", "#N/A", "a\\x07<b>&]]>", "=SUM(A1)", "_x0041_", "+1", "_x0041_")
    ]
    assert [len(segment) for segment in root.findall("trk/trkseg", GPX)] == [7, 3]
    assert sorted(rr.read(written(".gpx"), depot="Port").names) == sorted(ruled_problem().instance.names)


@pytest.fixture
def two_depots():
    """The site is 1 from depot 0 and 9 from depot 2."""
    return rr.Problem(rr.Instance.from_coordinates([(0, 0), (1, 0), (10, 0)], depots=(0, 2)), "cost")


@pytest.mark.parametrize("ending", [".json", ".sol"])
def test_a_saved_plan_is_judged_with_its_own_types_and_not_the_best(written, two_depots, ending):
    poor = rr.Result.from_dict(best_of(two_depots, [[[1]]], 0).to_dict() | {"route_types": [1], "value": 18})
    plan = rr.read_plan(written(ending, best_of(two_depots, [poor], 0)), two_depots.instance)
    assert (plan.route_types, judge(two_depots, plan).violations) == ([1], [])
    gap = rr.measure_gap(two_depots, plan, lambda problem, start: best_of(problem, [start], 2))
    assert (gap.value, gap.share) == (18, 8)


@pytest.mark.parametrize(
    ("text", "value", "violation"),
    [
        ("Route #1: 1", 2, None),
        ("Route #1: 2 1 2", 18, None),
        ("[[], [2, 1]]", 18, None),
        ('{"routes": [[1.0]], "route_types": [1.0]}', 18, None),
        ("Route #1:\nRoute #2: 1\nVehicle types: 0 1", 18, None),
        ("Route #1: 0 1 2", None, "is a depot"),
        ("Route #1: 1\nVehicle types: 2", None, "vehicle type 2"),
        ("Route #1: 2 1 2\nVehicle types: 0", None, "no vehicle of type 0"),
    ],
)
def test_a_route_stays_at_the_depot_that_it_names(saved, two_depots, text, value, violation):
    judgement = judge(two_depots, rr.read_plan(saved(text), two_depots.instance))
    assert judgement.value == value
    assert violation in judgement.violations[0] if violation else not judgement.violations


@pytest.mark.parametrize(
    "text",
    ["Route #1: 1\nVehicle types: 0 0", "Route #1: 1\nVehicle types: van", "Route #1: 1\nVehicle types:"]
    + ['{"routes": [[1]], "route_types": [-1]}', '{"routes": [[1]], "route_types": "van"}'],
)
def test_types_that_do_not_fit_the_routes_are_refused(saved, two_depots, text):
    with pytest.raises(rr.InputError, match="type"):
        rr.read_plan(saved(text), two_depots.instance)


@pytest.mark.parametrize(("types", "is_open", "warned"), [([0], False, 1), ([0], True, 0), ([1], False, 0)])
def test_only_legs_that_are_driven_can_stand_for_no_road(types, is_open, warned):
    times = [[0, 1, 5], [9999, 0, 1], [5, 1, 0]]
    instance = rr.Instance.from_matrix(times, depots=(0, 2), account=Account(no_road=9999))
    assert len(plan_warnings(rr.Problem(instance, open_routes=is_open), [[1]], types)) == warned
