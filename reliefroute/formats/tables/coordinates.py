"""From a table's columns to its places' coordinates."""

import numpy as np

from reliefcore.arrays import Floats
from reliefcore.errors import InputError
from reliefroute.formats.choices import Choices
from reliefroute.formats.draft import Draft
from reliefroute.formats.geography import fit_the_globe, settle_plane
from reliefroute.formats.source import quoted
from reliefroute.formats.tables.amounts import column_values, read_numbers
from reliefroute.formats.tables.angles import is_position, parse_angle, parse_position, parse_wkt
from reliefroute.formats.tables.columns import Table
from reliefroute.formats.tables.headings import Heading
from reliefroute.formats.tables.numbers import is_number
from reliefroute.formats.units import KILOMETRES

_RANGES = {"latitude": (-90, 90), "longitude": (-180, 360)}
_DEGREE_WORDS = {"deg", "degrees", "dd", "wgs84", "4326", "lon", "long", "longitude", "lat", "latitude"}


def read_coordinates(table: Table, draft: Draft, choices: Choices, give_legs: bool) -> None:
    axes, unit = table.header.axes, choices.units.get("coordinates")
    headings = [table.header.headings[table.columns[role]] for role in axes.columns]
    if "latitude" in axes.columns:
        draft.coordinates, draft.geographic = _angles(table, draft, "longitude", "latitude"), True
    elif "x" in axes.columns:
        unit = unit or _stated_unit(headings, table)
        if unit == "degrees":
            draft.coordinates, draft.geographic = _angles(table, draft, "x", "y"), True
        else:
            draft.coordinates = np.column_stack([read_numbers(table, axis, draft, choices) for axis in "xy"])
    else:
        _read_positions(table, draft, next(iter(axes.columns)), unit)
    if axes.certainty == 1 and len(rivals := next(iter(axes.columns.values()))) > 1:
        used, other = (quoted(table.heading(column)) for column in rivals[:2])
        draft.warnings.append(f"positions were taken from {used}, not from {other}; --column chooses another")
    if draft.geographic:
        return
    if unit is None and (doubt := settle_plane(draft, choices.speed if give_legs else None)):
        draft.warnings.append(doubt) if give_legs else draft.note("units", doubt)
    elif unit not in (None, "plain"):
        draft.unit = unit
        draft.note("units", f"x and y are in {unit}")


def _stated_unit(headings: list[Heading], table: Table) -> str | None:
    units = {heading.unit for heading in headings} & KILOMETRES.keys()
    if len(units) > 1:
        raise InputError(
            f"x and y are in different units, {' and '.join(sorted(units))}", line=table.header.line
        )
    if units:
        return units.pop()
    first = table.cells(table.columns["y"])[0]
    has_degrees = not is_number(first) and parse_angle(first, "NS") is not None
    if has_degrees or all("°" in h.text or _DEGREE_WORDS.intersection(h.words) for h in headings):
        return "degrees"
    return None


def _angles(table: Table, draft: Draft, east: str, north: str) -> Floats:
    latitudes = column_values(table, north, draft, lambda cell: parse_angle(cell, "NS"), _RANGES["latitude"])
    longitudes = column_values(table, east, draft, lambda cell: parse_angle(cell, "EW"), _RANGES["longitude"])
    return np.column_stack([longitudes, latitudes])


def _read_positions(table: Table, draft: Draft, role: str, unit: str | None) -> None:
    """Both coordinates in one cell: latitude first, unless the heading or the numbers show otherwise."""
    column = table.columns[role]
    cells, heading = table.cells(column), table.header.headings[column]
    east_first = role == "lonlat" or _names_longitude_first(heading)
    points = [parse_position(cell, east_first) for cell in cells]
    for point, cell, row, name in zip(points, cells, table.rows, draft.names, strict=True):
        if point is None or not np.abs(point).max() < 1e15:
            fault = "is empty" if cell == "" else f"is not a pair of coordinates: {quoted(cell)}"
            raise InputError(f"the position of {quoted(name)} {fault}", line=row.line)
    draft.coordinates = np.array(points)
    if all(parse_wkt(cell) for cell in cells):  # it may be in any reference system
        draft.geographic = unit == "degrees" or (unit is None and fit_the_globe(draft.coordinates))
    elif unit not in (None, "degrees") or (unit is None and _names_plane(heading)):
        draft.coordinates = draft.coordinates if east_first else draft.coordinates[:, ::-1]
    else:
        draft.geographic = True
        if (
            not east_first
            and (np.abs(draft.coordinates[:, 1]) > 90).mean() > 0.5
            and all(map(is_position, cells))
        ):
            draft.coordinates, east_first = draft.coordinates[:, ::-1], True
        order = "longitude and then latitude" if east_first else "latitude and then longitude"
        other = "" if east_first else " (--column lonlat= names a column of the other order)"
        draft.note("units", f"{table.heading(column)} gives {order}{other}")
    for point, row, name in zip(draft.coordinates, table.rows, draft.names, strict=True):
        if draft.geographic and not fit_the_globe(point):
            cause = f"the position of {quoted(name)}, {quoted(row.cell(column))}, is not on the globe"
            raise InputError(cause, line=row.line)


def _names_longitude_first(heading: Heading) -> bool:
    north, east = heading.at("latitude"), heading.at("longitude")
    if north is not None and east is not None:
        return east < north
    return bool({"lonlat", "lnglat", "longlat"}.intersection(heading.words)) or _names_plane(heading)


def _names_plane(heading: Heading) -> bool:
    return "xy" in heading.words or " x y " in f" {' '.join(heading.words)} "
