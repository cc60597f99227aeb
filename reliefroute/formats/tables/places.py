"""From a table of places to their names, coordinates, demands, weights and service times."""

import math
from collections import Counter
from collections.abc import Iterator

import numpy as np

from reliefcore.arrays import Floats
from reliefcore.errors import InputError
from reliefcore.limits import MAX_NUMBER, MAX_PLACES, require_places
from reliefroute.formats.draft import Draft
from reliefroute.formats.names import loosely
from reliefroute.formats.source import quoted
from reliefroute.formats.tables import numbers
from reliefroute.formats.tables.columns import Header, assign_columns, seconds_per_unit
from reliefroute.formats.tables.grid import Cell, Row, text_of

_HEMISPHERES = {"latitude": "NS", "longitude": "EW"}
_RANGES = {"latitude": (-90, 90), "longitude": (-180, 360)} | dict.fromkeys("xy", (-MAX_NUMBER, MAX_NUMBER))
_TOTALS = ("total", "totals", "grand total", "sum", "summe", "gesamt", "toplam", "totale")
_AMOUNTS = ("demand", "weight", "service")


def parse_places(header: Header, depot: str | None, weight_column: str | None, mark: str | None) -> Draft:
    """`mark` is the decimal mark, if the user has named it."""
    columns = assign_columns(header, weight_column)
    rows = _body(header, columns.get("name"))
    remarks = []
    if len(rows) > 2 and _is_total(rows, columns):
        remarks.append(f"line {rows.pop().line} was taken for a row of totals and left out")
    if "name" not in columns and (column := _column_of_text(rows, columns)) is not None:
        columns = {"name": column} | columns
    draft = Draft(_names(rows, columns.get("name")), notes=[*_column_notes(header, columns), *remarks])
    draft.choose_depot(depot)
    if repeated := [name for name, times in Counter(draft.names).items() if times > 1]:
        draft.warnings.append(f"several rows are named {quoted(repeated[0])}; each is a place of its own")
    if "name" in columns and (blank := [row.line for row in rows if row.cell(columns["name"]) == ""]):
        draft.warnings.append(f"{len(blank)} place(s) have no name, the first on line {blank[0]}")
    cells = {role: [row.cell(column) for row in rows] for role, column in columns.items() if role != "name"}
    for role in set(_AMOUNTS) & set(cells):
        if cells[role][draft.depot] in ("", "-"):
            cells[role][draft.depot] = 0.0
    values = {}
    for role, column_cells in cells.items():
        own_mark = mark or _mark(role, cells, rows, header.grid.separator, draft.warnings)
        values[role] = _values(role, column_cells, own_mark, rows, draft.names)
    draft.demands, draft.weights, draft.service = (values.get(role) for role in _AMOUNTS)
    if header.axes:
        draft.coordinates = np.column_stack([values[axis] for axis in header.axes])
        draft.geographic = "latitude" in header.axes
    if "service" in columns:
        draft.service_seconds = seconds_per_unit(header.headings[columns["service"]])
    return draft


def _body(header: Header, name_column: int | None) -> list[Row]:
    rows = []
    for row in _rows_below(header):
        if header.grid.separator == " ":
            row = _join_name(row, len(header.row.cells), name_column)
        if not header.grid.sheet and any(row.cells[len(header.row.cells) :]):
            raise InputError(
                f"the row has {len(row.cells)} cells and the header {len(header.row.cells)}; "
                f"put quotation marks around a name or number that contains {header.grid.separator!r}",
                line=row.line,
            )
        rows.append(row)
        if len(rows) > MAX_PLACES:
            raise InputError(
                f"the table exceeds the limit of {MAX_PLACES:,} places; split the region or merge places",
                line=row.line,
            )
    require_places(len(rows), line=header.row.line)
    return rows


def _rows_below(header: Header) -> Iterator[Row]:
    """Without comments, and without the header where it is repeated. "#3 Camp" with numbers is a place."""
    for row in header.grid.rows():
        first = row.cells[0]
        is_comment = (
            isinstance(first, str) and first.startswith("#") and not any(map(numbers.is_number, row.cells))
        )
        if row.line > header.row.line and row.cells != header.row.cells and not is_comment:
            yield row


def _join_name(row: Row, width: int, name_column: int | None) -> Row:
    """Between spaces, a name of several words takes several cells. A spare number could belong anywhere."""
    spare = len(row.cells) - width
    if spare < 0:
        raise InputError(f"the row has {len(row.cells)} cells and the header {width}", line=row.line)
    if name_column is None or spare == 0:
        return row
    end = name_column + spare + 1
    if numbers.is_number(row.cells[end - 1]) or (
        name_column > 0 and numbers.is_number(row.cells[name_column])
    ):
        return row
    name = " ".join(map(text_of, row.cells[name_column:end]))
    return Row(row.line, [*row.cells[:name_column], name, *row.cells[end:]])


def _is_total(rows: list[Row], columns: dict[str, int]) -> bool:
    """Whether the last row is called Total, and holds only the sums of the numbers above it, or nothing."""
    *above, last = rows
    if not any(loosely(text_of(cell)).rstrip(":") in _TOTALS for cell in last.cells):
        return False

    def sums_up(column: int, mark: str) -> bool:
        total = numbers.parse(last.cell(column), mark)
        terms = [numbers.parse(row.cell(column), mark) or 0 for row in above]
        return total is not None and math.isclose(total, sum(terms), rel_tol=1e-4)

    figures = [i for role, i in columns.items() if role != "name" and numbers.is_number(last.cell(i))]
    return all(sums_up(column, ".") or sums_up(column, ",") for column in figures)


def _column_of_text(rows: list[Row], columns: dict[str, int]) -> int | None:
    """Names under a heading that we do not know: the first column that is text all the way down."""
    for column in range(len(rows[0].cells)):
        cells = (row.cell(column) for row in rows)
        if column not in columns.values() and all(
            cell != "" and not numbers.is_number(cell) for cell in cells
        ):
            return column
    return None


def _names(rows: list[Row], column: int | None) -> list[str]:
    if column is None:
        return [str(place) for place in range(len(rows))]
    return [text_of(row.cell(column)) or f"(line {row.line})" for row in rows]


def _column_notes(header: Header, columns: dict[str, int]) -> list[str]:
    headings = [heading or f"column {column + 1}" for column, heading in enumerate(header.headings)]
    used = [
        headings[i] if headings[i].lower() == role else f"{headings[i]} as {role}"
        for role, i in columns.items()
    ]
    ignored = [heading for i, heading in enumerate(header.headings) if heading and i not in columns.values()]
    notes = [f"columns used: {', '.join(used)}"]
    if ignored:
        hint = "" if "weight" in columns else " (--weight-column can weight the sites by one)"
        notes.append(f"columns ignored: {', '.join(ignored)}{hint}")
    return notes


def _mark(
    role: str, cells: dict[str, list[Cell]], rows: list[Row], separator: str, warnings: list[str]
) -> str:
    """The decimal mark that the column shows, else the one that all other columns agree on."""
    shown = {name: _mark_of_column(name, column) for name, column in cells.items()}
    others = {mark for mark in shown.values() if mark}
    if mark := shown[role] or (others.pop() if len(others) == 1 else None):
        return mark
    mark, doubts = numbers.mark_by_default(
        zip([row.line for row in rows], cells[role], strict=True), separator
    )
    warnings += doubts
    return mark


def _mark_of_column(role: str, cells: list[Cell]) -> str | None:
    if role in _HEMISPHERES:
        return next((mark for cell in cells for mark in ".," if isinstance(cell, str) and mark in cell), None)
    return numbers.mark_shown(cells)


def _values(role: str, cells: list[Cell], mark: str, rows: list[Row], names: list[str]) -> Floats:
    least, most = _RANGES.get(role, (0, MAX_NUMBER))
    values = []
    for cell, row, name in zip(cells, rows, names, strict=True):
        value = (
            numbers.parse_angle(cell, _HEMISPHERES[role])
            if role in _HEMISPHERES
            else numbers.parse(cell, mark)
        )
        if value is None or not least <= value <= most:
            if cell == "":
                fault = "is empty"
            elif value is not None:
                fault = f"must be from {least:g} to {most:g}, got {quoted(text_of(cell))}"
            else:
                fault = numbers.why_not(cell, mark)
            raise InputError(f"the {role} of {quoted(name)} {fault}", line=row.line)
        values.append(value)
    return np.array(values)
