"""A plan as a GeoJSON layer (RFC 7946)."""

import math
from itertools import pairwise
from typing import Any, TypeAlias

from reliefcore.arrays import Floats
from reliefcore.problem import Problem
from reliefcore.readable import Readable
from reliefcore.result import FORMAT, plain
from reliefroute.formats.driver_sheet import wrapped
from reliefroute.formats.json_text import json_text
from reliefroute.formats.schedule import Stop, Trip, trip_path

#: A longitude and a latitude.
Position: TypeAlias = list[float]


def geojson(problem: Problem, trips: list[Trip]) -> str:
    """A point for each place, and a line for each vehicle and each closed road, longitude first."""
    instance = problem.instance
    assert instance.coordinates is not None
    points = _positions(instance.coordinates)
    features = [
        _feature("Point", points[depot], role="depot", place=depot, name=instance.names[depot])
        for depot in instance.depots
    ]
    for trip in trips:
        for position, stop in enumerate(trip.stops, 1):
            visit = {"vehicle": trip.vehicle, "stop": position, "arrival": plain(stop.arrival)}
            site = {"role": "site", "place": stop.place, "name": stop.name, "demand": plain(stop.demand)}
            features.append(_feature("Point", points[stop.place], **site, **visit, **_timing(problem, stop)))
        totals: dict[str, object] = {
            "stops": len(trip.stops),
            "load": plain(trip.load),
            "travel": plain(trip.travel),
        }
        if len(problem.kinds) > 1 or problem.has_types:
            totals |= {"depot": trip.start.place, "type": trip.type, "type_name": trip.type_name}
            totals |= {"cost": plain(trip.cost)}
        features.append(_line(trip_path(instance, trip), role="route", vehicle=trip.vehicle, **totals))
    features += [
        _line(path, role="closed") for path in ([] if instance.roads is None else instance.roads.closed)
    ]
    return json_text({"type": "FeatureCollection", "format": FORMAT, "features": features})


def _timing(problem: Problem, stop: Stop) -> dict[str, object]:
    instance, readable = problem.instance, Readable(problem)
    timing: dict[str, object] = {"clock": readable.moment(stop.arrival)} if readable.has_clock else {}
    if instance.has_windows:
        earliest, latest = instance.earliest[stop.place], instance.latest[stop.place]
        timing |= {"waiting": plain(stop.waiting), "earliest": plain(earliest)}
        timing |= {"latest": plain(latest) if latest < math.inf else None}
    return timing


def _line(path: Floats, **properties: object) -> dict[str, Any]:
    lines = _cut_at_antimeridian(_positions(path))
    if len(lines) == 1:
        return _feature("LineString", lines[0], **properties)
    return _feature("MultiLineString", lines, **properties)


def _feature(kind: str, coordinates: list[Any], **properties: object) -> dict[str, Any]:
    return {
        "type": "Feature",
        "geometry": {"type": kind, "coordinates": coordinates},
        "properties": properties,
    }


def _positions(coordinates: Floats) -> list[Position]:
    return [[wrapped(longitude), latitude] for longitude, latitude in coordinates[:, :2].tolist()]


def _cut_at_antimeridian(path: list[Position]) -> list[list[Position]]:
    """A map would draw a leg across the antimeridian the long way round the earth (section 3.1.9)."""
    lines: list[list[Position]] = []
    for start, end in (piece for leg in pairwise(path) for piece in _pieces(*leg)):
        if not lines or lines[-1][-1] != start:
            lines.append([start])
        lines[-1].append(end)
    return lines


def _pieces(start: Position, end: Position) -> list[tuple[Position, Position]]:
    if abs(end[0] - start[0]) <= 180:
        return [(start, end)]
    edge = math.copysign(180, start[0])
    before, after = abs(edge - start[0]), abs(edge + end[0])
    if after == 0:  # a place on the line itself is drawn on the side of its neighbour
        return [(start, [edge, end[1]])]
    if before == 0:
        return [([-edge, start[1]], end)]
    latitude = start[1] + (end[1] - start[1]) * before / (before + after)
    return [(start, [edge, latitude]), ([-edge, latitude], end)]
