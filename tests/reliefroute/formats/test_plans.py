import json

import pytest

from reliefcore.errors import InputError
from reliefcore.instance import Instance
from reliefroute.formats import read
from reliefroute.formats.plans import read_plan


@pytest.fixture
def instance(cases):
    return read(cases / "figure-1a.tsp")


@pytest.mark.parametrize(
    "text",
    [
        "Route #1: 3 1\nRoute #2: 2\nCost 12\n",
        "route 1 : 0 3 1 0\r\nroute 2 :\r\nroute 3: 2\r\nTime 0.1\r\nRoutes: 2\r\n",
        "TYPE : TOUR\nTOUR_SECTION\n1 4 2 -1\n3 1 -1\n-1\nEOF\n",
        "TOUR_SECTION\n3\n1\n4\n2\n1\n-1\n",
        '{"format": 1, "routes": [[3, 1], [], [2.0]]}',
        "[[3, 1], [2]]",
    ],
)
def test_each_kind_of_file_gives_site_numbers(saved, instance, text):
    assert read_plan(saved(text), instance).routes == [[3, 1], [2]]


def test_a_tour_is_turned_to_start_at_the_depot_wherever_that_is(saved, cases):
    assert read_plan(saved("TOUR_SECTION\n1 2 4 3 -1"), read(cases / "depot-last.vrp")).routes == [[3, 1, 2]]


def test_a_tour_counts_named_places_from_1(saved):
    towns = Instance.from_coordinates([(0, 0), (1, 0), (0, 1)], names=["a", "b", "c"])
    assert read_plan(saved("TOUR_SECTION\n1 3 2 -1"), towns).routes == [[2, 1]]


@pytest.mark.parametrize(
    ("text", "claim"),
    [
        ("Route #1: 1 2 3\nCost: 10.25", ("cost", 10.25)),
        ("COMMENT : Length = 10\nTOUR_SECTION\n1 2 3 4 -1", ("cost", 10)),
        ('{"objective": "minmax", "value": 7, "routes": [[1, 3, 2]]}', ("minmax", 7)),
    ],
)
def test_a_stated_value_is_kept_with_its_objective(saved, instance, text, claim):
    assert read_plan(saved(text), instance).claim[:2] == claim


def test_a_plan_saved_for_other_places_earns_a_warning(saved, instance):
    text = json.dumps({"routes": [[1, 2, 3]], "names": ["4", "1", "2", "3"]})
    assert "other names" in read_plan(saved(text), instance).warnings[0]


@pytest.mark.parametrize(
    ("text", "line", "cause"),
    [
        ("Route #1: 1 2\nRoute #2: x", 2, "'x'"),
        ("Route #1: 1 2\n3\n", 2, "expected a line"),
        ("Route #1: 1 2 3\nCost much", 2, "'much'"),
        ("nothing", None, "found no plan"),
        ("TOUR_SECTION\n1\n2.5\n", 3, "'2.5'"),
        ("TOUR_SECTION\n2 3 4 -1\n", 1, "leaves out the depot"),
        ('{"routes":\n[[1, 2],]}', 2, "not valid JSON"),
        ('{"format": 2, "routes": []}', None, "format 1"),
        ('{"routes": [1, 2]}', None, "lists of site numbers"),
        ('{"routes": [[true]]}', None, "site numbers"),
        ('{"routes": [[1]], "value": NaN}', None, "finite"),
    ],
)
def test_a_fault_is_named_with_its_file_and_line(saved, instance, text, line, cause):
    with pytest.raises(InputError, match=cause) as caught:
        read_plan(saved(text), instance)
    assert (caught.value.file, caught.value.line) == (saved(text), line)


LKH_TOUR = "COMMENT : {}\nTYPE : TOUR\nDIMENSION : {}\nTOUR_SECTION\n{}\n-1\nEOF\n"
LKH_SOLUTION = (
    "a, Cost: 0_12\nThe tours traveled by the 3 salesmen are:\n"
    "1 4 2 1 (#2)  Cost: 4\n1 1 (#0)  Cost: 0\n1 3 1 (#1)  Cost: 8\n"
)


@pytest.mark.parametrize(
    ("text", "cost"),
    [
        (LKH_TOUR.format("Length = 12", 5, "1 4 2 5 3"), 12),
        (LKH_TOUR.format("Cost = 8_12", 6, "3 1 4 2 6 5"), None),
        (LKH_SOLUTION, 12),
    ],
)
def test_lkh_3_gives_a_route_for_each_vehicle_used(saved, instance, text, cost):
    plan = read_plan(saved(text), instance)
    assert (plan.routes, plan.claim and plan.claim.value) == ([[3, 1], [2]], cost)


def test_lkh_3_copies_the_depot_wherever_that_is(saved, cases):
    instance = read(cases / "depot-last.vrp")
    assert read_plan(saved(LKH_TOUR.format("", 5, "4 1 2 5 3")), instance).routes == [[1, 2], [3]]


def test_a_node_beyond_the_tours_own_dimension_is_no_depot(saved, instance):
    assert read_plan(saved(LKH_TOUR.format("", 4, "1 4 2 5 3")), instance).routes == [[3, 1, 5, 2]]


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [("1 3 1 (#1)", "3 1 (#1)", "does not begin at the depot"), ("(#1)", "", "expected")],
)
def test_a_faulty_line_of_lkh_3_is_named(saved, instance, old, new, cause):
    with pytest.raises(InputError, match=f"line 5: .*{cause}"):
        read_plan(saved(LKH_SOLUTION.replace(old, new)), instance)
