"""Legs from a matrix in a table: row i, column j is the leg from i to j."""

import re
from collections.abc import Iterable
from itertools import islice, takewhile

import numpy as np

from reliefcore.account import Fact
from reliefcore.arrays import Floats
from reliefcore.errors import InputError
from reliefroute.formats.choices import Choices
from reliefroute.formats.legs import Legs
from reliefroute.formats.source import quoted
from reliefroute.formats.tables.grid import Grid, says_total, text_of
from reliefroute.formats.tables.leg_cells import ABSENT, LegCells, is_nothing
from reliefroute.formats.tables.matrix_labels import find_labelled
from reliefroute.formats.tables.matrix_layout import Layout, find_layout
from reliefroute.formats.tables.quantities import is_amount

_TO_FROM = re.compile(r"(to|destinations?)\s*\\\s*(from|origins?)", re.IGNORECASE)


class NoMatrix(InputError):
    """Nothing shows that the table is a matrix, so the fault may lie in taking it for one."""


def matrix_legs(grids: list[Grid], names: list[str] | None, choices: Choices) -> Legs:
    """`names` are the places, if they are listed elsewhere."""
    layout = find_labelled(grids, names) or _by_shape(grids, names)
    cells = LegCells(layout.rows, layout.grid, _titles(layout), choices)
    values, cut_short = np.empty((layout.size, layout.size)), {}
    for position, row in enumerate(layout.rows()):
        values[position] = cells.values(row.cells)
        if not layout.grid.sheet and row.cells[-1 - (position == layout.size - 1)] is ABSENT:
            cut_short[position] = row.line

    def explain(row: int, column: int) -> tuple[str, int]:
        line, own = next(islice(layout.rows(), row, None))
        return cells.why_not(own[column]), line

    labels = layout.row_labels or layout.column_labels
    legs = Legs(
        values,
        explain,
        labels=[labels] if labels else [],
        column_labels=layout.column_labels,
        heading=layout.corner,
        rows_only=layout.rows_only,
        facts=[
            Fact("rows", f"the matrix has {layout.size:,} rows and columns, from line {layout.line}"),
            *layout.facts,
        ],
        doubts_alone=layout.doubts_alone,
        incomplete=layout.incomplete,
        cut_short=cut_short,
    )
    if layout.column_labels in (None, labels):
        legs.warnings += _doubt_diagonal(layout, values)
    if _TO_FROM.match(layout.corner) and (values > values.T).any():
        legs.warnings.append(
            f"the corner says {quoted(layout.corner)}, but each leg was read from its row to its column"
        )
    return cells.describe(legs)


def _doubt_diagonal(layout: Layout, values: Floats) -> list[str]:
    """A diagonal of 9999s is a custom. A few numbers among its zeros mean that their rows have slipped."""
    slipped = np.flatnonzero(values.diagonal() > 0)
    if not 0 < len(slipped) < layout.size / 2:
        return []
    line, own = next(islice(layout.rows(), slipped[0], None))
    cell = quoted(text_of(own[slipped[0]]))
    return [f"line {line} of the matrix has {cell} on the diagonal; have its cells slipped?"]


def _by_shape(grids: list[Grid], names: list[str] | None) -> Layout:
    """Alone, only a diagonal of zeros tells a matrix from, say, three places of three numbers."""
    if names is not None:
        return find_layout(grids, len(names))
    try:
        layout = find_layout(grids, None)
        diagonal = (cells[i] for i, (_, cells) in enumerate(islice(layout.rows(), 20)))
        if not all(map(is_nothing, diagonal)):
            raise InputError("its diagonal is not 0", line=layout.line)
    except InputError as fault:
        raise NoMatrix(fault.cause, line=fault.line) from None
    return layout


def _titles(layout: Layout) -> list[str]:
    """The corner, then what stands above the matrix from the nearest line up, then the sheet's name."""
    above = takewhile(lambda row: row.line < layout.line, layout.grid.rows())
    labels = set(layout.column_labels or ())
    lines = [_words_of(text_of(cell) for cell in row.cells if text_of(cell) not in labels) for row in above]
    return [layout.corner, *reversed(lines), layout.grid.sheet]


def _words_of(texts: Iterable[str]) -> str:
    return " ".join(text for text in texts if text and not is_amount(text) and not says_total(text))
