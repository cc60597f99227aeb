"""Saving a result in the form that the file's ending names."""

import csv
import io
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path

from reliefcore.errors import InputError
from reliefcore.instance import Instance
from reliefcore.result import Result
from reliefcore.text import printable
from reliefroute.formats.atomic import require_writable, write_atomically
from reliefroute.formats.geojson_plan import geojson
from reliefroute.formats.json_text import json_text
from reliefroute.formats.schedule import Trip, schedule
from reliefroute.formats.source import FilePath


def save(result: Result, path: FilePath) -> None:
    """Write .json (the whole result), .sol (CVRPLIB), .csv (a schedule) or .geojson (a map layer)."""
    ending = _ending(path)
    if ending == ".json":
        return write_atomically(path, json_text(result.to_dict()))
    if not result.routes or result.problem is None:
        raise InputError(f"a {ending} file needs a result with a plan and its problem", path)
    instance = result.problem.instance
    require_savable(path, instance)
    return write_atomically(path, _WRITERS[ending](instance, schedule(instance, result.routes)))


def require_savable(path: FilePath, instance: Instance) -> None:
    """Refuse before solving what `save` would refuse afterwards."""
    if _ending(path) == ".geojson" and not instance.geographic:
        raise InputError("GeoJSON needs places with latitude and longitude; save .json, .sol or .csv", path)
    require_writable(path)


def spreadsheet_csv(rows: Iterable[Sequence[object]]) -> str:
    """CSV for Excel: a byte-order mark keeps the accents, and no text can be taken for a formula."""
    buffer = io.StringIO()
    csv.writer(buffer).writerows([_inert(cell) for cell in row] for row in rows)
    return "\ufeff" + buffer.getvalue()


def _inert(cell: object) -> object:
    if isinstance(cell, float):
        return f"{cell:.15g}"
    if isinstance(cell, str):
        text = printable(cell)
        return f"'{text}" if text.lstrip().startswith(tuple("=+-@＝＋－＠")) else text
    return cell


def _ending(path: FilePath) -> str:
    ending = Path(path).suffix.lower()
    if ending != ".json" and ending not in _WRITERS:
        raise InputError(f"a plan's file must end in one of .json, {', '.join(_WRITERS)}", path)
    return ending


def _sol(instance: Instance, trips: list[Trip]) -> str:
    lines = [f"Route #{trip.vehicle}: {' '.join(str(stop.place) for stop in trip.stops)}" for trip in trips]
    return "\n".join([*lines, f"Cost {sum(trip.travel for trip in trips):.15g}", ""])


def _csv(instance: Instance, trips: list[Trip]) -> str:
    """A row for each stop, and one for each return to the depot, place 0."""
    axes: list[str] = []
    if instance.coordinates is not None:
        axes = (
            ["longitude", "latitude"] if instance.geographic else list("xyz"[: instance.coordinates.shape[1]])
        )
    rows: list[list[object]] = [
        ["vehicle", "stop", "place", "name", "leg", "arrival", "departure", "demand", *axes]
    ]
    for trip in trips:
        for position, stop in enumerate([*trip.stops, trip.home], 1):
            point = [] if instance.coordinates is None else instance.coordinates[stop.place].tolist()
            rows.append([trip.vehicle, position, *stop, *point])
    return spreadsheet_csv(rows)


_WRITERS: dict[str, Callable[[Instance, list[Trip]], str]] = {
    ".sol": _sol,
    ".csv": _csv,
    ".geojson": geojson,
}
