"""Finding a matrix by its labels, which run both along a row and down a column.

The labels say where each leg is, so the table may also hold totals, remarks and empty cells.
"""

from collections.abc import Iterator
from contextlib import suppress
from functools import partial
from itertools import islice
from typing import NamedTuple

from reliefcore.account import Fact
from reliefcore.errors import InputError
from reliefcore.limits import MAX_PLACES, require_places
from reliefroute.formats.legs import used_twice
from reliefroute.formats.names import Names, loosely
from reliefroute.formats.source import listed, quoted
from reliefroute.formats.tables.atlas import find_atlas
from reliefroute.formats.tables.grid import HEAD_ROWS, Cell, Grid, Row, says_total, text_of
from reliefroute.formats.tables.leg_cells import ABSENT, BLANKS, is_leg
from reliefroute.formats.tables.matrix_frames import Frame, find_frames
from reliefroute.formats.tables.matrix_layout import Layout, width_of
from reliefroute.formats.tables.quantities import is_amount

_SUMMARIES = {
    *("average", "avg", "mean", "min", "max", "minimum", "maximum", "mittelwert", "moyenne", "promedio"),
}


#: Beyond the end of any row.
_NOWHERE = 2 * MAX_PLACES + 1


class _Margin(NamedTuple):
    """One row or column of the table."""

    label: str
    at: int
    has_legs: bool


def find_labelled(grids: list[Grid], names: list[str] | None) -> Layout | None:
    frames: list[Frame] = []
    for grid in grids:
        with suppress(InputError):  # the wrong separator; a real fault comes up again without labels
            top = list(islice(grid.rows(), HEAD_ROWS + 20))
            frames += find_frames(grid, top)
            if not frames and (atlas := find_atlas(grid, top)):
                return atlas
    return _layout(max(frames, key=lambda frame: frame.shared), names) if frames else None


def _layout(frame: Frame, names: list[str] | None) -> Layout:
    rows, columns = _with_missing_corner(*_margins(frame))
    in_columns, wanted = Names([column.label for column in columns]), Names(names or [])
    labels = [row.label for row in rows if row.label and in_columns.find(row.label)]
    labels = [label for label in labels if wanted.find(label) or not _sums_up(label, rows, frame)]
    if len(labels) > MAX_PLACES and names is not None:
        labels = [label for label in labels if wanted.find(label)]
    require_places(len(labels), line=frame.header.line)
    kept = Names(labels)
    lines = [row.at for row in rows if kept.find(row.label)]
    across = [column for column in columns if kept.find(column.label)]
    if not len(labels) == len(lines) == len(across):
        uneven = (label for label in labels if len(kept.find(label)) != len(in_columns.find(label)))
        raise used_twice(next(uneven, labels[0]))
    square = partial(_square, frame, lines, [column.at for column in across])
    corner, column_labels = text_of(frame.header.cell(frame.column)), [column.label for column in across]
    layout = Layout(frame.grid, square, len(labels), min(filter(None, lines)), labels, column_labels, corner)
    _account_for(layout, *([own for own in side if not kept.find(own.label)] for side in (rows, columns)))
    return layout


def _margins(frame: Frame) -> tuple[list[_Margin], list[_Margin]]:
    """Rows are known by their lines."""
    rows: list[_Margin] = []
    sample: list[Row] = []
    for row in frame.grid.rows():
        if row.line > frame.header.line and row.cells != frame.header.cells:
            others = (cell for column, cell in enumerate(row.cells) if column != frame.column)
            rows.append(_Margin(text_of(row.cell(frame.column)), row.line, any(map(is_leg, others))))
            sample += [row] if len(sample) < 20 else []
    columns = []
    for column, cell in enumerate(frame.header.cells):
        if column != frame.column and cell != "":
            numbers_rows = column < frame.column < width_of(frame.header.cells) - 1  # left of the labels
            has_legs = not numbers_rows and any(is_amount(row.cell(column)) for row in sample)
            columns.append(_Margin(text_of(cell), column, has_legs))
    return rows, columns


def _with_missing_corner(rows: list[_Margin], columns: list[_Margin]) -> tuple[list[_Margin], list[_Margin]]:
    """A triangle without its diagonal may lack one place's row and another's column, which would be empty."""
    down = [row.label for row in rows if row.has_legs]
    across = [column.label for column in columns]
    if len(down) != len(across) or len(down) < 2 or {row.label for row in rows} >= set(across):
        return rows, columns
    if across[1:] == down[:-1]:
        row, column = _Margin(across[0], 0, True), _Margin(down[-1], _NOWHERE, True)
        return [row, *rows], [*columns, column]
    if across[:-1] == down[1:]:
        row, column = _Margin(across[-1], 0, True), _Margin(down[0], _NOWHERE, True)
        return [*rows, row], [column, *columns]
    return rows, columns


def _sums_up(label: str, rows: list[_Margin], frame: Frame) -> bool:
    """A town called Total or Max is as far from itself as the first place is."""
    if not _is_summary(label):
        return False
    heads = Names([text_of(cell) for cell in frame.header.cells])

    def diagonal(own: _Margin) -> Cell:
        row = next(row for row in frame.grid.rows() if row.line >= own.at)
        return row.cell(heads.find(own.label)[-1]) if heads.find(own.label) else ""

    first = next((row for row in rows if heads.find(row.label) and not _is_summary(row.label)), rows[0])
    own = diagonal(next(row for row in rows if row.label == label))
    return own != diagonal(first) or (own in BLANKS and says_total(label))


def _is_summary(label: str) -> bool:
    return (
        says_total(label) or loosely(label).rstrip(".:") in _SUMMARIES or says_total(label.partition(" ")[0])
    )


def _square(frame: Frame, lines: list[int], columns: list[int]) -> Iterator[Row]:
    """Line 0 stands for a row that the table lacks."""
    source, width = frame.grid.rows(), max(len(frame.header.cells), frame.column + 1)
    in_a_run = columns == list(range(columns[0], columns[0] + len(columns)))
    for line in lines:
        row = next(own for own in source if own.line == line) if line else Row(frame.header.line, [])
        beyond = [cell for cell in row.cells[width:] if cell != ""]  # a remark, or a row pushed to the right
        if not frame.grid.sheet and beyond and (max(columns) < width - 1 or any(map(is_leg, beyond))):
            raise InputError("the row has more cells than the header", line=row.line)
        cells = row.cells[columns[0] : columns[-1] + 1] if in_a_run else list(map(row.cell, columns))
        yield Row(row.line, cells + [ABSENT if line else ""] * (len(columns) - len(cells)))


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
