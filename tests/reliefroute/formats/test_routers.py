"""Road routers' replies, in the shapes that their documentation gives."""

import json

import numpy as np
import pytest

from reliefroute.formats import read
from tests.reliefroute.formats.samples import NAMES, PAIRS, POINTS, SECONDS, only, places, text

METRES = [[13 * leg for leg in row] for row in SECONDS]
KILOMETRES = np.array(METRES) / 1000
SNAPPED = [[lon + 0.0004, lat - 0.0003] for lon, lat in POINTS]


def osrm(order=range(6), **fields):
    waypoints = [
        {"hint": "x", "name": "High Street", "distance": 44.2, "location": SNAPPED[i]} for i in order
    ]
    durations = [[SECONDS[i][j] for j in order] for i in order]
    return {"code": "Ok", "durations": durations, "sources": waypoints, "destinations": waypoints} | fields


def openrouteservice(units="m", **matrices):
    waypoints = [{"location": point, "snapped_distance": 44.2} for point in SNAPPED]
    query = {"locations": POINTS, "profile": "driving-hgv", "metrics": list(matrices), "units": units}
    return matrices | {"sources": waypoints, "destinations": waypoints, "metadata": {"query": query}}


def valhalla(order=range(6), nested=False):
    locations = [{"lat": SNAPPED[i][1], "lon": SNAPPED[i][0]} for i in order]
    rows = [
        [
            {"distance": KILOMETRES[i, j], "time": SECONDS[i][j], "to_index": b, "from_index": a}
            for b, j in enumerate(order)
        ]
        for a, i in enumerate(order)
    ]
    locations = [locations] if nested else locations
    return {"sources_to_targets": rows, "sources": locations, "targets": locations, "units": "kilometers"}


def distance_matrix(kind="duration", addresses=tuple(f"{n} High St, Anytown" for n in range(6))):
    def element(i, j):
        values = {"distance": METRES[i][j], "duration": 1, kind: SECONDS[i][j]}
        return {"status": "OK"} | {key: {"text": "5 mi", "value": value} for key, value in values.items()}

    rows = [{"elements": [element(i, j) for j in range(6)]} for i in range(6)]
    return {"destination_addresses": addresses, "origin_addresses": addresses, "rows": rows, "status": "OK"}


def routes(without_zeros=False):
    elements = [
        {"originIndex": i, "destinationIndex": j, "status": {}, "distanceMeters": METRES[i][j]}
        | {"duration": f"{SECONDS[i][j]}s", "condition": "ROUTE_EXISTS"}
        for i, j in PAIRS[::-1]
    ]
    return [
        {key: own for key, own in element.items() if own != 0 or not without_zeros} for element in elements
    ]


REPLIES = {
    "OSRM": osrm(distances=METRES),
    "openrouteservice": openrouteservice(distances=METRES, durations=SECONDS),
    "openrouteservice in km": openrouteservice("km", durations=SECONDS, distances=KILOMETRES.tolist()),
    "openrouteservice in miles": openrouteservice(
        "mi", durations=SECONDS, distances=(KILOMETRES / 1.609344).tolist()
    ),
    "GraphHopper": {"distances": METRES, "times": SECONDS, "weights": METRES, "info": {"copyrights": []}},
    "GraphHopper's batch": {"status": "finished", "solution": {"distances": METRES, "times": SECONDS}},
    "Valhalla": valhalla(),
    "Valhalla of old": valhalla(nested=True),
    "Valhalla, concise": {"sources_to_targets": {"durations": SECONDS, "distances": KILOMETRES.tolist()}},
    "Valhalla in miles": {
        "sources_to_targets": {"durations": SECONDS, "distances": (KILOMETRES / 1.609344).tolist()},
        "units": "miles",
    },
    "Distance Matrix": distance_matrix(),
    "Distance Matrix in traffic": distance_matrix("duration_in_traffic"),
    "Routes": routes(),
    "Routes without zeros": routes(without_zeros=True),
}


@pytest.mark.parametrize("indent", [None, 2])
@pytest.mark.parametrize("router", REPLIES)
def test_a_reply_gives_its_times_in_seconds_and_on_request_its_distances_in_kilometres(saved, router, indent):
    path = saved(json.dumps(REPLIES[router], indent=indent), "reply")
    for instance in (read(path), read(saved(text(places())), matrix=path)):
        assert (instance.times.tolist(), instance.unit, instance.warnings) == (SECONDS, "s", ())
    distances = read(path, columns={"time": "distance"})
    assert (distances.times, distances.unit) == (pytest.approx(KILOMETRES), "km")


def test_a_speed_takes_the_distances_and_says_that_there_are_times(saved):
    instance = read(saved(json.dumps(REPLIES["GraphHopper"])), speed=60)
    assert instance.times == pytest.approx(KILOMETRES)
    assert "its own times" in only(instance.warnings)


@pytest.mark.parametrize("router", [osrm, valhalla])
@pytest.mark.parametrize("order", [(0, 3, 5, 1, 2, 4), (0, 1, 2, 3, 5, 4)])
def test_places_sorted_since_the_reply_are_matched_by_position_with_a_warning(saved, router, order):
    path, reply = saved(text(places())), saved(json.dumps(router(order)), "reply")
    instance = read(path, matrix=reply)
    assert (instance.times.tolist(), "by their positions" in only(instance.warnings)) == (SECONDS, True)
    assert read(path, matrix=reply, match="order").times[0].tolist() == [SECONDS[0][j] for j in order]


def test_a_reply_for_other_places_nearby_is_questioned(saved):
    rows = places()
    rows[3][1:] = [49.309, 36.021]
    assert "'Birch'" in read(saved(text(rows)), matrix=saved(json.dumps(osrm()), "reply")).warnings[0]


def test_googles_addresses_are_matched_where_they_name_the_places(saved):
    reply = saved(json.dumps(distance_matrix(addresses=[f"{name}, Ukraine" for name in NAMES])), "reply")
    header, *rows = places()
    assert read(saved(text([header, *rows[::-1]])), matrix=reply, depot="Hub").times[0, 1] == SECONDS[0][5]


def test_legs_that_osrm_guessed_are_named(saved):
    reply = saved(json.dumps(osrm(fallback_speed_cells=[[1, 2], [2, 1], [3, 3]])), "reply")
    warning = only(read(saved(text(places())), matrix=reply).warnings)
    assert "no road for 2 leg(s), such as from 'Aster' to 'Birch'" in warning
    assert read(saved(json.dumps(osrm(fallback_speed_cells=[])))).warnings == ()


def test_a_place_outside_the_routers_map_is_named_even_without_coordinates(saved):
    reply = osrm()
    reply["sources"][2]["distance"] = 84_000
    assert "put 'Birch' 84 km" in only(
        read(saved("name\n" + "\n".join(NAMES)), matrix=saved(json.dumps(reply), "reply")).warnings
    )


def without_road(reply, edit):
    reply = json.loads(json.dumps(reply))
    edit(reply)
    return reply


@pytest.mark.parametrize(
    "reply",
    [
        without_road(REPLIES["GraphHopper"], lambda own: own["times"][1].__setitem__(2, None)),
        without_road(
            valhalla(), lambda own: own["sources_to_targets"][1][2].update(time=None, distance=None)
        ),
        without_road(
            distance_matrix(addresses=["0", "1", "2", "3", "4", "5"]),
            lambda own: own["rows"][1]["elements"][2].update(status="ZERO_RESULTS"),
        ),
        without_road(routes(), lambda own: own[27].update(condition="ROUTE_NOT_FOUND", duration="0s")),
    ],
    ids=range(4),
)
def test_a_pair_without_a_road_is_a_missing_leg(saved, reply):
    instance = read(saved(json.dumps(reply)))
    assert (instance.times[1, 2], (instance.times != SECONDS).sum()) == (float("inf"), 1)
    assert instance.warnings == ()


def test_a_pair_that_the_reply_lacks_is_a_missing_leg_with_a_warning(saved):
    instance = read(saved(json.dumps(without_road(routes(), lambda own: own.pop(27)))))
    assert instance.times[1, 2] == float("inf")
    assert "from '1' to '2' is missing from the reply" in only(instance.warnings)


@pytest.mark.parametrize(
    ("reply", "cause"),
    [
        (
            {"error_code": 154, "error": "Path distance exceeds the max", "status": "Bad Request"},
            "Path distance",
        ),
        ({"error": {"code": 6004, "message": "Too many routes"}}, "Too many routes"),
        ({"message": "Cannot find point 1", "hints": []}, "Cannot find point 1"),
        ({"rows": [], "status": "REQUEST_DENIED", "error_message": "No key"}, "REQUEST_DENIED"),
        (
            [{"error": {"code": 400, "message": "No field mask", "status": "INVALID_ARGUMENT"}}],
            "No field mask",
        ),
        ({"status": "processing"}, "processing"),
        (routes()[6:], "5 origins and 6 destinations"),
        ([{"duration": "5s"}] * 4, "a pair twice"),
        ([{"originIndex": 10**9, "duration": "5s"}], "limit of 6,000"),
        (distance_matrix() | {"origin_addresses": list("abcdef")}, "destinations differ"),
        ({"times": SECONDS[:2]}, "all places to all"),
    ],
    ids=range(11),
)
def test_a_reply_that_is_no_full_matrix_is_refused_in_the_routers_words(saved, refusal, reply, cause):
    assert cause in refusal(saved(json.dumps(reply))).cause


def test_a_verbose_reply_may_be_longer_than_other_json(saved):
    size = 300
    rows = [
        [{"from_index": i, "to_index": j, "time": abs(i - j), "distance": 1.5} for j in range(size)]
        for i in range(size)
    ]
    assert read(saved(json.dumps({"sources_to_targets": rows}))).times[-1].tolist() == list(range(size))[::-1]
