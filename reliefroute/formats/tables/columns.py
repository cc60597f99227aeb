"""Finding the header of a table of places, and what each column means."""

import re
from dataclasses import dataclass
from itertools import islice

from reliefcore.errors import InputError
from reliefroute.formats.names import loosely
from reliefroute.formats.source import quoted
from reliefroute.formats.tables.grid import HEAD_ROWS, Grid, Row, text_of
from reliefroute.formats.tables.numbers import is_number

#: The usual headings of each column, without case, accents, units or punctuation. The first is preferred.
_USUAL = {
    "name": "name placename sitename locationname townname cityname customername nom nombre nome naam ad "
    "place site location town village city stop customer label ort ville ciudad address node id code no",
    "latitude": "latitude lat latitud latitudine breite breitengrad enlem",
    "longitude": "longitude lon lng long longitud longitudine laengengrad langengrad boylam",
    "x": "x xcoord xpos easting",
    "y": "y ycoord ypos northing",
    "demand": "demand demands quantity qty load demande demanda bedarf talep",
    "weight": "weight weights",
    "service": "service servicetime servicetimes serviceduration stoptime",
}
HEADINGS = {role: headings.split() for role, headings in _USUAL.items()}
_BRACKETS = re.compile(r"[(\[][^()\[\]]*[)\]]")
_TIME_UNITS = {
    **dict.fromkeys(["s", "sec", "secs", "seconds"], 1),
    **dict.fromkeys(["min", "mins", "minutes"], 60),
    **dict.fromkeys(["h", "hr", "hrs", "hours"], 3600),
}
_FILLERS = {"coord", "coordinate", "deg", "degrees", "dd", "decimal", "gps", "wgs84", "km", "m", "kg", "in"}
_ROLES = {heading: role for role, headings in HEADINGS.items() for heading in headings}


@dataclass(frozen=True)
class Header:
    grid: Grid
    row: Row

    @property
    def headings(self) -> list[str]:
        return [text_of(cell) for cell in self.row.cells]

    @property
    def roles(self) -> set[str]:
        return {role for heading in self.headings if (role := _ROLES.get(_key(heading)))}

    @property
    def axes(self) -> tuple[str, ...]:
        """The roles that place a site, across and then up."""
        return next((pair for pair in [("longitude", "latitude"), ("x", "y")] if self.roles >= set(pair)), ())


def find_headers(grids: list[Grid]) -> list[Header]:
    """The row of each grid that looks most like a header, the likeliest first."""
    found, faults = [], []
    for grid in grids:
        candidates = []
        try:
            for row in islice(grid.rows(), HEAD_ROWS):
                if len(row.cells) <= 1_000:
                    candidates.append(Header(grid, row))
                if len(row.cells) > 1_000 or candidates[-1].axes:
                    break
        except InputError as fault:  # perhaps only because this is the wrong separator
            faults.append(fault)
        if candidates and (best := max(candidates, key=_likelihood)).roles:
            found.append(best)
    if faults and not found:
        raise faults[0]
    return sorted(found, key=_likelihood, reverse=True)


def assign_columns(header: Header, weight_column: str | None) -> dict[str, int]:
    """The column for each role that the table fills."""
    headings = header.headings
    columns = {}
    for role in ("name", *header.axes[::-1], "demand", "weight", "service"):
        matches = [column for column, heading in enumerate(headings) if _ROLES.get(_key(heading)) == role]
        if role == "weight" and weight_column is not None:
            matches = _named(weight_column, header)
        elif role == "name":
            matches = sorted(matches, key=lambda column: HEADINGS[role].index(_key(headings[column])))[:1]
        elif role not in header.axes:
            matches = [column for column in matches if _key(headings[column]) == role] or matches
        if len(matches) > 1:
            both = " and ".join(quoted(headings[column]) for column in matches[:2])
            raise InputError(f"the columns {both} both give the {role}; rename one", line=header.row.line)
        if matches:
            columns[role] = matches[0]
    return columns


def seconds_per_unit(heading: str) -> int | None:
    """60 for "Service (min)"."""
    return next((_TIME_UNITS[word] for word in _words(heading) if word in _TIME_UNITS), None)


def _named(wanted: str, header: Header) -> list[int]:
    for simplify in (text_of, loosely, _key):
        if matches := [
            i for i, h in enumerate(header.headings) if h and simplify(h) == simplify(wanted) != ""
        ]:
            return matches
    have = ", ".join(quoted(heading) for heading in header.headings[:30] if heading)
    raise InputError(
        f"--weight-column names {quoted(wanted)}, but the columns are {have}", line=header.row.line
    )


def _likelihood(header: Header) -> tuple[bool, bool, int]:
    """Words of a title cut at spaces, or a town called Place, must not pass for the header."""
    plausible = header.grid.separator != " " and not any(map(is_number, header.row.cells))
    return bool(header.axes), plausible or bool(header.axes), len(header.roles)


def _key(heading: str) -> str:
    words = _words(_BRACKETS.sub(" ", heading[:200]))
    return "".join(word for word in words if word not in _FILLERS and word not in _TIME_UNITS)


def _words(heading: str) -> list[str]:
    return re.findall(r"[^\W_]+", loosely(re.sub("(?<=[a-z])(?=[A-Z][a-z])", " ", heading)))
