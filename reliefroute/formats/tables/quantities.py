"""Cells that bring their own unit: 1:30, 30 min, 1 h 15, 12.5 km."""

import re
from functools import lru_cache
from typing import NamedTuple

from reliefroute.formats.tables.grid import Cell
from reliefroute.formats.tables.numbers import is_number, parse
from reliefroute.formats.units import KILOMETRES, SECONDS, symbol

_CLOCK = re.compile(
    r"(?:([0-9]{1,4})(?: days?,? |\.))?([0-9]{1,5}):([0-5][0-9])(?::([0-5][0-9](?:[.,][0-9]{1,9})?))?"
    r"(?:\s*(am|pm|h|hrs?|min))?"
)
_PART = re.compile(r"([0-9][0-9.,]{0,20})\s*([^\W\d]+|['′]|)\.?[\s,]*")


class Quantity(NamedTuple):
    #: Minutes for "time" and kilometres for "distance". For "m" alone, which may be either, as written.
    amount: float
    measure: str


@lru_cache(maxsize=20_000)
def parse_quantity(cell: str, mark: str = ".", short_clock: bool = False) -> Quantity | None:
    """1:30 is an hour and a half, or a minute and a half with `short_clock`."""
    text = cell.removeprefix("'").lower()
    if len(text) > 40 or not text[:1].isalnum():
        return None
    if clock := _CLOCK.fullmatch(text):
        return Quantity(_minutes_on(clock, short_clock), "time")
    text = text.removeprefix("pt")  # ISO 8601: PT1H30M
    parts = list(_PART.finditer(text))
    if not parts or "".join(part[0] for part in parts) != text:
        return None
    amounts = [_amount(part[1], mark) for part in parts]
    units = [
        "min" if part[2] in ("'", "′") else "days" if part[2] == "d" else symbol(part[2]) for part in parts
    ]
    if len(parts) > 1 or cell.lower().startswith("pt"):
        units = ["min" if unit == "m" else unit for unit in units]
    if units[-2:] == ["h", ""] and not parts[-1][2]:  # 1h30
        units[-1] = "min"
    if None in amounts or len(set(units)) < len(units):
        return None
    if all(unit in SECONDS for unit in units):
        return Quantity(
            sum((a or 0) * SECONDS[unit] for a, unit in zip(amounts, units, strict=True)) / 60, "time"
        )
    if units == ["m"]:
        return Quantity(amounts[0] or 0, "m")
    if len(units) == 1 and units[0] in KILOMETRES:
        return Quantity((amounts[0] or 0) * KILOMETRES[units[0]], "distance")
    return None


def is_amount(cell: Cell) -> bool:
    """A number, with or without a unit."""
    return is_number(cell) or (isinstance(cell, str) and parse_quantity(cell) is not None)


def _amount(text: str, mark: str) -> float | None:
    """The table's mark settles only a number such as 1,500."""
    value = parse(text, mark)
    return parse(text, "," if mark == "." else ".") if value is None else value


def _minutes_on(clock: re.Match[str], short_clock: bool) -> float:
    days, first, second, third = (float((part or "0").replace(",", ".")) for part in clock.groups()[:4])
    if clock[5] in ("am", "pm"):  # a spreadsheet's format for times of day, applied to durations
        first = first % 12 + 12 * (clock[5] == "pm")
    elif clock[4] is None and (clock[5] == "min" or (short_clock and not clock[5])):
        return first + second / 60
    return days * 1440 + first * 60 + second + third / 60
