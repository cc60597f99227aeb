"""GeoJSON (RFC 7946): a place for each Point, longitude first."""

import math
import re
from typing import Any

from reliefcore.errors import InputError
from reliefroute.formats.json_text import parse_json
from reliefroute.formats.points.records import Layer, Point
from reliefroute.formats.source import quoted
from reliefroute.formats.tables.grid import Cell, text_of

_SIGNATURE = re.compile(r'"type"\s*:\s*"(?:Feature(?:Collection)?|MultiPoint|GeometryCollection)"')
_FEATURE = re.compile(r'"type"\s*:\s*"Feature"')
#: Before RFC 7946 a file could name any reference system, and QGIS still writes one.
_DEGREES = re.compile(r"CRS:?8[34]|:4\d{3}$")
_WEB_MERCATOR = re.compile(r":(3857|900913|102100)$")
_MERCATOR_RADIUS = 6_378_137


def looks_like_geojson(text: str) -> bool:
    return _SIGNATURE.search(text, 0, 100_000) is not None or _SIGNATURE.search(text[-1_000:]) is not None


def parse_geojson(text: str) -> Layer:
    document = parse_json(text)
    features = _features(document)
    system = str(_member(_member(_member(document, "crs"), "properties"), "name") or "CRS84")
    mercator = _WEB_MERCATOR.search(system) is not None
    layer = Layer("GeoJSON", projected=not mercator and not _DEGREES.search(system))
    for feature, line in zip(features, _lines(text, len(features)), strict=True):
        if not isinstance(feature, dict):
            raise InputError(f"a feature must be an object, got {quoted(feature)}", line=line)
        properties, geometry = feature.get("properties"), feature.get("geometry")
        fields = (
            {name: _cell(value) for name, value in properties.items()} if isinstance(properties, dict) else {}
        )
        if "id" in feature:
            fields.setdefault("id" if "id" not in fields else "feature id", _cell(feature["id"]))
        if (position := _position(geometry, line)) is None:
            layer.others.append(
                text_of(fields.get("name", "")) or f"a {_member(geometry, 'type')} on line {line}"
            )
        else:
            layer.points.append(Point(line, *(_from_mercator(*position) if mercator else position), fields))
    return layer


def _features(document: Any) -> list[Any]:
    kind = _member(document, "type")
    if kind == "MultiPoint" and isinstance(document.get("coordinates"), list):
        return [{"geometry": {"type": "Point", "coordinates": own}} for own in document["coordinates"]]
    if kind == "GeometryCollection" and isinstance(document.get("geometries"), list):
        return [{"geometry": own} for own in document["geometries"]]
    features = (
        document
        if isinstance(document, list)
        else [document]
        if kind == "Feature"
        else _member(document, "features")
    )
    if not isinstance(features, list):
        raise InputError('GeoJSON needs a list of "features"')
    return features


def _lines(text: str, count: int) -> list[int]:
    lines, line, position = [], 1, 0
    for match in _FEATURE.finditer(text):
        line, position = line + text.count("\n", position, match.start()), match.start()
        lines.append(line)
    return lines if len(lines) == count else [1] * count


def _position(geometry: Any, line: int) -> tuple[Cell, Cell] | None:
    """None for a line or an area. A GIS often saves one point as a MultiPoint."""
    kind, coordinates = _member(geometry, "type"), _member(geometry, "coordinates")
    if kind == "MultiPoint" and isinstance(coordinates, list) and len(coordinates) == 1:
        kind, coordinates = "Point", coordinates[0]
    if geometry is None or (kind == "Point" and not coordinates):
        return "", ""
    if kind != "Point":
        return None
    if not isinstance(coordinates, list) or len(coordinates) < 2:
        raise InputError(f"a Point needs a longitude and a latitude, got {quoted(coordinates)}", line=line)
    return _cell(coordinates[0]), _cell(coordinates[1])


def _from_mercator(x: Cell, y: Cell) -> tuple[Cell, Cell]:
    """Its metres stretch with the latitude, so they are no distances."""
    if isinstance(x, str) or isinstance(y, str):
        return x, y
    return math.degrees(x / _MERCATOR_RADIUS), math.degrees(math.asin(math.tanh(y / _MERCATOR_RADIUS)))


def _member(owner: Any, name: str) -> Any:
    return owner.get(name) if isinstance(owner, dict) else None


def _cell(value: Any) -> Cell:
    if type(value) in (int, float) and abs(value) < 1e15:
        return float(value)
    return "" if value is None else str(value).strip()
