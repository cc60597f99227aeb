"""Finding the row and the column of a table that hold the same labels, and so frame a matrix."""

from collections.abc import Iterator
from typing import NamedTuple

from reliefcore.limits import MAX_PLACES
from reliefroute.formats.names import Names
from reliefroute.formats.tables.grid import HEAD_ROWS, Grid, Row, text_of
from reliefroute.formats.tables.leg_cells import BLANKS, is_leg
from reliefroute.formats.tables.matrix_layout import width_of
from reliefroute.formats.tables.numbers import is_number
from reliefroute.formats.tables.quantities import is_amount


class Frame(NamedTuple):
    """A row of labels, a column of labels, and how many of those in the sample they share."""

    shared: int
    grid: Grid
    header: Row
    column: int


def find_frames(grid: Grid, top: list[Row]) -> Iterator[Frame]:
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
                yield Frame(len(shared), grid, header, column)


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
    if not all(is_leg(label) or label in BLANKS for label in shared):
        return True
    corner = header.cell(column)
    if column != margin or is_amount(corner) or not all(map(is_number, shared)):
        return False
    inner = [row.cell(column + 1 + j) in (*BLANKS, corner) for row in body[:2] for j in range(2)]
    marks_diagonal = corner in BLANKS or corner == body[0].cell(column + 1)
    return not (marks_diagonal and inner == [True, False, False, True])
