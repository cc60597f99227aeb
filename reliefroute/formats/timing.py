"""Bringing the clock, the windows and the route limit into the unit of the legs, or refusing to."""

import math

import numpy as np

from reliefcore.arrays import Floats
from reliefcore.errors import InputError
from reliefcore.limits import MAX_NUMBER
from reliefcore.validation import non_negative
from reliefroute.formats.choices import Choices
from reliefroute.formats.clocks import clock_text
from reliefroute.formats.conversion import typical_leg
from reliefroute.formats.draft import Draft
from reliefroute.formats.tables.numbers import parse
from reliefroute.formats.tables.quantities import parse_quantity
from reliefroute.formats.units import KILOMETRES, SECONDS

_HOURS_A_DAY = 24


def seconds_per_unit(draft: Draft, what: str, line: int | None = None, in_hours: bool = False) -> int:
    """How long one unit of the legs is. `what` needs to know, and completes the messages."""
    if draft.unit in KILOMETRES:
        raise InputError(
            f"{what}, but the legs are distances, in {draft.unit}; --speed turns them into minutes", line=line
        )
    if not draft.unit:
        advice = "name it, as in --unit legs=min, or turn distances into minutes with --speed"
        if in_hours:  # then the legs are as likely to be hours as minutes
            raise InputError(f"{what}, but nothing gives the unit of the legs; {advice}", line=line)
        draft.unit = "min"
        draft.warnings.append(
            f"{what}, so the legs were taken for minutes; nothing gives their unit: {advice}"
        )
    return SECONDS[draft.unit]


def convert_windows(draft: Draft, choices: Choices) -> None:
    stated = draft.window_unit or choices.units.get("windows", "")
    if draft.earliest is not None and draft.latest is not None:
        if stated:
            what = "the windows are times"
            scale = seconds_per_unit(
                draft, what, draft.window_line, in_hours=draft.windows_in_hours or stated == "h"
            )
            draft.earliest = draft.earliest * SECONDS[stated] / scale
            draft.latest = draft.latest * SECONDS[stated] / scale
            draft.note("units", f"windows are converted to the unit of the legs, {draft.unit}")
        else:
            _doubt_bare_windows(draft, choices)
    if choices.start_time is not None:
        seconds_per_unit(draft, "--start-time sets a clock")
        draft.start_time = choices.start_time
        draft.note("units", f"time 0 is {clock_text(60 * choices.start_time)}")


def convert_max_duration(draft: Draft, times: Floats, given: float | str | None) -> None:
    """The user's limit replaces the file's. As text it may have a unit, as in "8 h" or "7:30"."""
    if given is None:
        return
    if isinstance(given, str) and given.strip().lower() in ("none", "inf"):
        given = math.inf
    plain = parse(given.strip(), ".") if isinstance(given, str) else non_negative("max_duration", given)
    quantity = parse_quantity(str(given).strip())
    if plain is not None and plain >= 0:
        limit = plain
        doubt_bare_duration(draft, times, limit, "--max-duration")
    elif quantity is None or quantity.measure == "m" or quantity.amount > MAX_NUMBER:
        raise InputError(
            f"--max-duration must be a number of at least 0, a time such as 8h, or none; got {given!r:.40}"
        )
    elif quantity.measure == "time":
        in_hours = "h" in str(given).lower()
        limit = round(60 * quantity.amount, 6) / seconds_per_unit(
            draft, "--max-duration is a time", None, in_hours
        )
    elif draft.unit in KILOMETRES:
        limit = quantity.amount / KILOMETRES[draft.unit]
    else:
        raise InputError(f"--max-duration is a distance, but the legs are in {draft.unit or 'no known unit'}")
    draft.max_duration = None if limit == math.inf else limit


def doubt_bare_duration(draft: Draft, times: Floats, limit: float, what: str) -> None:
    """A number without a unit is in the unit of the legs, which may not be the one that was meant."""
    if not draft.unit or limit == math.inf:
        return
    taken = f"{what} {limit:g} was taken for {limit:g} {draft.unit}, the unit of the legs"
    looks_like_hours = draft.unit != "h" and limit <= _HOURS_A_DAY and limit < 3 * typical_leg(times)
    if draft.unit in KILOMETRES:
        draft.warnings.append(f"{taken}; --speed turns the legs into minutes")
    elif looks_like_hours or (draft.unit == "s" and limit < 2 * typical_leg(times)):
        draft.warnings.append(f"{taken}; write its unit, as in {limit:g}h or {limit:g}min")
    else:
        draft.note("units", taken)


def _doubt_bare_windows(draft: Draft, choices: Choices) -> None:
    assert draft.earliest is not None and draft.latest is not None
    bounds = np.concatenate([draft.earliest, draft.latest])
    last, unit = float(bounds.max(where=np.isfinite(bounds), initial=0)), draft.unit
    taken = "the windows have no unit and were taken to be in that of the legs" + f", {unit}" * bool(unit)
    advice = "name theirs, as in --unit windows=min"
    if unit in KILOMETRES:
        draft.warnings.append(f"{taken}; --speed turns the legs into minutes")
    elif choices.start_time is not None:
        start = clock_text(60 * choices.start_time)
        draft.warnings.append(f"{taken}, counted from {start}; {advice}, or write clock times as 09:30")
    elif unit not in ("", "min") or (unit == "min" and last <= _HOURS_A_DAY):
        draft.warnings.append(f"{taken}; {advice}")
    elif unit:
        draft.note("units", taken)
