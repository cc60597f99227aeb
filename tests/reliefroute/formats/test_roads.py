import math
import pickle

import numpy as np
import pytest

from reliefroute.formats import read
from tests.reliefroute.formats.samples import MINUTES, matrix, only, text, workbook

PLACES = "name,id,x,y\nHub,7,0,0\nAster,8,4,0\nElm,9,4,3\n"
ROADS = "from,to,minutes\nHub,Aster,10\nAster,Elm,5\nHub,Fork,9\nFork,Elm,8\n"
LEGS = [[0, 10, 15], [10, 0, 5], [15, 5, 0]]


@pytest.fixture
def over(saved):
    def arguments(roads, places=PLACES):
        return {"path": saved(places), "roads": saved(roads, "roads")}

    return arguments


@pytest.mark.parametrize(
    "roads",
    [
        ROADS,
        ROADS.replace(",", " "),
        "Roads after the storm\n\n" + ROADS.replace(",", ";").replace("10", "10,0").replace("Hub;F", "HUB;f"),
        "u,v,travel time (min),length\n7,8,10,1\n8,9,5,1\n7,1,9,1\n1,9,8,1\n",
        ROADS.replace(",10", ",0:10").replace(",5", ",300 s"),
        ROADS + "Hub,Aster,30\nHub,Hub,1\nHub,Elm,Inf\n",
        workbook({"Roads": [row.split(",") for row in ROADS.split()]}),
    ],
    ids=range(7),
)
def test_legs_are_shortest_paths_past_junctions_and_other_places(over, roads):
    instance = read(**over(roads))
    assert (instance.times.tolist(), instance.unit, instance.warnings) == (LEGS, "min", ())


@pytest.mark.parametrize("seed", range(10))
def test_floyd_and_warshall_agree_on_random_networks(over, seed):
    rng = np.random.default_rng(seed)
    names, rows = ["Hub", "Aster", "Elm", "J1", "J2", "J3"], [["from", "to", "time", "one-way"]]
    ends = [rng.permutation(6)[:2] for _ in range(9)] + [(0, 3)]
    best = np.where(np.eye(6), 0, math.inf)
    for i, j in ends:
        time, one_way = int(rng.integers(0, 9)), int(rng.integers(-1, 2))
        rows.append([names[i], names[j], time, ["no", "yes", "-1"][one_way]])
        for a, b in [(i, j)] * (one_way >= 0) + [(j, i)] * (one_way <= 0):
            best[a, b] = min(best[a, b], time if {a, b} != set(ends[0]) else math.inf)
    for k in range(6):
        best = np.minimum(best, best[:, [k]] + best[k])
    assert read(**over(text(rows)), closed=[rows[1][:2]]).times.tolist() == best[:3, :3].tolist()


@pytest.mark.parametrize(
    ("roads", "closed"),
    [
        (ROADS, [("aster", "Hub")]),
        (ROADS.replace("\n", ",\n").replace("minutes,", "minutes,closed").replace("10,", "10,yes"), None),
        (ROADS.replace("\n", ",open\n").replace("s,open", "s,status").replace("10,open", "10,Blocked"), None),
    ],
)
def test_a_closed_link_is_driven_round_and_can_be_drawn(over, roads, closed):
    instance = read(**over(roads), closed=closed)
    assert instance.times.tolist() == [[0, 22, 17], [22, 0, 5], [17, 5, 0]]
    assert (instance.roads.via(1, 0), instance.roads.path(0, 1).tolist()) == (
        ["Elm", "Fork"],
        [[0, 0], [4, 3], [4, 0]],
    )
    assert sorted(only(instance.roads.closed).tolist()) == [[0, 0], [4, 0]]


def test_paths_follow_the_places_when_they_are_renumbered_or_dropped(over):
    roads = 'from,to,km,wkt\nHub,Aster,4,"LINESTRING (0 0, 1 -1, 3 -1, 4 0)"\nAster,Elm,3,\n'
    instance = pickle.loads(pickle.dumps(read(**over(roads), depot="Elm", speed=30).first(1)))
    assert (instance.names, instance.times[0, 1]) == (("Elm", "Hub"), 14)
    assert instance.roads.path(0, 1).tolist() == [[4, 3], [4, 0], [3, -1], [1, -1], [0, 0]]


def test_links_may_give_the_positions_of_junctions_and_places(over):
    roads = "from,to,km,from_lat,from_lon,to_lat,to_lon\nHub,J,4,49,36,49.1,36\nJ,Elm,3,,,49.1,36.2\n"
    instance = read(**over(roads, "name\nHub\nElm\n"))
    assert (instance.geographic, instance.coordinates.tolist()) == (True, [[36, 49], [36.2, 49.1]])
    assert instance.roads.path(1, 0).tolist() == [[36.2, 49.1], [36, 49.1], [36, 49]]


def test_closing_the_only_link_leaves_no_road(over):
    instance = read(**over("from,to,km\nHub,Elm,4\n", "name\nHub\nElm\n"), closed=[("Hub", "Elm")])
    assert (instance.times[0, 1], instance.roads.closed) == (math.inf, [])


def test_two_way_roads_give_exactly_symmetric_legs(over):
    times = read(**over("from,to,km\nHub,J,0.1\nJ,Aster,0.2\nAster,Elm,0.3\n")).times
    assert (times == times.T).all()


def test_without_roads_a_closure_takes_out_one_leg_both_ways(saved):
    instance = read(saved(text(matrix())), closed=[("Elm", "Aster")], depot="Birch")
    assert np.argwhere(np.isinf(instance.times)).tolist() == [[2, 5], [5, 2]]
    assert (instance.times[1, 2], instance.roads.closed_names) == (MINUTES[0][1], [("Elm", "Aster")])


@pytest.mark.parametrize(
    ("roads", "doubt"),
    [
        (ROADS.replace("Elm", "Elmm"), "no link of the roads ends at 'Elm'; is 'Elmm' a misspelling?"),
        (ROADS.replace("Aster,Elm", "Astor,Elm"), "'Astor' is a dead end"),
        (ROADS + "Elm,Aster,7\n", "lines 3 and 6"),
        (ROADS.replace(",9", ","), "taken to be closed"),
        (ROADS.replace("minutes", "minutes,max weight").replace(",9", ",9,5"), "'max weight' was not used"),
    ],
    ids=range(5),
)
def test_what_is_in_doubt_earns_a_warning(over, roads, doubt):
    assert doubt in only(read(**over(roads)).warnings)


@pytest.mark.parametrize(
    ("roads", "options", "line", "cause"),
    [
        ("name,km\nHub,4\n", {}, None, "found no header"),
        ("from,to,surface\nHub,Elm,dirt\n", {}, 1, "no column gives a time"),
        ("from,to,p,q\nHub,Elm,1,2\n", {}, 1, "--column time="),
        ("from,to,km\nP,Q,4\n", {}, None, "no link ends at any of the places"),
        (ROADS.replace(",9", ",-9"), {}, 4, "must be from 0"),
        (ROADS.replace(",9", ",far"), {}, 4, "'far'"),
        (ROADS.replace("Fork,Elm", ",Elm"), {}, 5, "two ends"),
        ("from,to,km,one way\nHub,Elm,4,maybe\n", {}, 2, "yes or no"),
        (ROADS, {"closed": [("Hub", "Elm")]}, None, "lead to 'Aster', 'Fork'"),
        (ROADS, {"closed": [("Hub", "Frok")]}, None, "such as 'Fork'"),
    ],
    ids=range(10),
)
def test_a_fault_is_named_with_the_roads_file_and_line(over, refusal, roads, options, line, cause):
    error = refusal(**(arguments := over(roads)), **options)
    assert (error.file, error.line, cause in error.cause) == (arguments["roads"], line, True), error


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"closed": ("Hub", "Elm")}, "list of pairs"),
        ({"closed": [("Hub", "hub")]}, "two different places"),
        ({"closed": [("Hub", "Oak")]}, "none of the places"),
        ({"matrix": "a", "roads": "b"}, "one of them"),
    ],
)
def test_options_that_cannot_apply_are_refused(saved, refusal, options, cause):
    assert cause in refusal(saved(PLACES), **options).cause
