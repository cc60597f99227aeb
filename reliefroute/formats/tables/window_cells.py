"""One cell of a window: a clock time, a time since the start, a bare number, or a range of two."""

import re
from typing import Literal, NamedTuple

from reliefroute.formats.clocks import parse_clock
from reliefroute.formats.names import loosely
from reliefroute.formats.tables import numbers
from reliefroute.formats.tables.flags import NO_LIMIT
from reliefroute.formats.tables.grid import Cell, text_of
from reliefroute.formats.tables.quantities import parse_quantity

_ALWAYS = NO_LIMIT | {"24/7", "anytime", "any time", "all day", "always"}
_BETWEEN = re.compile(r"\s*(?:[-–—]|\.\.|\b(?:to|until|bis)\b)\s*")
_BRACKETED = re.compile(r"[(\[]([^,;]+)[,;]([^,;]+)[)\]]")
_ONE_SIDED = re.compile(r"(?:(by|before|until|till|<=?)|after|from|>=?)\s*([0-9].*|noon)")
_DATE = re.compile(r"[0-9]{1,4}([-/.])[0-9]{1,2}\1[0-9]{2,4}")


class Moment(NamedTuple):
    #: Seconds after midnight for a "clock", seconds after time 0 for a "span", and a "number" as it stands.
    amount: float
    kind: Literal["clock", "span", "number"]


def is_open(cell: Cell) -> bool:
    """Whether the cell sets no limit."""
    return loosely(text_of(cell)) in _ALWAYS


def parse_moment(cell: Cell, mark: str) -> Moment | None:
    if (plain := numbers.parse(cell, mark)) is not None:
        return Moment(plain, "number")
    if (clock := parse_clock(str(cell))) is not None:
        return Moment(clock, "clock")
    quantity = parse_quantity(str(cell), mark)
    if quantity is None or quantity.measure == "distance" or ":" in str(cell):
        return None
    return Moment(round(60 * quantity.amount, 6), "span")


def ends_of(cell: Cell) -> tuple[str, str] | None:
    """The two halves of "08:00-12:00" or "[0, 90]". "by 12:00" has an empty first half."""
    text = text_of(cell)[:100].lower().removeprefix("'")
    if _DATE.search(text) or numbers.is_number(cell):
        return None
    sided = _ONE_SIDED.fullmatch(text)
    if sided and (not _BETWEEN.search(text := sided[2]) or sided[1]):  # "from 8:00 to 12:00" has both
        return ("", text) if sided[1] else (text, "")
    halves = bracketed.groups() if (bracketed := _BRACKETED.fullmatch(text)) else _BETWEEN.split(text)
    return (halves[0].strip(), halves[1].strip()) if len(halves) == 2 else None


def is_range(cell: Cell) -> bool:
    return not is_open(cell) and ends_of(cell) is not None


def why_no_moment(cell: Cell, mark: str) -> str:
    """The end of a message about a cell that could not be read."""
    text = text_of(cell)
    if _DATE.search(text):
        return f"is the date {text!r:.40}; dates are not supported, so write 09:30, or 09:30 (day 2)"
    if len(re.findall(r"[0-9][:h][0-9]{2}(?::[0-9]{2})?", text)) > 2:
        return f"is {text!r:.60}; several windows for one place are not supported"
    fault = numbers.why_not(cell, mark)
    return fault.replace("is not a number", "is not a time such as 90, 2 h, 09:30 or 08:00-12:00")
