"""A table with a header and a row for each thing, such as a fleet or the links of a road network."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from itertools import islice

from reliefcore.errors import InputError
from reliefroute.formats.source import listed, quoted
from reliefroute.formats.tables.grid import HEAD_ROWS, Cell, Grid, Row, is_failure, says_total, text_of
from reliefroute.formats.tables.headings import is_tag, is_unit
from reliefroute.formats.tables.quantities import is_amount

_WIDEST = 200

#: From a row's texts to the columns that fit each role. It is empty if the row is no header.
Recogniser = Callable[[list[str]], dict[str, list[int]]]


@dataclass
class Listing:
    grid: Grid
    line: int
    headings: list[str]
    columns: dict[str, list[int]]
    rows: list[Row]

    def column(self, role: str) -> int | None:
        """The one column that has this role, if any does."""
        found = self.columns.get(role, [])
        if len(found) > 1:
            both = listed(self.headings[column] for column in found[:2])
            raise InputError(f"the columns {both} both give the {role}; keep one", line=self.line)
        return found[0] if found else None

    def cell(self, row: Row, role: str) -> Cell:
        return "" if (column := self.column(role)) is None else row.cell(column)

    def spare(self) -> list[int]:
        """The columns that have no role, and hold something."""
        used = {column for found in self.columns.values() for column in found}
        others = (column for column in range(len(self.headings)) if column not in used)
        return [column for column in others if any(row.cell(column) != "" for row in self.rows)]


def find_listing(grids: list[Grid], recognise: Recogniser) -> Listing | None:
    """The first row with the most roles is the header. A title, remarks and totals are left out."""
    best: tuple[tuple[bool, int], Grid, Row] | None = None
    for grid in grids:
        with suppress(InputError):  # the wrong separator; a real fault comes up again below
            for row in islice(grid.rows(), HEAD_ROWS):
                roles = len(recognise(list(map(text_of, row.cells[:_WIDEST]))))
                rank = (grid.separator != " " and roles > 1, roles)
                if roles and not any(map(is_amount, row.cells)) and (best is None or rank > best[0]):
                    best = rank, grid, row
    if best is None:
        return None
    _, grid, header = best
    headings = list(map(text_of, header.cells[:_WIDEST]))
    rows = [row for row in grid.rows() if row.line > header.line and row.cells != header.cells]
    if rows and all(is_unit(text_of(cell)) for cell in rows[0].cells) and rows[0].cell(0) == "":
        units = rows.pop(0)
        headings = [f"{own} {text_of(units.cell(i))}".strip() for i, own in enumerate(headings)]
    rows = [row for row in rows if not _is_remark(row)]
    if len(rows) > 1 and says_total(rows[-1].cells[0]):
        rows.pop()
    if not rows:
        raise InputError("the table has a header and no rows", line=header.line)
    for row in rows:
        _require_fit(row, len(headings), grid)
    return Listing(grid, header.line, headings, recognise(headings), rows)


def _is_remark(row: Row) -> bool:
    filled = [text_of(cell) for cell in row.cells if cell != ""]
    if any(map(is_amount, row.cells)) or is_failure(row.cells[0]):
        return False
    if len(filled) == 1 and filled[0].startswith("#"):
        return True
    return all(map(is_tag, filled)) or filled[0].lower().startswith(("# ", "note:", "notes:", "source:"))


def _require_fit(row: Row, width: int, grid: Grid) -> None:
    """Between spaces there are no empty cells, so a short row has lost one that cannot be placed."""
    too_long = any(cell != "" for cell in row.cells[width:]) and not grid.sheet
    if too_long or (grid.separator == " " and len(row.cells) < width):
        raise InputError(
            f"the row has {len(row.cells)} cells and the header {width}; "
            f"put quotation marks around a name or number that contains {quoted(grid.separator)}",
            line=row.line,
        )
