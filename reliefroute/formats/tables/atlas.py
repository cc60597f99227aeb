"""A road atlas's chart: a lower triangle with each name on the diagonal."""

from collections.abc import Iterator

from reliefcore.limits import require_places
from reliefroute.formats.tables.grid import Grid, Row, text_of
from reliefroute.formats.tables.leg_cells import BLANKS, is_leg
from reliefroute.formats.tables.matrix_layout import Layout, width_of


def find_atlas(grid: Grid, top: list[Row]) -> Layout | None:
    """`top` are the grid's first rows."""
    start = next((i for i in range(len(top) - 2) if all(_is_step(top[i + k], k) for k in range(3))), None)
    if start is None:
        return None

    def steps() -> Iterator[tuple[int, Row]]:
        return enumerate(row for row in grid.rows() if row.line >= top[start].line)

    if not all(_is_step(row, step) for step, row in steps()):
        return None
    labels = [text_of(row.cells[step]) for step, row in steps()]
    require_places(len(labels), line=top[start].line)

    def rows() -> Iterator[Row]:
        for step, row in steps():
            yield Row(row.line, [*row.cells[:step], *[""] * (len(labels) - step)])

    return Layout(grid, rows, len(labels), top[start].line, labels, None)


def _is_step(row: Row, step: int) -> bool:
    if width_of(row.cells) != step + 1:
        return False
    name = row.cells[step]
    return not is_leg(name) and name not in BLANKS and all(map(is_leg, row.cells[:step]))
