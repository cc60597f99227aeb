"""A table as rows of cells, whatever file it came from."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import NamedTuple, TypeAlias

from reliefroute.formats.names import loosely, tidy

#: A workbook's numbers arrive as numbers. Every other cell is text, and an empty one is "".
Cell: TypeAlias = str | float

#: A header may stand below a title and some notes, but no lower than this.
HEAD_ROWS = 50

#: The cell of a formula whose value the workbook does not hold.
UNSAVED = "=(formula)"

_ERROR_VALUE = re.compile(
    r"#(N/?A|N/D|NV|N/B|YOK|NULL!|NUM!|ZAHL!|BEZUG!|(NAME|NOM)\?|¿NOMBRE\?|¡?(REF|VAL\w+|WERT|DIV/0)!"
    r"|SPILL!|CALC!|ERROR!)|Err:5\d\d"
)
_TOTALS = {
    *("total", "totals", "grand total", "sum", "summe", "gesamt", "toplam", "totale", "totaux", "somme"),
    *("suma", "row total", "column total", "total general", "gesamtergebnis"),
}


class Row(NamedTuple):
    line: int
    cells: list[Cell]

    def cell(self, column: int) -> Cell:
        return self.cells[column] if column < len(self.cells) else ""


@dataclass(frozen=True)
class Grid:
    """One way to see a file as a table: a workbook's sheet, text cut at one separator, or a map's points."""

    #: Starts again from the top at each call, and leaves out empty rows.
    rows: Callable[[], Iterator[Row]]
    separator: str = ""
    sheet: str = ""
    #: The lines of the rows that the file's own program does not show.
    hidden: Callable[[], set[int]] = set
    #: Doubts about the table as a whole, known only once its rows are.
    doubts: Callable[[], list[str]] = list


def text_of(cell: Cell) -> str:
    """A cell as a name or a heading: 7 rather than 7.0."""
    return f"{cell:.15g}" if isinstance(cell, float) else tidy(cell)


def is_failure(cell: Cell) -> bool:
    """Whether a spreadsheet failed to compute the cell, as with #N/A."""
    return isinstance(cell, str) and (cell == UNSAVED or _ERROR_VALUE.fullmatch(cell) is not None)


def says_total(cell: Cell) -> bool:
    return loosely(text_of(cell)).rstrip(":") in _TOTALS
