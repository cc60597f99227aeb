"""Saving a result in the form that the file's ending names."""

import csv
import io
import math
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path

from reliefcore.errors import InputError
from reliefcore.instance import Instance
from reliefcore.problem import Problem
from reliefcore.readable import Readable
from reliefcore.result import Result
from reliefcore.text import printable
from reliefroute.formats.atomic import require_writable, write_atomically
from reliefroute.formats.geojson_plan import geojson
from reliefroute.formats.gpx_plan import gpx
from reliefroute.formats.json_text import json_text
from reliefroute.formats.schedule import Stop, Trip, schedule
from reliefroute.formats.source import FilePath
from reliefroute.formats.xlsx_plan import workbook


def save(result: Result, path: FilePath) -> None:
    """Write .json (the whole result), .sol (CVRPLIB), .csv (a schedule), .xlsx (a sheet for each driver),
    .geojson (a map layer) or .gpx (routes for a navigator)."""
    ending = _ending(path)
    if ending == ".json":
        return write_atomically(path, json_text(result.to_dict()))
    if not result.routes or result.problem is None:
        raise InputError(f"a {ending} file needs a result with a plan and its problem", path)
    require_savable(path, result.problem.instance)
    return write_atomically(path, _WRITERS[ending](result.problem, schedule(result)))


def require_savable(path: FilePath, instance: Instance) -> None:
    """Refuse before solving what `save` would refuse afterwards."""
    form = {".geojson": "GeoJSON", ".gpx": "GPX"}.get(_ending(path))
    if form and not instance.geographic:
        raise InputError(
            f"{form} needs places with latitude and longitude; save .json, .sol, .csv or .xlsx", path
        )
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


def _sol(problem: Problem, trips: list[Trip]) -> str:
    """CVRPLIB's form cannot say which vehicle drives a route, so one more line does where that matters."""
    lines = [f"Route #{trip.vehicle}: {' '.join(str(stop.place) for stop in trip.stops)}" for trip in trips]
    lines.append(f"Cost {math.fsum(trip.cost for trip in trips):.15g}")
    if len(problem.kinds) > 1:
        lines.append(f"Vehicle types: {' '.join(str(trip.type) for trip in trips)}")
    return "\n".join([*lines, ""])


def _csv(problem: Problem, trips: list[Trip]) -> str:
    """A row for each stop, and one for each return to a depot."""
    rows = [
        {"vehicle": trip.vehicle, "stop": position} | _csv_fields(problem, trip, stop)
        for trip in trips
        for position, stop in enumerate(trip.arrivals, 1)
    ]
    return spreadsheet_csv([list(rows[0]), *(list(row.values()) for row in rows)])


def _csv_fields(problem: Problem, trip: Trip, stop: Stop) -> dict[str, object]:
    """The columns of a rule come last, and only where it is set."""
    instance, readable = problem.instance, Readable(problem)
    fields = {key: getattr(stop, key) for key in ("place", "name", "leg", "arrival", "departure", "demand")}
    if instance.coordinates is not None:
        axes = ["longitude", "latitude"] if instance.geographic else "xyz"
        fields |= zip(axes, instance.coordinates[stop.place].tolist(), strict=False)
    if instance.has_windows:
        earliest, latest = float(instance.earliest[stop.place]), float(instance.latest[stop.place])
        fields |= {
            "waiting": stop.waiting,
            "earliest": earliest,
            "latest": latest if latest < math.inf else "",
        }
    if readable.has_clock:
        fields |= {f"{key}_clock": readable.moment(getattr(stop, key)) for key in ("arrival", "departure")}
    if len(instance.depots) > 1:
        fields["depot"] = trip.start.name
    if problem.has_types:
        fields["vehicle_type"] = trip.type_name
    return fields


_WRITERS: dict[str, Callable[[Problem, list[Trip]], str | bytes]] = {
    ".sol": _sol,
    ".csv": _csv,
    ".xlsx": workbook,
    ".geojson": geojson,
    ".gpx": gpx,
}
