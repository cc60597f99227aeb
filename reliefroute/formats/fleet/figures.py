"""The figures of a fleet table, in the units of the demands and of the legs."""

import re

from reliefcore.arrays import Floats
from reliefcore.errors import InputError
from reliefcore.limits import MAX_NUMBER
from reliefroute.formats.choices import Choices
from reliefroute.formats.draft import Draft
from reliefroute.formats.loads import load_factor, load_unit_in
from reliefroute.formats.names import loosely, words
from reliefroute.formats.source import quoted
from reliefroute.formats.tables import numbers
from reliefroute.formats.tables.flags import NO_LIMIT
from reliefroute.formats.tables.grid import Cell, Row, text_of
from reliefroute.formats.tables.listing import Listing
from reliefroute.formats.tables.quantities import parse_quantity
from reliefroute.formats.tables.window_cells import is_range
from reliefroute.formats.timing import doubt_bare_duration, seconds_per_unit
from reliefroute.formats.units import KILOMETRES, SECONDS, symbol, unit_in

_FIGURES = ("count", "capacity", "max_stops", "max_duration", "fixed_cost", "unit_cost")
_WITH_UNIT = re.compile(r"([0-9][0-9., ]{0,30}?)\s*([^\W\d]\w*)\.?")
_CURRENCY = re.compile(r"[$€£₺₹¥]")


class Figures:
    """Each method reads one role's cell of a row. An empty one gives None."""

    def __init__(self, table: Listing, draft: Draft, times: Floats, choices: Choices) -> None:
        self._table, self._draft, self._times, self._speed = table, draft, times, choices.speed
        cells = [(row.line, table.cell(row, role)) for row in table.rows for role in _FIGURES]
        if len(signs := {sign for _, cell in cells for sign in _CURRENCY.findall(str(cell))}) > 1:
            raise InputError(
                f"the costs are in several currencies, {' and '.join(sorted(signs))}", line=table.line
            )
        cells = [(line, _split(cell)[0]) for line, cell in cells]
        # Costs such as 1.5 show the mark. "1,500" and "1.500" alone are settled as in a table of places.
        mark = choices.mark or numbers.mark_shown(cell for _, cell in cells)
        if mark is None:
            mark, doubts = numbers.mark_by_default(cells, table.grid.separator)
            draft.warnings += doubts
        self._mark = mark

    def whole(self, row: Row, role: str, least: int) -> int | None:
        value = self._number(row, role, self._table.cell(row, role))
        if value is not None and not (value.is_integer() and value >= least):
            raise self._fault(row, role, f"must be a whole number of at least {least}, got {value:g}")
        return None if value is None else int(value)

    def capacity(self, row: Row) -> float | None:
        cell, suffix = _split(self._table.cell(row, "capacity"))
        if suffix and not load_unit_in(suffix):
            cell = self._table.cell(row, "capacity")
        value, unit = self._number(row, "capacity", cell), load_unit_in(suffix or self._heading("capacity"))
        wanted = self._draft.load_unit
        if value is None or not unit:
            if value is not None and wanted:
                self._draft.note(
                    "units", f"the capacities are taken to be in the unit of the demands, {wanted}"
                )
            return value
        if not wanted:
            self._draft.warnings.append(
                f"the capacities are in {unit}, and the demands were taken to be so too; "
                f"a heading such as 'demand ({unit})' confirms it"
            )
            self._draft.load_unit = unit
            return value
        if (factor := load_factor(unit, wanted)) is None:
            raise self._fault(row, "capacity", f"is in {unit}, but the demands are in {wanted}")
        if factor != 1:
            self._draft.note("units", f"the capacities are converted to the unit of the demands, {wanted}")
        return float(f"{value * factor:.15g}")

    def max_duration(self, row: Row) -> float | None:
        cell, unit = self._table.cell(row, "max_duration"), unit_in(self._heading("max_duration"))
        if is_range(cell):
            raise self._fault(
                row,
                "max_duration",
                f"is {quoted(cell)}, but hours for each type of vehicle are not supported; give its length, "
                "and let a window at the depot say when the vehicles leave",
            )
        quantity = parse_quantity(cell, self._mark, unit == "s") if isinstance(cell, str) else None
        if quantity is not None and quantity.measure != "distance":
            value, unit, in_hours = quantity.amount, "min", "h" in str(cell).lower()
        elif (plain := self._number(row, "max_duration", cell)) is None:
            return None
        else:
            value, unit, in_hours = plain, "min" if unit == "m" else unit, unit == "h"
        if unit in KILOMETRES:
            raise self._fault(row, "max_duration", f"is in {unit}, where a time is expected")
        if not unit:
            doubt_bare_duration(self._draft, self._times, value, "the fleet's max duration")
            return value
        scale = seconds_per_unit(self._draft, "the fleet's max duration is a time", row.line, in_hours)
        return round(value * SECONDS[unit], 6) / scale

    def cost(self, row: Row, role: str) -> float | None:
        cell = self._table.cell(row, role)
        value = self._number(row, role, _CURRENCY.sub("", cell).strip() if isinstance(cell, str) else cell)
        per = next(filter(None, map(symbol, reversed(words(self._heading(role))))), "")
        if role != "unit_cost" or not per:
            return value
        if value is None:
            raise self._fault(row, role, "is empty; write 0 if its travel costs nothing")
        return value * self._in_one_leg_unit(per, row)

    def _in_one_leg_unit(self, per: str, row: Row) -> float:
        """How many of `per` one unit of the legs is."""
        draft, what = self._draft, f"the fleet's costs are per {per}"
        if per in SECONDS:
            size = seconds_per_unit(draft, what, row.line, in_hours=per == "h") / SECONDS[per]
            draft.note("units", f"{what} of driving; service and waiting cost nothing")
            return size
        if not draft.unit:
            draft.warnings.append(
                f"{what}, and the legs were taken to be in {per}; --unit legs= names their unit"
            )
            return 1
        if draft.unit in KILOMETRES:
            return KILOMETRES[draft.unit] / KILOMETRES[per]
        if not draft.at_one_speed or self._speed is None:
            raise InputError(
                f"{what}, but the legs are times, so no distances are known; give a cost per hour, "
                "or give distances and --speed",
                line=self._table.line,
            )
        draft.note("units", f"{what}, and are converted to costs per minute at {self._speed:g} km/h")
        return self._speed / 60 / KILOMETRES[per]

    def _number(self, row: Row, role: str, cell: Cell) -> float | None:
        if loosely(text_of(cell)) in NO_LIMIT:
            return None
        if (value := numbers.parse(cell, self._mark)) is None:
            raise self._fault(row, role, numbers.why_not(cell, self._mark))
        if not 0 <= value <= MAX_NUMBER:
            raise self._fault(row, role, f"must be from 0 to {MAX_NUMBER:g}, got {value:g}")
        return value

    def _heading(self, role: str) -> str:
        column = self._table.column(role)
        return "" if column is None else self._table.headings[column]

    def _fault(self, row: Row, role: str, fault: str) -> InputError:
        return InputError(f"the {quoted(self._heading(role))} of this vehicle {fault}", line=row.line)


def _split(cell: Cell) -> tuple[Cell, str]:
    """A figure without its currency sign, and the unit that follows it."""
    if not isinstance(cell, str) or numbers.is_number(cell := _CURRENCY.sub("", cell).strip()):
        return cell, ""
    match = _WITH_UNIT.fullmatch(cell)
    return (match[1], match[2]) if match else (cell, "")
