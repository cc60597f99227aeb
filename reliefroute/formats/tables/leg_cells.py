"""From the cells of a matrix or of a list of pairs to numbers in one unit."""

from collections.abc import Callable, Iterable, Sequence
from itertools import chain, islice

import numpy as np

from reliefcore.account import Fact
from reliefcore.arrays import Floats
from reliefroute.formats.choices import Choices
from reliefroute.formats.legs import UNREADABLE, Legs
from reliefroute.formats.source import quoted
from reliefroute.formats.tables import numbers
from reliefroute.formats.tables.grid import Cell, Grid, Row, text_of
from reliefroute.formats.tables.quantities import is_amount, parse_quantity
from reliefroute.formats.units import KILOMETRES, SECONDS, measure_in, measure_of, unit_in

#: What people and programs put where there is no number.
BLANKS = frozenset(["", "-", "–", "—", "x", "X", "null", "NULL", "NA", "n/a", "N/A", "None"])
#: What says outright that there is no road, in lower case.
_NO_ROAD = frozenset(
    ["inf", "+inf", "infinity", "∞", "no road", "no route", "closed", "impassable", "unreachable"]
)
_SAMPLE = 20_000


class _Absent(str):
    """An empty cell that the file does not even have, because its row ends before it."""


ABSENT = _Absent()


def is_leg(cell: Cell) -> bool:
    """An amount, or what a program writes for no road."""
    return is_amount(cell) or cell in ("null", "NULL", "NA") or str(cell).lower() in _NO_ROAD


def is_nothing(cell: Cell) -> bool:
    """What a diagonal holds: a blank, Inf, or 0 in any notation."""
    return cell in BLANKS or (is_leg(cell) and not set(text_of(cell)) & set("123456789"))


class LegCells:
    """One decimal mark and one unit for all of a table's legs."""

    def __init__(
        self, rows: Callable[[], Iterable[Row]], grid: Grid, titles: list[str], choices: Choices
    ) -> None:
        """`titles` may name the unit. The nearest comes first: a heading, a title, a sheet's name."""
        self.warnings: list[str] = []
        self._mark = choices.mark or self._find_mark(rows(), grid)
        self.unit = choices.units.get("legs") or next(filter(None, map(unit_in, titles)), "")
        self.measure = measure_of(self.unit) or next(filter(None, map(measure_in, titles)), "")
        self._short_clock, self._scale = self.unit == "s", 1.0
        self._follow_cells(list(islice(chain.from_iterable(row.cells for row in rows()), _SAMPLE)))

    def values(self, cells: Sequence[Cell]) -> Floats:
        values = numbers.parse_all(cells, self._mark)
        values *= self._scale
        for index in np.flatnonzero(np.isnan(values)).tolist():
            if (cell := cells[index]) not in BLANKS:
                values[index] = self._with_unit(str(cell))
        return values

    def why_not(self, cell: Cell) -> str:
        if cell in BLANKS:
            return f"is {cell or 'empty'}"
        if isinstance(cell, str) and parse_quantity(cell) is not None:
            return f"is {quoted(cell)}, which does not go with the other legs; --unit legs= names their unit"
        return numbers.why_not(cell, self._mark)

    def describe(self, legs: Legs) -> Legs:
        legs.unit, legs.measure, legs.may_mirror = self.unit, self.measure, True
        legs.warnings += self.warnings
        if self.unit:
            legs.facts.append(Fact("units", f"the matrix is in {self.unit}"))
        return legs

    def _with_unit(self, cell: str) -> float:
        if cell.lower() in _NO_ROAD:
            return np.inf
        quantity = parse_quantity(cell, self._mark, self._short_clock)
        if quantity is None or not self.unit or quantity.measure not in ("m", self.measure):
            return UNREADABLE
        if self.measure == "time":
            return quantity.amount * (60 / SECONDS[self.unit])
        return quantity.amount / (1000 if quantity.measure == "m" else 1) / KILOMETRES[self.unit]

    def _follow_cells(self, sample: list[Cell]) -> None:
        """Cells with units of their own make all legs minutes, or kilometres."""
        quantities = (
            parse_quantity(cell) for cell in set(sample) if isinstance(cell, str) and cell[:1].isalnum()
        )
        measures = {quantity.measure for quantity in quantities if quantity is not None}
        if not measures:
            return
        stated = self.unit
        self.measure = (
            "time" if "time" in measures or (measures == {"m"} and self.measure == "time") else "distance"
        )
        self.unit, sizes = ("min", SECONDS) if self.measure == "time" else ("km", KILOMETRES)
        if stated in sizes:
            self._scale = sizes[stated] / sizes[self.unit]
        elif plain := next((cell for cell in sample if numbers.parse(cell, self._mark)), None):
            self.warnings.append(
                f"some legs have a unit and {quoted(text_of(plain))} has none; it was read as {self.unit}"
            )
        elif measures == {"m"} and self.measure == "distance":
            self.warnings.append("legs such as 45m were taken for metres; --unit legs=min makes them minutes")

    def _find_mark(self, rows: Iterable[Row], grid: Grid) -> str:
        doubtful: list[tuple[int, Cell]] = []
        for line, cells in rows:
            texts = [cell for cell in cells if isinstance(cell, str)] if grid.sheet else cells
            joined = "\n".join(texts)  # type: ignore[arg-type]
            if "." in joined or "," in joined:
                if not numbers.all_two_ways(joined) and (mark := numbers.mark_shown(texts)):
                    return mark
                doubtful += [(line, cell) for cell in texts] if len(doubtful) < 10_000 else []
        mark, self.warnings = numbers.mark_by_default(doubtful, grid.separator)
        return mark
