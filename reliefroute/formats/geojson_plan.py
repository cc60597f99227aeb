"""A plan as a GeoJSON layer (RFC 7946)."""

import math
from itertools import pairwise
from typing import Any, TypeAlias

from reliefcore.instance import Instance
from reliefcore.result import FORMAT, plain
from reliefroute.formats.json_text import json_text
from reliefroute.formats.schedule import Trip

#: A longitude and a latitude.
Position: TypeAlias = list[float]


def geojson(instance: Instance, trips: list[Trip]) -> str:
    """A point for each place and a line for each vehicle, longitude first."""
    assert instance.coordinates is not None
    points = [[_wrapped(longitude), latitude] for longitude, latitude in instance.coordinates[:, :2].tolist()]
    features = [_feature("Point", points[0], role="depot", place=0, name=instance.names[0])]
    for trip in trips:
        for position, stop in enumerate(trip.stops, 1):
            visit = {"vehicle": trip.vehicle, "stop": position, "arrival": plain(stop.arrival)}
            site = {"role": "site", "place": stop.place, "name": stop.name, "demand": plain(stop.demand)}
            features.append(_feature("Point", points[stop.place], **site, **visit))
        lines = _cut_at_antimeridian([points[stop.place] for stop in [trip.home, *trip.stops, trip.home]])
        kind, line = ("LineString", lines[0]) if len(lines) == 1 else ("MultiLineString", lines)
        totals = {"stops": len(trip.stops), "load": plain(trip.load), "travel": plain(trip.travel)}
        features.append(_feature(kind, line, role="route", vehicle=trip.vehicle, **totals))
    return json_text({"type": "FeatureCollection", "format": FORMAT, "features": features})


def _feature(kind: str, coordinates: list[Any], **properties: object) -> dict[str, Any]:
    return {
        "type": "Feature",
        "geometry": {"type": kind, "coordinates": coordinates},
        "properties": properties,
    }


def _wrapped(longitude: float) -> float:
    """Between -180 and 180. Tables of the Pacific often count on to 360."""
    return longitude if abs(longitude) <= 180 else round((longitude + 180) % 360 - 180, 12)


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
