import math

import pytest

from reliefroute import Problem, VehicleType
from reliefroute.formats import read
from tests.reliefroute.formats.samples import LOADS, matrix, only, places, text, workbook

SITES = places(**{"demand (kg)": LOADS, "type": ["depot", *["site"] * 4, "depot"]})
ROWS = [
    ["name", "count", "depot", "capacity", "max_stops", "max_duration", "fixed_cost", "unit_cost"],
    ["Lorry", 1, "Hub", 3500, "", 480, 100, 1.5],
    ["Van", 2, "elm", 1200, 3, "", "", ""],
]
TYPES = (VehicleType(1, 0, 3500, None, 480, 100, 1.5, "Lorry"), VehicleType(2, 5, 1200, 3, name="Van"))


@pytest.fixture
def with_fleet(saved):
    def arguments(content, sites=SITES):
        return {"path": saved(text(sites)), "fleet": saved(content, "fleet"), "speed": 30}

    return arguments


@pytest.mark.parametrize(
    "content",
    [
        text(ROWS),
        text(ROWS, ";").replace("1.5", "1,5").replace("3500", "3.500"),
        text([["Our trucks"], [], *(row[::-1] for row in ROWS)], "\t"),
        text([*ROWS, ["Total", 3]]),
        workbook({"Sites": SITES, "Fleet": ROWS}),
        "Vehicle,Number,Base,Payload (t),Stops,Shift (h),Fixed cost ($),Cost per hour\n"
        "Lorry,1,Hub,3.5,-,8,100,90\nVan,2,Elm,1.2,3,none,0,60\n",
        "Type,Trucks,Home,Max load,Max stops,Shift,Hire cost,USD cost/km\n"
        "Lorry,1,Hub,3.5 t,,8:00,$100,3\nVan,2,Elm,1200 kg,3,,,2\n",
    ],
    ids=range(7),
)
def test_a_fleet_reads_the_same_in_any_wording_and_units(with_fleet, content):
    instance = read(**with_fleet(content))
    assert (instance.vehicle_types, instance.warnings) == (TYPES, ())
    assert Problem(instance).vehicles == 3


def test_a_row_without_a_count_is_one_vehicle_and_an_empty_limit_is_the_problems(with_fleet):
    instance = read(**with_fleet("depot,capacity\nHub,\nElm,Inf\n"))
    assert [(kind.most, kind.capacity) for kind in Problem(instance, capacity=9).kinds] == [
        (1, 9),
        (1, math.inf),
    ]


def test_a_fleet_replaces_that_of_a_benchmark_file(saved, cases):
    instance = read(cases / "two-depots.vrp", fleet=saved("count,depot\n1,4\n3,1\n"))
    assert [(kind.most, kind.depot, kind.capacity) for kind in Problem(instance).kinds] == [
        (1, 3, 14),
        (3, 0, 14),
    ]


@pytest.mark.parametrize(
    ("content", "doubt"),
    [
        ("count,depot,shift\n1,Hub,8\n1,Elm,\n", "as in 8h"),
        ("count,depot\n1,Hub\n0,Elm\n", "no vehicle of the fleet starts at the depot 'Elm'"),
        ("name,depot,capacity\nA,Elm,5\nB,Hub,5\n#old\nSpare\n", "line 5 of the fleet has only a name"),
        ("count,depot\n1,\n1,Elm\n", "start at 'Hub'"),
        ("count,depot,cost per kg\n1,Hub,2\n1,Elm,2\n", "'cost per kg' holds figures"),
    ],
)
def test_what_is_in_doubt_earns_a_warning(with_fleet, content, doubt):
    assert doubt in read(**with_fleet(content)).warnings[0]


def test_tonnes_beside_demands_of_no_unit_earn_a_warning(with_fleet):
    instance = read(**with_fleet("count,capacity (t)\n2,4\n", places(demand=LOADS)))
    assert (instance.vehicle_types[0].capacity, "capacities are in t" in only(instance.warnings)) == (4, True)


@pytest.mark.parametrize(
    ("content", "line", "cause"),
    [
        ("name,colour\nVan,red\n", None, "found no header"),
        ("count,capacity\n", 1, "no rows"),
        ("count,capacity\n0,5\n", 1, "no vehicle"),
        ("count,capacity\n1.5,5\n", 2, "whole number"),
        ("count,capacity\n,5\n", 2, "needs its count"),
        ("count,capacity\n1,-5\n", 2, "must be from 0"),
        ("count,capacity\n1,5k\n", 2, "'5k'"),
        ("count,capacity\n1,3,500\n", 2, "3 cells"),
        ("count;capacity\n1;3.500\n", 2, "--decimal"),
        ("count,capacity (m3)\n1,5\n", 2, "demands are in kg"),
        ("count,capacity (kg),capacity (m3)\n1,5,5\n", 1, "several kinds"),
        ("count,depot\n1,Elmm\n", 2, "such as 'Elm'"),
        ("count,depot\n1,Birch\n", 2, "--depot"),
        ("count,shift\n1,08:00-16:00\n", 2, "hours for each type"),
        ("count,speed (km/h)\n1,40\n", 1, "a speed for each type"),
        ("count,max trips\n1,2\n", 1, "reloads"),
        ("count,end depot\n1,Elm\n", 1, "another depot"),
        ("count,fixed cost\n1,$5\n1,€5\n", 1, "currencies"),
    ],
)
def test_a_fault_is_named_with_the_fleets_file_and_line(with_fleet, refusal, content, line, cause):
    error = refusal(**(arguments := with_fleet(content)))
    assert (error.file, error.line, cause in error.cause) == (arguments["fleet"], line, True), error


def test_times_and_distances_are_not_mixed(with_fleet, refusal, saved):
    assert "--speed" in refusal(**with_fleet("count,shift (h)\n1,8\n") | {"speed": None}).cause
    minutes = {"speed": None, "matrix": saved(text(matrix(corner="min")), "matrix")}
    assert "no distances are known" in refusal(**with_fleet("count,cost per km\n1,2\n") | minutes).cause
