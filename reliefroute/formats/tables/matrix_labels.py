"""Finding a matrix by its labels, which run both along a row and down a column.

The labels say where each leg is, so the table may also hold totals, remarks and empty cells.
"""

from collections.abc import Iterator
from contextlib import suppress
from itertools import islice
from typing import NamedTuple

from reliefcore.account import Fact
from reliefcore.errors import InputError
from reliefcore.limits import MAX_PLACES, require_places
from reliefroute.formats.names import Names, loosely
from reliefroute.formats.source import listed, quoted
from reliefroute.formats.tables.grid import HEAD_ROWS, Cell, Grid, Row, says_total, text_of
from reliefroute.formats.tables.leg_cells import BLANKS
from reliefroute.formats.tables.matrix_layout import Layout, width_of
from reliefroute.formats.tables.numbers import is_number
from reliefroute.formats.tables.quantities import is_amount

_SUMMARIES = {
    "average",
    "avg",
    "mean",
    "min",
    "max",
    "minimum",
    "maximum",
    "mittelwert",
    "moyenne",
    "promedio",
}


class _Frame(NamedTuple):
    """A row of labels, a column of labels, and how many of those in the sample they share."""

    shared: int
    grid: Grid
    header: Row
    column: int


class _Margin(NamedTuple):
    """One row or column of the table."""

    label: str
    at: int
    has_legs: bool


def find_labelled(grids: list[Grid], names: list[str] | None) -> Layout | None:
    frames: list[_Frame] = []
    for grid in grids:
        with suppress(InputError):  # the wrong separator; a real fault comes up again without labels
            top = list(islice(grid.rows(), HEAD_ROWS + 20))
            frames += _frames(grid, top)
            if not frames and (atlas := _atlas(grid, top)):
                return atlas
    return _layout(max(frames, key=lambda frame: frame.shared), names) if frames else None


def _frames(grid: Grid, top: list[Row]) -> Iterator[_Frame]:
    numeric = 0
    for index, header in enumerate(top[:HEAD_ROWS]):
        numeric += sum(map(is_amount, header.cells[:50])) > 1
        if numeric > 2 or len(header.cells) > 2 * MAX_PLACES:
            return
        body, width = top[index + 1 :], width_of(header.cells)
        if width < 2 or not body:
            continue
        if _lacks_corner(header, body):
            header, width = Row(header.line, ["", *header.cells]), width + 1
        labels, margin = Names([text_of(cell) for cell in header.cells]), min(map(_first_filled, body))
        for column in dict.fromkeys([margin, margin + 1, margin + 2, width, width - 1]):
            own = {text_of(row.cell(column)) for row in body} - {"", text_of(header.cell(column))}
            shared = [label for label in own if labels.find(label)]
            if len(shared) < 2 or len(shared) < min(len(own), width - column % width - 1) / 2:
                continue
            if _is_aligned(grid, header, body) and _are_labels(shared, header, body, column, margin):
                yield _Frame(len(shared), grid, header, column)


def _lacks_corner(header: Row, body: list[Row]) -> bool:
    """R writes no cell above the labels of the rows."""
    first = text_of(header.cells[0])
    longer = max(width_of(row.cells) for row in body) > width_of(header.cells)
    return longer and first != "" and bool(Names([text_of(row.cells[0]) for row in body]).find(first))


def _first_filled(row: Row) -> int:
    return next(column for column, cell in enumerate(row.cells) if cell != "")


def _is_aligned(grid: Grid, header: Row, body: list[Row]) -> bool:
    """Between spaces there are no empty cells, and a corner of two words shifts the header."""
    return grid.separator != " " or max(len(row.cells) for row in body) == len(header.cells)


def _are_labels(shared: list[str], header: Row, body: list[Row], column: int, margin: int) -> bool:
    """The first row of a symmetric matrix is also its first column, so numbers need more to be labels."""
    if not all(is_amount(label) or label in BLANKS for label in shared):
        return True
    corner = header.cell(column)
    if column != margin or is_amount(corner) or not all(map(is_number, shared)):
        return False
    inner = [row.cell(column + 1 + j) in BLANKS for row in body[:2] for j in range(2)]
    return corner not in BLANKS or inner != [True, False, False, True]


def _layout(frame: _Frame, names: list[str] | None) -> Layout:
    rows, columns = _margins(frame)
    rows, columns = _with_missing_corner(rows, columns, frame)
    in_rows, in_columns = (Names([own.label for own in side]) for side in (rows, columns))
    kept_rows = [row for row in rows if row.label and in_columns.find(row.label) and not _sums(row, frame)]
    kept = Names([row.label for row in kept_rows])
    if len(kept_rows) > MAX_PLACES and names is not None:
        wanted = Names(names)
        kept = Names([row.label for row in kept_rows if wanted.find(row.label)])
        kept_rows = [row for row in kept_rows if kept.find(row.label)]
    kept_columns = [column for column in columns if kept.find(column.label)]
    require_places(len(kept_rows), line=frame.header.line)
    if len(kept_rows) != len(kept_columns):
        twice = next(
            own.label for own in kept_rows if len(in_rows.find(own.label)) != len(in_columns.find(own.label))
        )
        raise InputError(f"the name {quoted(twice)} is used twice, so the matrix cannot be matched by name")
    layout = Layout(
        frame.grid,
        lambda: _square(frame, [row.at for row in kept_rows], [column.at for column in kept_columns]),
        len(kept_rows),
        min(row.at for row in kept_rows if row.at),
        [row.label for row in kept_rows],
        [column.label for column in kept_columns],
        text_of(frame.header.cell(frame.column)),
    )
    spare_rows, spare_columns = (
        [own for own in side if not kept.find(own.label)] for side in (rows, columns)
    )
    spare_columns = [
        own._replace(has_legs=own.has_legs and not own.at < frame.column < kept_columns[0].at)
        for own in spare_columns
    ]
    _account_for(layout, spare_rows, spare_columns)
    return layout


def _margins(frame: _Frame) -> tuple[list[_Margin], list[_Margin]]:
    """Rows are known by their lines."""
    rows: list[_Margin] = []
    sample: list[Row] = []
    for row in frame.grid.rows():
        if row.line > frame.header.line and row.cells != frame.header.cells:
            others = (cell for column, cell in enumerate(row.cells) if column != frame.column)
            rows.append(_Margin(text_of(row.cell(frame.column)), row.line, any(map(is_amount, others))))
            sample += [row] if len(sample) < 20 else []
    columns = [
        _Margin(
            text_of(frame.header.cell(column)), column, any(is_amount(row.cell(column)) for row in sample)
        )
        for column in range(width_of(frame.header.cells))
        if column != frame.column and frame.header.cell(column) != ""
    ]
    return rows, columns


def _with_missing_corner(
    rows: list[_Margin], columns: list[_Margin], frame: _Frame
) -> tuple[list[_Margin], list[_Margin]]:
    """A triangle without its diagonal may lack one place's row and another's column, which would be empty."""
    down, across = ([loosely(own.label) for own in side if own.has_legs] for side in (rows, columns))
    rows_with, columns_with = ([own for own in side if own.has_legs] for side in (rows, columns))
    if len(down) != len(across) or len(down) < 2 or len(columns) != len(across) or set(down) == set(across):
        return rows, columns
    if any(not own.has_legs and loosely(own.label) in across for own in rows):
        return rows, columns
    nowhere = 2 * MAX_PLACES + 1
    if across[1:] == down[:-1]:
        return [_Margin(columns_with[0].label, 0, True), *rows], [
            *columns,
            _Margin(rows_with[-1].label, nowhere, True),
        ]
    if across[:-1] == down[1:]:
        return [*rows, _Margin(columns_with[-1].label, 0, True)], [
            _Margin(rows_with[0].label, nowhere, True),
            *columns,
        ]
    return rows, columns


def _sums(row: _Margin, frame: _Frame) -> bool:
    """A town called Total is 0 from itself."""
    if not _is_summary(row.label):
        return False
    own = next(own for own in frame.grid.rows() if own.line >= row.at)
    across = Names([text_of(cell) for cell in frame.header.cells]).find(row.label)
    return not across or own.cell(across[0]) not in ("0", "0.0", "0:00", 0.0)


def _is_summary(label: str) -> bool:
    return (
        says_total(label) or loosely(label).rstrip(".:") in _SUMMARIES or says_total(label.partition(" ")[0])
    )


def _square(frame: _Frame, lines: list[int], columns: list[int]) -> Iterator[Row]:
    """Line 0 stands for a row that the table lacks."""
    source, width = frame.grid.rows(), max(len(frame.header.cells), frame.column + 1)
    in_a_run = columns == list(range(columns[0], columns[0] + len(columns)))
    for line in lines:
        row = next(own for own in source if own.line == line) if line else Row(frame.header.line, [])
        if not frame.grid.sheet and any(map(is_amount, row.cells[width:])):
            raise InputError("the row has more cells than the header", line=row.line)
        cells = row.cells[columns[0] : columns[-1] + 1] if in_a_run else list(map(row.cell, columns))
        yield Row(row.line, cells + [""] * (len(columns) - len(cells)))


def _account_for(layout: Layout, rows: list[_Margin], columns: list[_Margin]) -> None:
    """Totals and remarks are noted. Other numbers may belong to a place that lacks a row or a column."""
    if spare := [own.label or f"line {own.at}" for own in rows] + [own.label for own in columns]:
        layout.facts.append(
            Fact("left out", f"rows and columns of the matrix that are no places: {listed(spare, 6)}")
        )
    rows, columns = (
        [own for own in side if own.has_legs and not _is_summary(own.label)] for side in (rows, columns)
    )
    layout.rows_only = [row.label for row in rows if row.label]
    if layout.rows_only and columns:
        cause = f"the matrix has a row {quoted(layout.rows_only[0])} and a column {quoted(columns[0].label)}"
        layout.incomplete = InputError(
            f"{cause}, and each lacks its partner; is one misspelt?", line=rows[0].at
        )
    elif rows or columns:
        side, other = ("row", "column") if rows else ("column", "row")
        labels = listed(own.label or f"line {own.at}" for own in rows or columns)
        layout.doubts_alone.append(f"the {side} {labels} holds numbers but has no {other}, and was left out")


def _atlas(grid: Grid, top: list[Row]) -> Layout | None:
    """A road atlas's chart: a lower triangle with each name on the diagonal."""

    def is_step(row: Row, step: int) -> bool:
        named = (
            width_of(row.cells) == step + 1
            and not is_amount(row.cells[step])
            and row.cells[step] not in BLANKS
        )
        return named and all(map(is_amount, row.cells[:step]))

    start = next((i for i in range(len(top) - 2) if all(is_step(top[i + k], k) for k in range(3))), None)
    if start is None:
        return None

    def body() -> Iterator[Row]:
        return (row for row in grid.rows() if row.line >= top[start].line)

    labels = []
    for step, row in enumerate(body()):
        if not is_step(row, step):
            return None
        labels.append(text_of(row.cells[step]))
    require_places(len(labels), line=top[start].line)

    def rows() -> Iterator[Row]:
        for step, row in enumerate(body()):
            blanks: list[Cell] = [""] * (len(labels) - step)
            yield Row(row.line, row.cells[:step] + blanks)

    return Layout(grid, rows, len(labels), top[start].line, labels, None)
