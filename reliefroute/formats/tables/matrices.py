"""Travel times from a table: row i, column j is the leg from i to j."""

from collections.abc import Sequence

import numpy as np

from reliefcore.arrays import Floats
from reliefcore.errors import InputError
from reliefcore.limits import MAX_NUMBER
from reliefroute.formats.draft import Draft
from reliefroute.formats.names import Names
from reliefroute.formats.source import quoted
from reliefroute.formats.tables import numbers
from reliefroute.formats.tables.grid import Cell
from reliefroute.formats.tables.matrix_layout import Layout


def table_times(layout: Layout, draft: Draft, mark: str | None) -> Floats:
    """The legs between the draft's places. Labels are matched by name, and may cover other places too."""
    names = draft.names
    rows = _positions(layout.row_labels or layout.column_labels, names, layout.size, "row")
    columns = _positions(layout.column_labels or layout.row_labels, names, layout.size, "column")
    in_order = list(range(len(names)))
    origins, wanted = dict(zip(rows or in_order, in_order, strict=True)), columns or in_order
    mark = mark or _mark(layout, draft.warnings)
    times = np.empty((len(names), len(names)))
    for position, (line, cells) in enumerate(layout.rows()):
        if position in origins:
            chosen = cells if wanted == in_order and len(cells) == len(names) else [cells[j] for j in wanted]
            times[origins[position]] = legs_from(origins[position], chosen, names, mark, line)
    how = "by name" if rows or columns else "in order"
    draft.notes.append(f"travel times run from row to column, and are matched to the places {how}")
    return times


def legs_from(
    origin: int, cells: list[Cell] | list[str], names: list[str], mark: str, line: int | None
) -> Floats:
    """One row of a matrix. Whatever stands on the diagonal counts as 0."""
    legs = numbers.parse_all([*cells[:origin], "0", *cells[origin + 1 :]], mark)
    usable = (legs >= 0) & (legs <= MAX_NUMBER)
    if usable.all():
        return legs
    bad = int(usable.argmin())
    if cells[bad] in ("", "null"):
        fault = f"is {cells[bad] or 'empty'}; where there is no road, give a long time instead"
    elif np.isnan(legs[bad]):
        fault = numbers.why_not(cells[bad], mark)
    else:
        fault = f"must be from 0 to {MAX_NUMBER:g}, got {legs[bad]:g}"
    raise InputError(f"the time from {quoted(names[origin])} to {quoted(names[bad])} {fault}", line=line)


def require_size(size: int, places: int) -> None:
    if size != places:
        raise InputError(
            f"the matrix is for {size} places and has no labels to match, but {places} are listed"
        )


def _positions(labels: Sequence[str] | None, names: list[str], size: int, side: str) -> list[int] | None:
    """For each place, its row or column. None means that they are in the same order."""
    if labels is None:
        require_size(size, len(names))
        return None
    index = Names(labels)
    matches = [index.find(name) for name in names]
    counting = [[str(first + i) for i in range(len(names))] for first in (0, 1)]
    if not all(matches) and list(labels) in counting:  # what pandas and R write when there are no labels
        return None
    taken: set[int] = set()
    for name, found in zip(names, matches, strict=True):
        if not found:
            spare = sorted(set(range(size)).difference(*matches))
            hint = f"; unmatched: {', '.join(quoted(labels[i]) for i in spare[:3])}" if spare else ""
            raise InputError(f"the matrix has no {side} labelled {quoted(name)}{hint}")
        if len(found) > 1 or found[0] in taken:
            raise InputError(
                f"the name {quoted(name)} is used twice, so the matrix cannot be matched by name"
            )
        taken.add(found[0])
    return [found[0] for found in matches]


def _mark(layout: Layout, warnings: list[str]) -> str:
    """One decimal mark for the whole matrix."""
    doubtful: list[tuple[int, Cell]] = []
    for line, cells in layout.rows():
        texts = [cell for cell in cells if isinstance(cell, str)] if layout.grid.sheet else cells
        joined = "\n".join(texts)  # type: ignore[arg-type]
        if "." in joined or "," in joined:
            if not numbers.all_two_ways(joined) and (mark := numbers.mark_shown(texts)):
                return mark
            doubtful += [(line, cell) for cell in texts] if len(doubtful) < 10_000 else []
    mark, doubts = numbers.mark_by_default(doubtful, layout.grid.separator)
    warnings += doubts
    return mark
