"""A map's points, and their passage to a table of places."""

from dataclasses import dataclass, field
from typing import NamedTuple

from reliefcore.errors import InputError
from reliefcore.limits import require_places
from reliefroute.formats.choices import Choices
from reliefroute.formats.draft import Draft
from reliefroute.formats.source import listed
from reliefroute.formats.tables.axes import Axes
from reliefroute.formats.tables.body import keep_hidden
from reliefroute.formats.tables.grid import Cell, Grid, Row, text_of
from reliefroute.formats.tables.headers import Header
from reliefroute.formats.tables.headings import Heading

_MOST_FIELDS = 1_000


class Point(NamedTuple):
    line: int
    #: Longitude and latitude, or x and y. Both are "" where the file has no position for the place.
    east: Cell
    north: Cell
    fields: dict[str, Cell]
    hidden: bool = False


@dataclass
class Layer:
    kind: str
    points: list[Point] = field(default_factory=list)
    #: The names of what is not a point: lines, areas, tracks.
    others: list[str] = field(default_factory=list)
    #: Whether the file states a reference system other than degrees.
    projected: bool = False


def as_table(layer: Layer, choices: Choices, draft: Draft) -> tuple[Header, list[Row]]:
    points = layer.points
    if not points:
        raise InputError(
            f"the {layer.kind} file has no points" + f", only {listed(layer.others)}" * bool(layer.others)
        )
    if layer.others:
        draft.warnings.append(f"only points are places, so these were left out: {listed(layer.others)}")
    hidden = [text_of(point.fields.get("name") or f"line {point.line}") for point in points if point.hidden]
    if not keep_hidden(hidden, choices, draft):
        points = [point for point in points if not point.hidden]
    require_places(len(points))
    fields = list(
        dict.fromkeys(name for point in points for name, cell in point.fields.items() if cell != "")
    )
    if len(fields) > _MOST_FIELDS:
        raise InputError(f"the points have more fields than the limit of {_MOST_FIELDS:,}")
    rows = [
        Row(own.line, [own.north, own.east, *(own.fields.get(name, "") for name in fields)]) for own in points
    ]
    axes = ("y", "x") if layer.projected else ("latitude", "longitude")
    draft.note("file", f"{layer.kind}, with {len(points):,} points")
    headings = [Heading(name) for name in (*axes, *fields)]
    return Header(Grid(lambda: iter(rows)), [], headings, Axes({axes[0]: [0], axes[1]: [1]}, 3)), rows
