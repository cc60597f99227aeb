"""Which columns of a table place its sites."""

from collections.abc import Sequence
from typing import NamedTuple

from reliefroute.formats.names import loosely
from reliefroute.formats.tables.angles import is_position
from reliefroute.formats.tables.grid import Row, text_of
from reliefroute.formats.tables.headings import USUAL, Heading, key
from reliefroute.formats.tables.numbers import is_number

_PAIRS = (("latitude", "longitude"), ("y", "x"))
#: These mean an axis whatever stands beside them, where "long" and "x" need a partner that is worded alike.
_PLAIN_WORDS = {"latitude", "longitude", "easting", "northing"}


class Axes(NamedTuple):
    #: For each role, the columns that fit it, the likeliest first.
    columns: dict[str, list[int]]
    #: 3 if the user named them, 2 for usual headings, 1 for other headings or for cells, and 0 for none.
    certainty: int


def find_axes(headings: list[Heading], below: Sequence[Row], chosen: dict[str, str | None]) -> Axes:
    """`below` are the first rows under the header."""
    picked = {role: named(heading, headings) for role, heading in chosen.items() if heading is not None}
    for role in ("position", "lonlat"):
        if picked.get(role):
            return Axes({role: picked[role]}, 3)
    pairs = [pair for pair in _PAIRS if all(chosen.get(role, "") is not None for role in pair)]
    pairs = [pair for pair in pairs if any(role in picked for role in pair)] or pairs
    for pair in pairs:
        usual = {role: [i for i, heading in enumerate(headings) if heading.role == role] for role in pair}
        if all((columns := {role: picked.get(role, usual[role]) for role in pair}).values()):
            return Axes(columns, 3 if picked.keys() & pair else 2)
    for pair in pairs:
        if columns := _worded_alike(headings, *pair):
            return Axes(columns, 1)
    if "position" not in chosen and (found := _of_positions(headings, below)):
        return Axes({"position": found}, 1)
    return Axes({}, 0)


def named(wanted: str, headings: list[Heading]) -> list[int]:
    """The columns that the user may mean by this heading."""
    for simplify in (text_of, loosely, _without_spaces, key):
        sought = simplify(wanted)
        if sought and (found := [i for i, h in enumerate(headings) if sought in map(simplify, h.forms)]):
            return found
    return []


def _without_spaces(text: str) -> str:
    return loosely(text).replace(" ", "")


def _worded_alike(headings: list[Heading], north: str, east: str) -> dict[str, list[int]]:
    """Such as _gps_latitude and _gps_longitude, POINT_X and POINT_Y, or #geo+lat and #geo+lon."""
    rests: dict[str, dict[int, list[str]]] = {north: {}, east: {}}
    for column, heading in enumerate(headings):
        if len(roles := [role for role in rests if heading.at(role) is not None]) == 1:
            own = Heading(heading.tag) if Heading(heading.tag).at(roles[0]) is not None else heading
            rests[roles[0]][column] = [word for word in own.words if word not in USUAL[roles[0]]]
    alike = [(i, j) for i, rest in rests[north].items() for j, other in rests[east].items() if rest == other]
    plain = [[i for i in rests[role] if _PLAIN_WORDS.intersection(headings[i].words)] for role in rests]
    if pairs := alike or list(zip(*plain, strict=False)):
        return {north: [i for i, _ in pairs], east: [j for _, j in pairs]}
    return {}


def _of_positions(headings: list[Heading], below: Sequence[Row]) -> list[int]:
    """A row of one cell is more likely a line that was cut at the wrong separator."""
    found = [
        column
        for column, heading in enumerate(headings[:200])
        if heading.forms
        and any(
            (len(row.cells) > 1 or heading.names_position)
            and not is_number(row.cell(column))
            and is_position(row.cell(column))
            for row in below
        )
        and not is_position(heading.own)
    ]
    return sorted(found, key=lambda column: not headings[column].names_position)
