"""Finding a matrix by its shape, where labels are missing on one side or both."""

from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import partial
from itertools import islice

from reliefcore.account import Fact
from reliefcore.errors import InputError
from reliefcore.limits import MAX_PLACES, require_places
from reliefroute.formats.tables.grid import HEAD_ROWS, Cell, Grid, Row, text_of
from reliefroute.formats.tables.leg_cells import ABSENT, is_leg
from reliefroute.formats.tables.quantities import is_amount


@dataclass
class Layout:
    """A square of `size` rows and columns that begins on `line`."""

    grid: Grid
    #: The square's rows, each of `size` cells.
    rows: Callable[[], Iterator[Row]]
    size: int
    line: int
    row_labels: list[str] | None
    column_labels: list[str] | None
    corner: str = ""
    #: What lies outside the square. The fields mean what those of Legs do.
    rows_only: list[str] = field(default_factory=list)
    facts: list[Fact] = field(default_factory=list)
    doubts_alone: list[str] = field(default_factory=list)
    incomplete: InputError | None = None


def find_layout(grids: list[Grid], places: int | None) -> Layout:
    """`places` is the size to expect, if it is known. It tells labels that are numbers from travel times."""
    grid = max(grids, key=lambda grid: _numbers_at_top(grid, places), default=None)
    top = [] if grid is None else list(islice(grid.rows(), HEAD_ROWS))
    start = next((i for i, row in enumerate(top) if _holds_times(row)), None)
    if grid is None or start is None:
        raise InputError("found no matrix of travel times")
    margin = min(next(i for i, cell in enumerate(row.cells) if cell != "") for row in top[start:])
    firsts, width = _survey(grid, top[start].line, margin)
    above = top[start - 1] if start and width_of(top[start - 1].cells) - margin >= max(2, width - 1) else None
    if above is None and len(top) > start + 1 and _is_numbered_header(top[start:], firsts, width, places):
        above, start, firsts = top[start], start + 1, firsts[1:]
    size = len(firsts)
    named = sum(cell != "" and not is_leg(cell) for cell in firsts) > size / 2
    labelled = named or width == size + 1
    if width - labelled != size and not (size == places and width - labelled < size):
        raise InputError(
            f"the matrix must be square, but has {size:,} row(s) of {width - labelled} time(s)",
            line=top[start].line,
        )
    require_places(size, line=top[start].line)
    row_labels = [text_of(cell) for cell in firsts] if labelled else None
    rows = partial(_square, grid, top[start].line, margin + labelled, size)
    corner = (
        text_of(above.cell(margin)) if above and labelled and width_of(above.cells) - margin > size else ""
    )
    return Layout(grid, rows, size, top[start].line, row_labels, _labels(above, size), corner)


def _square(grid: Grid, first_line: int, column: int, size: int) -> Iterator[Row]:
    end = column + size
    for line, cells in grid.rows():
        if line >= first_line:
            if (width := width_of(cells)) > end:
                raise InputError(f"the row has {width - column} times, not {size}", line=line)
            yield Row(line, cells[column:end] + [ABSENT] * min(end - len(cells), size))


def _numbers_at_top(grid: Grid, places: int | None) -> tuple[bool, int]:
    """The right separator cuts out the most numbers. Among sheets, the right one has rows long enough."""
    counts = []
    try:
        for row in islice(grid.rows(), 12):
            counts.append(sum(map(is_leg, row.cells[:MAX_PLACES])))
    except InputError:  # perhaps only because this is the wrong separator; if not, it is raised again
        pass
    return bool(grid.sheet) and max(counts, default=0) >= (places or 0), sum(counts)


def _holds_times(row: Row) -> bool:
    """Apart from a label and a mark on the diagonal, the row is mostly numbers, or is a triangle's tip."""
    filled = [cell for cell in row.cells[:200] if cell != ""]
    if filled in (["0"], [0.0], ["0:00"]):
        return True
    found = sum(map(is_leg, filled))
    if found and len(filled) == 2 and not any(map(is_amount, filled)):  # such as "Status:, closed"
        return False
    return found > 0 and found >= (len(filled) - 1) / 2 and (len(filled) > 1 or len(row.cells) > 1)


def _survey(grid: Grid, first_line: int, margin: int) -> tuple[list[Cell], int]:
    """The first cell of each row, and the usual number of cells in one."""
    firsts, widths = [], Counter[int]()
    for row in grid.rows():
        if row.line >= first_line:
            firsts.append(row.cell(margin))
            widths[width := width_of(row.cells) - margin] += 1
            if width > MAX_PLACES + 1:  # many rows alone are no sign of many places
                require_places(width - 1, line=row.line)
    return firsts, max(widths, key=lambda width: (widths[width], width))


def _is_numbered_header(rows: list[Row], firsts: list[Cell], width: int, places: int | None) -> bool:
    if len(firsts) == places:
        return False
    top = [text_of(cell) for cell in rows[0].cells if cell != ""][-(len(firsts) - 1) :]
    if len(set(top)) < len(firsts) - 1:
        return False
    if len(firsts) == width + 1:
        return True
    has_diagonal = "" not in rows[1].cells[-width : width_of(rows[1].cells)][:2]
    is_corner = not is_amount(firsts[0]) or width_of(rows[0].cells) < width_of(rows[1].cells)
    return is_corner and has_diagonal and set(top) == set(map(text_of, firsts[1:]))


def _labels(row: Row | None, size: int) -> list[str] | None:
    if row is None:
        return None
    labels = [text_of(cell) for cell in row.cells[: width_of(row.cells)]][-size:]
    if len(labels) < size or "" in labels:
        raise InputError(f"the matrix has {size} columns, but not as many labels", line=row.line)
    return labels


def width_of(cells: list[Cell]) -> int:
    width = len(cells)
    while width and cells[width - 1] == "":
        width -= 1
    return width
