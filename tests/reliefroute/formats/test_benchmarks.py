"""The rules of the road in benchmark files, and finding those files by name."""

import math

import numpy as np
import pytest
import vrplib

import reliefroute as rr
from reliefroute.formats import read
from tests.reliefroute.formats.samples import CORDEAU, MIXED_FLEET, only

SOLOMON = """T2

VEHICLE
NUMBER     CAPACITY
  2         30

CUSTOMER
CUST NO.  XCOORD.   YCOORD.    DEMAND   READY TIME  DUE DATE   SERVICE   TIME

    0   0   0   0   0  300   0
    1   1   1  12  20   50  10
    2   3   4   8   0   90   5
"""
PLAIN = "DIMENSION: 3\nEDGE_WEIGHT_TYPE: EUC_2D\nNODE_COORD_SECTION\n1 0 0\n2 3 4\n3 6 8\n"
WINDOWS = "TIME_WINDOW_SECTION\n1 0 99\n2 10 20\n3 0 30\n"


@pytest.mark.parametrize(
    "change",
    [
        str,
        str.lower,
        lambda text: text.replace(" ", "\xa0"),
        lambda text: text.replace("\n", "\r\n").replace("   ", "\t"),
        lambda text: text.replace("VEHICLE\nNUMBER     CAPACITY\n  2  ", "VEHICLE NUMBER 2\nCAPACITY"),
    ],
)
def test_solomons_format_has_windows_and_unrounded_legs(saved, change):
    instance = read(saved(change(SOLOMON)))
    assert (instance.earliest.tolist(), instance.latest.tolist()) == ([0, 20, 0], [300, 50, 90])
    assert (instance.demands.tolist(), instance.service.tolist()) == ([0, 12, 8], [0, 10, 5])
    assert (instance.vehicles, instance.capacity, instance.warnings) == (2, 30, ())
    assert instance.times[0].tolist() == [0, math.sqrt(2), 5]


def test_floor_tenth_cuts_the_legs_of_either_format(saved):
    assert read(saved(SOLOMON), "floor-tenth").times[1].tolist() == [1.4, 0, 3.6]
    assert read(saved(PLAIN.replace("3 4", "2 3")), "floor-tenth").times[0].tolist() == [0, 3.6, 10]


def test_cordeaus_first_depot_is_place_0_and_the_others_follow_the_sites(saved):
    instance = read(saved(CORDEAU))
    assert (instance.names, instance.depots) == (("4", "1", "2", "3", "5"), (0, 4))
    assert (instance.service.tolist(), instance.demands.tolist()) == ([0, 5, 0, 2, 0], [0, 6, 7, 8, 0])
    assert instance.vehicle_types == (rr.VehicleType(2, 0, 10), rr.VehicleType(2, 4, 20, max_duration=90))
    assert (rr.Problem(instance).vehicles, instance.times[0, 3]) == (4, math.sqrt(82))


def test_a_limit_that_all_depots_share_can_be_replaced(saved):
    instance = read(saved(CORDEAU.replace("0 10\n", "90 20\n")), max_duration="none")
    assert {(kind.capacity, kind.max_duration) for kind in rr.Problem(instance, capacity=7).kinds} == {
        (7, math.inf)
    }


def test_cordeaus_type_6_has_windows_and_a_warning_about_leaving_late(saved):
    head, places = CORDEAU.split("\n1 3 4")
    rows = f"1 3 4{places}".splitlines()
    instance = read(
        saved("\n".join([f"6{head[1:]}", *(f"{row} {4 - i} {90 + i}" for i, row in enumerate(rows))]))
    )
    assert (instance.earliest.tolist(), instance.latest.tolist()) == ([1, 4, 3, 2, 0], [93, 90, 91, 92, 94])
    assert "leave later" in only(instance.warnings)


def test_like_vehicles_of_a_vrplib_file_become_one_type_as_in_pyvrp(saved):
    ours = read(path := saved(MIXED_FLEET)).vehicle_types
    assert ours == (rr.VehicleType(2, 1, 5, None, 100, 10, 1), rr.VehicleType(1, 0, 9, None, 300, 20, 3))
    theirs = vrplib.read_instance(path)
    assert [each.depot + 1 for each in ours] == theirs["vehicles_depot"][:2].tolist()


@pytest.mark.parametrize("header", ["DISTANCE", "VEHICLES_MAX_DURATION", "VEHICLES_MAX_DISTANCE"])
def test_each_limit_on_a_route_is_its_duration(saved, header):
    assert rr.Problem(read(saved(f"{PLAIN}{header}: 25"))).max_duration == 25
    assert rr.Problem(read(saved(f"{PLAIN}{header}: 0"))).rules == ()


def test_vehicles_that_are_all_alike_leave_the_problem_without_types(saved):
    instance = read(saved(f"{PLAIN}DEMAND_SECTION\n1 0\n2 1\n3 1\nCAPACITY_SECTION\n1 5\n2 5\n"))
    assert (instance.vehicles, instance.capacity, rr.Problem(instance).rules) == (2, 5, ())


def test_windows_and_vehicles_follow_a_depot_that_moves_to_the_front(saved):
    instance = read(
        saved(f"{PLAIN}{WINDOWS}VEHICLES_DEPOT: 1\nVEHICLES_FIXED_COST: 4\nDEPOT_SECTION\n3\n1\n-1")
    )
    assert (instance.names, instance.depots, instance.latest.tolist()) == (
        ("3", "1", "2"),
        (0, 1),
        [30, 99, 20],
    )
    assert instance.vehicle_types == (rr.VehicleType(1, 1, fixed_cost=4),)


def test_naming_fewer_depots_drops_the_vehicles_of_the_others(saved, refusal):
    instance = read(path := saved(CORDEAU), depot="5")
    assert (instance.vehicle_types, instance.vehicles) == ((rr.VehicleType(2, 0, 20, max_duration=90),), 2)
    assert "'4', now visited as a site" in only(instance.warnings)
    assert "has none at '1'" in refusal(path, depot=["5", "1"]).cause


@pytest.mark.parametrize(
    "content", [SOLOMON, CORDEAU, MIXED_FLEET, f"{PLAIN}{WINDOWS}DISTANCE: 9"], ids=range(4)
)
def test_ignoring_what_is_unsupported_drops_every_rule_with_a_warning(saved, content):
    instance = read(saved(content), ignore_unsupported=True)
    assert (rr.Problem(instance).rules, "take no account" in "".join(instance.warnings)) == ((), True)


def test_an_open_problem_is_read_only_for_open_routes(saved, refusal):
    assert "--open-routes" in refusal(path := saved(f"TYPE: OVRP\n{PLAIN}")).cause
    instance = read(path, open_routes=True)
    assert rr.inspect(rr.Problem(instance, open_routes=True)).warnings == []
    assert "without open routes" in only(rr.inspect(instance).warnings)


def test_inf_in_a_tsplib_matrix_is_a_missing_leg(saved):
    text = "DIMENSION: 3\nEDGE_WEIGHT_FORMAT: UPPER_ROW\nEDGE_WEIGHT_SECTION\n4 5\nInf\n"
    assert read(saved(text), "nearest").times[2].tolist() == [5, math.inf, 0]


@pytest.mark.parametrize(
    ("text", "line", "cause"),
    [
        (SOLOMON.replace("90   5", "90"), 12, "7 values"),
        (SOLOMON.replace("20   50", "60   50"), 11, "after it closes"),
        (SOLOMON.replace("    2   3", "    1   3"), 12, "second time"),
        (SOLOMON.replace("12", "many"), 11, "'many'"),
        (SOLOMON.replace("  2         30", "30"), 5, "NUMBER and CAPACITY"),
        (CORDEAU.replace("5 9 9 0 0 0 0\n", ""), 7, "stops after 6"),
        (CORDEAU.replace("8 1 2 1 2", "8 1 2 1"), 6, "needs 9 values"),
        (CORDEAU.replace("\n2 6", "\n7 6"), 5, "expected place 2"),
        ("1" + CORDEAU[1:], 1, "several days"),
        ("25 200 1\n0 40 50 0 0 1236 0 0 0\n", 1, "pickups and deliveries"),
        (MIXED_FLEET.replace("3 5\nVEH", "VEH"), 17, "vehicles 1 to 3"),
        (MIXED_FLEET.replace("2 9", "2 9 4"), 17, "several kinds"),
        (MIXED_FLEET.replace("\n2 1\n", "\n2 4\n"), 21, "not a depot"),
        (PLAIN + WINDOWS.replace("10 20", "20 10"), 9, "after it closes"),
        (f"TYPE: VRPTW\n{PLAIN}", 1, "cut short"),
    ],
    ids=lambda value: "" if "\n" in str(value) else None,
)
def test_a_fault_is_named_with_its_file_and_line(saved, refusal, text, line, cause):
    error = refusal(path := saved(text))
    assert (error.file, error.line, cause in error.cause) == (path, line, True), error


def test_a_second_reader_agrees_on_solomons_files(data):
    path = data / "Solomon" / "C102.txt"
    ours, theirs = read(path), vrplib.read_instance(path, instance_format="solomon")
    assert np.allclose(ours.times, theirs["edge_weight"])
    assert np.column_stack([ours.earliest, ours.latest]).tolist() == theirs["time_window"].tolist()
    assert ours.service.tolist() == theirs["service_time"].tolist()


@pytest.fixture
def collection(tmp_path, monkeypatch):
    for name, content in {
        "A/a-k2.vrp": PLAIN,
        "A/a-k2.sol": "",
        "C/p1": CORDEAU,
        "S/T2.txt": SOLOMON,
    }.items():
        (tmp_path / "data" / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / "data" / name).write_text(content)
    monkeypatch.setenv("RELIEFROUTE_DATA", str(tmp_path / "data"))
    monkeypatch.chdir(tmp_path)
    return tmp_path / "data"


@pytest.mark.parametrize(
    ("name", "file"),
    [
        ("a-k2", "A/a-k2.vrp"),
        ("a-k2.vrp", "A/a-k2.vrp"),
        ("p1", "C/p1"),
        ("t2", "S/T2.txt"),
        ("S/T2", "S/T2.txt"),
    ],
)
def test_a_benchmark_is_found_by_its_name(collection, name, file):
    instance = read(name)
    assert instance.notes[0] == f"reading {collection / file}"
    assert instance.times.tolist() == read(collection / file).times.tolist()


def test_a_file_at_hand_comes_before_a_benchmark_of_its_name(collection, saved):
    saved(SOLOMON, "p1")
    assert read("p1").name == "T2"


def test_a_name_that_fits_no_file_or_several_is_refused(collection, refusal, monkeypatch):
    (collection / "A" / "p1.vrp").write_text(PLAIN)
    assert "'A/p1.vrp', 'C/p1'" in refusal("p1").cause
    assert "nor is it in RELIEFROUTE_DATA" in refusal("k2").cause
    monkeypatch.delenv("RELIEFROUTE_DATA")
    assert "set RELIEFROUTE_DATA" in refusal("a-k2").cause
    assert read("gulf-coast").names[0] == "Hattiesburg"
