import re

import numpy as np
import pytest
import vrplib

from reliefcore.problem import Problem
from reliefcore.review import problem_warnings
from reliefroute.formats import read
from verify.dp import optimum

SQUARE = [[0, 1, 2, 3], [1, 0, 4, 5], [2, 4, 0, 6], [3, 5, 6, 0]]
SMALL = """NAME : small
TYPE : CVRP
DIMENSION : 3
EDGE_WEIGHT_TYPE : EUC_2D
CAPACITY : 9
NODE_COORD_SECTION
1 0 0
2 30 40
3 0 80
DEMAND_SECTION
1 0
2 4
3 5
DEPOT_SECTION
1
-1
EOF
"""


def explicit(form, numbers):
    head = f"DIMENSION: 4\nEDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_FORMAT: {form}\n"
    return f"{head}EDGE_WEIGHT_SECTION\n{numbers}\n"


def two_points(kind, first, second):
    return f"DIMENSION: 2\nEDGE_WEIGHT_TYPE: {kind}\nNODE_COORD_SECTION\n1 {first}\n2 {second}\n"


@pytest.mark.parametrize(
    ("form", "numbers"),
    [
        ("FULL_MATRIX", "9 1 2 3 1 inf 4\n5 2 4 -1 6 3 5 6 0"),
        ("UPPER_ROW", "1 2 3\n4 5\n6"),
        ("LOWER_ROW", "1\n2 4\n3 5 6"),
        ("UPPER_DIAG_ROW", "0 1 2 3 0 4 5 0 6 0"),
        ("LOWER_DIAG_ROW", "0 1 0 2 4 0 3 5 6 0"),
        ("UPPER_COL", "1 2 4 3 5 6"),
        ("LOWER_COL", "1 2 3 4 5 6"),
        ("UPPER_DIAG_COL", "0 1 0 2 4 0 3 5 6 0"),
        ("LOWER_DIAG_COL", "0 1 2 3 0 4 5 0 6 0"),
    ],
)
def test_each_matrix_form_gives_the_same_square(saved, form, numbers):
    assert read(saved(explicit(form, numbers))).times.tolist() == SQUARE


@pytest.mark.parametrize(
    ("kind", "point", "by_file", "exact"),
    [
        ("EUC_2D", "1.5 2", 3, 2.5),  # a half goes up, not to the even number
        ("EUC_3D", "2 3 6.5", 7, 55.25**0.5),
        ("CEIL_2D", "1 1", 2, 2**0.5),
        ("FLOOR_2D", "2 2", 2, 8**0.5),
        ("MAN_2D", "1.4 -2.3", 4, 3.7),
        ("MAN_3D", "1 2 3.2", 6, 6.2),
        ("MAX_2D", "1.4 -2.6", 3, 2.6),
        ("MAX_3D", "1 2 7.2", 7, 7.2),
        ("ATT", "10 0", 4, 10**0.5),
        ("GEO", "0 -1.30", 167, 6378.388 * 3.141592 * 1.5 / 180),
    ],
)
def test_each_distance_type_has_its_own_rounding_which_can_be_replaced(saved, kind, point, by_file, exact):
    path = saved(two_points(kind, "0 0 0" if "3D" in kind else "0 0", point))
    assert read(path).times[0, 1] == by_file
    assert read(path, "exact").times[0, 1] == pytest.approx(exact)
    assert read(path, "floor").times[1, 0] == int(exact)


@pytest.mark.parametrize(
    "change",
    [
        str.lower,
        lambda text: text.replace("\n", "\r\n"),
        lambda text: text.replace("\n", "\r"),
        lambda text: text.replace(" : ", "\t"),
        lambda text: text.replace("\n", " \n\n  "),
        lambda text: text.replace("CAPACITY : 9\n", "").replace("EOF", "CAPACITY: 9"),
        lambda text: text.replace("2 30 40\n3 0 80", "3 0 80\n2 30 40"),
        lambda text: text.replace("TYPE : CVRP", "# by hand\nCOMMENT : a: b\nCOMMENT : DEMAND_SECTION"),
        lambda text: re.sub(r"(?m)^(\d)\b", lambda match: str(int(match[1]) - 1), text),
        lambda text: text.encode("utf-16"),
        lambda text: text.encode("utf-16-le"),
        lambda text: text.encode("utf-8-sig"),
    ],
)
def test_layout_and_encoding_change_nothing(saved, change):
    instance = read(saved(change(SMALL)))
    assert instance.times.tolist() == [[0, 50, 80], [50, 0, 50], [80, 50, 0]]
    assert (instance.demands.tolist(), instance.capacity, instance.warnings) == ([0, 4, 5], 9, ())


def test_a_depot_elsewhere_becomes_place_0_and_the_sites_keep_their_order(cases):
    instance = read(cases / "depot-last.vrp")
    assert instance.names == ("4", "1", "2", "3")
    assert instance.times.tolist() == [[0, 8, 21, 13], [17, 0, 5, 30], [6, 25, 0, 9], [11, 4, 19, 0]]


@pytest.mark.parametrize(
    ("addition", "service"),
    [("SERVICE_TIME : 7\n", [0, 7, 7]), ("SERVICE_TIME_SECTION\n1 0\n2 1.5\n3 2\n", [0, 1.5, 2])],
)
def test_service_times_come_from_a_header_or_a_section(saved, addition, service):
    assert read(saved(SMALL.replace("EOF\n", addition))).service.tolist() == service


@pytest.mark.parametrize(
    ("name", "file", "vehicles"),
    [
        ("a-k2\nVEHICLES : 4", "b-k3.vrp", 4),
        ("a-k2", "b-k3.vrp", 2),
        ("a", "b-k3.vrp", 3),
        ("a", "b.vrp", None),
    ],
)
def test_the_fleet_comes_from_vehicles_else_from_the_name(saved, name, file, vehicles):
    assert read(saved(SMALL.replace("small", name), file)).vehicles == vehicles


@pytest.mark.parametrize(
    ("old", "new", "named"),
    [
        ("EOF", "RELEASE_TIME_SECTION\n1 0", "release times"),
        ("EOF", "VEHICLES_RELOAD_DEPOT_SECTION\n1 1", "reloads"),
        ("EOF", "BACKHAUL_SECTION\n1 0", "backhauls"),
        ("EOF", "PRIZE_SECTION\n1 0", "PRIZE_SECTION"),
        ("EOF", "VEHICLES_MAX_DISTANCE : 9\nSERVICE_TIME : 1", "VEHICLES_MAX_DISTANCE"),
        ("CVRP", "OVRP", "OVRP"),
    ],
)
def test_what_is_not_modelled_is_refused_by_name_or_ignored_with_a_warning(saved, refusal, old, new, named):
    path = saved(SMALL.replace(old, new))
    assert named in str(refusal(path))
    assert named in read(path, ignore_unsupported=True).warnings[0]


def test_a_misspelt_header_is_not_passed_over_in_silence(saved):
    assert "VEHICELS" in read(saved(SMALL.replace("EOF", "VEHICELS : 2"))).warnings[0]


@pytest.mark.parametrize(
    ("text", "line", "cause"),
    [
        (SMALL.replace("30 40", "30 forty"), 8, "'forty'"),
        (SMALL.replace("30 40", "30,5 40"), 8, "decimal point"),
        (SMALL.replace("30 40", "3_0 40"), 8, "'3_0'"),
        (SMALL.replace("30 40", "nan 40"), 8, "finite"),
        (SMALL.replace("30 40", "30 40 7"), 8, "2 value"),
        (SMALL.replace("3 0 80", "2 0 80"), 9, "second time"),
        (SMALL.replace("3 0 80", "4 0 80"), 9, "node 4"),
        (SMALL.replace("3 0 80\n", ""), 8, "lacks node 3"),
        (SMALL.replace("3 5", "3 -5"), 13, "-5"),
        (SMALL.replace("1\n-1", "7\n-1"), 15, "node 7"),
        (SMALL.replace("EUC_2D", "XRAY1"), 4, "XRAY1"),
        (SMALL.replace("DIMENSION : 3", "DIMENSION : 2.5"), 3, "whole number"),
        (SMALL.replace("EOF", "CAPACITY : 10"), 17, "'9' above"),
        (SMALL.replace("NODE_COORD_SECTION\n", ""), 6, "outside any section"),
        (SMALL.partition("DEMAND_SECTION")[0], 5, "cut short"),
        (explicit("UPPER_ROW", "1 2 3\n4 5"), 6, "stops after 5"),
        (explicit("UPPER_ROW", "1 2 3\n4 5 6\n7"), 7, "has more"),
        (explicit("UPPER_ROW", "1 2 3\n4 -5\n6"), 6, "-5"),
        (explicit("UPPER_ROW", "1 2 3\n4 ?\n6"), 6, "'?'"),
        (explicit("SIDEWAYS", "1"), 3, "SIDEWAYS"),
    ],
    ids=lambda value: "" if "\n" in str(value) else None,
)
def test_a_fault_is_named_with_its_file_and_line(saved, refusal, text, line, cause):
    path = saved(text, "bad.vrp")
    message = str(refusal(path))
    assert message.startswith(f"{path}, line {line}: ")
    assert cause in message


def test_material_rounding_is_reported_unless_the_user_chose_it(cases):
    assert "--rounding exact" in read(cases / "short-legs.tsp").warnings[0]
    assert read(cases / "short-legs.tsp", "nearest").warnings == ()
    assert read(cases / "extra-header.vrp").warnings == ()


def test_every_benchmark_file_reads_and_the_augerat_sets_raise_no_doubt(data):
    paths = [path for path in data.rglob("*") if path.suffix in (".vrp", ".tsp", ".atsp")]
    instances = [read(path, ignore_unsupported=True) for path in paths]
    assert instances
    assert not any(instance.warnings for instance in instances if instance.name[:2] in ("A-", "B-"))
    others = [warning for instance in instances for warning in problem_warnings(Problem(instance))]
    assert [warning for warning in others if not re.search("rounding|ignored|the first depot", warning)] == []


@pytest.mark.parametrize("name", ["A/A-n32-k5.vrp", "X/X-n101-k25.vrp", "CMT/CMT1.vrp"])
def test_a_second_reader_agrees(data, name):
    ours, theirs = read(data / name, "exact"), vrplib.read_instance(data / name)
    assert np.allclose(ours.times, theirs["edge_weight"])
    assert (ours.demands.tolist(), ours.capacity) == (theirs["demand"].tolist(), theirs["capacity"])


@pytest.mark.parametrize(
    ("name", "published"),
    [("burma14.tsp", 3323), ("ulysses16.tsp", 6859), ("gr17.tsp", 2085), ("br17.atsp", 39)],
)
def test_tsplib_optima_confirm_the_distances(data, name, published):
    assert optimum(Problem(read(data / "tsplib" / name), "cost"))[0] == published
