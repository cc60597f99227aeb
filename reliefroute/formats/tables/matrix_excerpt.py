"""Cutting the rows and columns of known places out of a table that also holds totals or remarks."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import islice

from reliefcore.errors import InputError
from reliefroute.formats.names import Names
from reliefroute.formats.tables.grid import HEAD_ROWS, Grid, Row, text_of
from reliefroute.formats.tables.matrix_layout import Layout
from reliefroute.formats.tables.numbers import is_number


def excerpt(grids: list[Grid], names: list[str]) -> Layout | None:
    """The places' own square, if each name heads one column and labels one row."""
    if all(map(is_number, names)):  # they could not be told from travel times
        return None
    for grid in grids:
        with suppress(InputError):  # the wrong separator; a real fault comes up again without the excerpt
            for header in islice(grid.rows(), HEAD_ROWS):
                if len(header.cells) > len(names) and (columns := _each_once(header.cells, names)):
                    return _below(grid, header, columns, names)
                if sum(map(is_number, header.cells[:50])) > 25:
                    break
    return None


def _below(grid: Grid, header: Row, columns: list[int], names: list[str]) -> Layout | None:
    spare = sorted(set(range(len(header.cells))) - set(columns))
    spare = [*spare[:2], spare[-1]]  # labels stand at an edge, or just inside a column of row numbers
    body = [(row.line, [row.cell(i) for i in spare]) for row in grid.rows() if row.line > header.line]
    for choice in range(len(spare)):
        if found := _each_once([cells[choice] for _, cells in body], names):
            labels = {body[position][0]: name for position, name in zip(found, names, strict=True)}
            break
    else:
        return None

    def rows() -> Iterator[Row]:
        for row in grid.rows():
            if row.line in labels:
                if not grid.sheet and any(row.cells[len(header.cells) :]):
                    raise InputError("the row has more cells than the header", line=row.line)
                yield Row(row.line, list(map(row.cell, columns)))

    row_labels = [labels[line] for line in sorted(labels)]
    return Layout(replace(grid, rows=rows), len(names), header.line, 0, row_labels, names)


def _each_once(cells: list[str | float], names: list[str]) -> list[int] | None:
    index = Names([text_of(cell) for cell in cells])
    found = [index.find(name) for name in names]
    positions = [matches[0] for matches in found if len(matches) == 1]
    return positions if len(set(positions)) == len(names) else None
