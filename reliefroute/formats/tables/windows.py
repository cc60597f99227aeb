"""From a table's columns to its places' time windows."""

import math
from typing import NamedTuple

import numpy as np

from reliefcore.errors import InputError
from reliefcore.limits import MAX_NUMBER
from reliefroute.formats.choices import Choices
from reliefroute.formats.clocks import DAY, clock_text
from reliefroute.formats.draft import Draft
from reliefroute.formats.source import listed, quoted
from reliefroute.formats.tables.amounts import decimal_mark
from reliefroute.formats.tables.columns import Table
from reliefroute.formats.tables.grid import Cell, text_of
from reliefroute.formats.tables.window_cells import Moment, ends_of, is_open, parse_moment, why_no_moment
from reliefroute.formats.tables.window_columns import find_window_columns
from reliefroute.formats.units import SECONDS

_WORDS = {"earliest": "earliest time", "latest": "deadline", "window": "window"}


class _Bound(NamedTuple):
    """One end of one place's window."""

    place: int
    closes: bool
    moment: Moment
    #: For messages: the cell or its half as it is written, and where.
    text: str
    line: int


def read_windows(table: Table, draft: Draft, choices: Choices) -> None:
    """The draft gets seconds after time 0 if the file says what its times are, and else the bare numbers."""
    columns = find_window_columns(table, draft, choices)
    bounds = [bound for role in columns for bound in _bounds(table, role, draft, choices)]
    if not bounds:
        return
    _require_one_kind(bounds, choices)
    earliest, latest = np.zeros(len(table.rows)), np.full(len(table.rows), math.inf)
    for bound in sorted(bounds, key=lambda bound: bound.closes):
        place, since = bound.place, _since_start(bound, draft, choices)
        if not bound.closes:
            earliest[place] = max(earliest[place], since)
        elif since < earliest[place]:
            later = f"; for the next day write {_a_day_later(bound)}" * (bound.moment.kind == "clock")
            raise InputError(
                f"the window of {quoted(draft.names[place])} closes at {bound.text}, before it opens{later}",
                line=bound.line,
            )
        else:
            latest[place] = min(latest[place], since)
    draft.earliest, draft.latest, draft.window_line = earliest, latest, table.header.line
    if any(bound.moment.kind != "number" for bound in bounds):
        draft.window_unit = "s"
        draft.windows_in_hours = any(
            _unit(table, column, choices) in ("h", "days") for column in columns.values()
        )
    _doubt(bounds, draft, choices)


def _bounds(table: Table, role: str, draft: Draft, choices: Choices) -> list[_Bound]:
    column = table.columns[role]
    unit = _unit(table, column, choices)
    mark, found = choices.mark or decimal_mark(table, role, draft), []
    for place, (cell, row) in enumerate(zip(table.cells(column), table.rows, strict=True)):
        halves = _halves(cell, role)
        moments = {closes: parse_moment(half, mark) for closes, half in halves.items() if not is_open(half)}
        kinds = {moment.kind for moment in moments.values() if moment and moment.amount}
        for closes, moment in moments.items():
            fault = None
            if moment is None or (len(kinds) > 1 and "number" in kinds):  # as in 9-5pm, or 2-4 h
                fault = why_no_moment(cell, mark)
            elif not 0 <= moment.amount <= MAX_NUMBER / DAY:
                fault = f"must be from 0 to {MAX_NUMBER / DAY:.0g}, got {quoted(text_of(cell))}"
            if fault or moment is None:
                raise InputError(f"the {_WORDS[role]} of {quoted(draft.names[place])} {fault}", line=row.line)
            if moment.kind == "number" and unit in SECONDS:
                moment = Moment(moment.amount * SECONDS[unit], "span")
            found.append(_Bound(place, closes, moment, text_of(halves[closes]), row.line))
    return found


def _unit(table: Table, column: int, choices: Choices) -> str:
    heading = table.header.headings[column]
    unit = choices.units.get("windows") or heading.unit or "days" * ("days" in heading.words)
    return "min" if unit == "m" else unit


def _halves(cell: Cell, role: str) -> dict[bool, Cell]:
    """By whether it closes the window. A single time in a column of whole windows is its deadline."""
    ends = None if is_open(cell) else ends_of(cell)
    return {role != "earliest": cell} if ends is None else {False: ends[0], True: ends[1]}


def _require_one_kind(bounds: list[_Bound], choices: Choices) -> None:
    first = {
        bound.moment.kind: bound
        for bound in reversed(bounds)
        if bound.moment.amount or bound.moment.kind == "clock"
    }
    if "clock" in first and choices.start_time is None:
        raise InputError(
            f"{quoted(first['clock'].text)} is a clock time, so --start-time must say when time 0 is; "
            "--start-time 00:00 reads it as hours and minutes after the start",
            line=first["clock"].line,
        )
    if "number" in first and (other := first.get("clock") or first.get("span")):
        raise InputError(
            f"the window's {quoted(first['number'].text)} has no unit, unlike {quoted(other.text)} on line "
            f"{other.line}; write them alike, or name the unit, as in --unit windows=min",
            line=first["number"].line,
        )


def _since_start(bound: _Bound, draft: Draft, choices: Choices) -> float:
    """A place that opens before the start is open at time 0."""
    if bound.moment.kind != "clock" or choices.start_time is None:
        return bound.moment.amount
    start = round(60 * choices.start_time, 6)
    if bound.closes and bound.moment.amount < start:
        raise InputError(
            f"{quoted(draft.names[bound.place])} is due at {bound.text}, before the start at "
            f"{clock_text(start)}; for the next day write {_a_day_later(bound)}",
            line=bound.line,
        )
    return max(bound.moment.amount - start, 0)


def _a_day_later(bound: _Bound) -> str:
    return clock_text(bound.moment.amount + DAY)


def _doubt(bounds: list[_Bound], draft: Draft, choices: Choices) -> None:
    assert draft.latest is not None
    if at_once := [draft.names[place] for place in np.flatnonzero(draft.latest == 0)]:
        draft.warnings.append(f"{listed(at_once)} must be reached at time 0; an empty cell means no deadline")
    span = next((own for own in bounds if own.moment.kind == "span" and own.moment.amount), None)
    if span is None or not choices.start_time:
        return
    at = clock_text(60 * choices.start_time + span.moment.amount)
    reading = f"the window's {quoted(span.text)} counts from the start, which makes it {at}"
    # An hour of the day that is written as 14h, or as 14 under "(h)", looks just the same.
    may_be_clock = 60 * choices.start_time <= span.moment.amount <= DAY
    if may_be_clock or any(bound.moment.kind == "clock" for bound in bounds):
        draft.warnings.append(f"{reading}; a clock time needs a colon, as in 14:00")
    else:
        draft.note("units", reading)
