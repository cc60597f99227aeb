"""A table as rows of cells, whatever file it came from."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import NamedTuple, TypeAlias

from reliefroute.formats.names import tidy

#: A workbook's numbers arrive as numbers. Every other cell is text, and an empty one is "".
Cell: TypeAlias = str | float

#: A header may stand below a title and some notes, but no lower than this.
HEAD_ROWS = 50


class Row(NamedTuple):
    line: int
    cells: list[Cell]

    def cell(self, column: int) -> Cell:
        return self.cells[column] if column < len(self.cells) else ""


@dataclass(frozen=True)
class Grid:
    """One way to see a file as a table: a workbook's sheet, or text cut at one separator."""

    #: Starts again from the top at each call, and leaves out empty rows.
    rows: Callable[[], Iterator[Row]]
    separator: str = ""
    sheet: str = ""


def text_of(cell: Cell) -> str:
    """A cell as a name or a heading: 7 rather than 7.0."""
    return f"{cell:.15g}" if isinstance(cell, float) else tidy(cell)
