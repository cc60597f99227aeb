"""Times of day as people write them: 14:30, 2:30 pm, 14h30, or 02:00 (day 2)."""

import datetime
import re

from reliefcore.errors import InputError
from reliefcore.validation import amount

DAY = 86_400

_TIME = re.compile(
    r"(?P<hour>[0-9]{1,3})(?:(?P<sign>[:.]| ?h ?)(?P<minute>[0-5][0-9])"
    r"(?::(?P<second>[0-5][0-9](?:\.[0-9]{1,6})?))?)?"
    r" ?(?:(?P<half>[ap])\.? ?m\.?|(?P<suffix>h|hrs?|uhr))?"
)
#: Each way to name a later day, and the number that it gives to the first one.
_DAYS = (
    (re.compile(r"day (?P<day>[1-9][0-9]?),? (?P<time>.+)"), 1),
    (re.compile(r"(?P<time>.+?),? \(?day (?P<day>[1-9][0-9]?)\)?"), 1),
    (re.compile(r"(?P<day>[0-9]{1,2}) days?, (?P<time>.+)"), 0),  # a workbook's time past 24:00
)
_WORDS = {"noon": 12 * 3600.0, "midday": 12 * 3600.0}


def parse_clock(text: str) -> float | None:
    """Seconds after the first midnight. "9", "9.30" and "9 h" are no clock times: they may be amounts."""
    text, days = " ".join(text[:60].removeprefix("'").lower().split()), 0
    for pattern, first in _DAYS:
        if later := pattern.fullmatch(text):
            text, days = later["time"], int(later["day"]) - first
            break
    if text in _WORDS:
        return days * DAY + _WORDS[text]
    match = _TIME.fullmatch(text)
    if match is None or not (match["half"] or match["suffix"] == "uhr" or match["sign"] not in (None, ".")):
        return None
    hour = int(match["hour"])
    if match["half"]:
        if not 1 <= hour <= 12:
            return None
        hour = hour % 12 + 12 * (match["half"] == "p")
    return days * DAY + hour * 3600 + int(match["minute"] or 0) * 60 + float(match["second"] or 0)


def clock_text(seconds: float) -> str:
    day, minute = divmod(round(seconds / 60), DAY // 60)
    return f"{minute // 60:02}:{minute % 60:02}" + (f" (day {day + 1})" if day else "")


def chosen_start(given: object) -> float | None:
    """The start time in minutes after midnight, from a text, a `datetime.time` or those minutes."""
    if given is None:
        return None
    if isinstance(given, datetime.time):
        given = given.strftime("%H:%M:%S")
    seconds = parse_clock(given) if isinstance(given, str) else 60 * amount("start_time", given)
    if seconds is None or seconds >= DAY:
        raise InputError(f"--start-time must be a time of day from 00:00 to 23:59, got {given!r:.40}")
    return seconds / 60
