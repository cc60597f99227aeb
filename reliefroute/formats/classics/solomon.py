"""Solomon's format, which Gehring and Homberger also use: one depot, like vehicles and time windows."""

import re

from reliefcore.arrays import Floats
from reliefcore.errors import InputError
from reliefcore.limits import require_places
from reliefroute.formats.classics.rows import Line, Place, fill, filled_lines
from reliefroute.formats.draft import Draft
from reliefroute.formats.source import line_at
from reliefroute.formats.tsplib.nodes import bounded
from reliefroute.formats.tsplib.syntax import whole

_HEADINGS = re.compile(
    r"^[^\S\n]*+CUST(?:OMER)?[^\S\n]+NO\b[^\n,;]*READY[^\S\n]+TIME[^\S\n]+DUE[^\S\n]+DATE",
    re.IGNORECASE | re.MULTILINE,
)
_COLUMNS = "number, x, y, demand, ready time, due date and service time"


def looks_like_solomon(text: str) -> bool:
    return _HEADINGS.search(text[:5_000]) is not None


def parse_solomon(text: str, stem: str, rounding: str) -> tuple[Draft, Floats]:
    headings = _HEADINGS.search(text[:5_000])
    assert headings is not None
    header = line_at(text, headings.end())
    above: list[Line] = []
    places: list[Place] = []
    for line in filled_lines(text):
        if line.number < header:
            above.append(line)
        elif line.number > header and [word.upper() for word in line.words] != ["EOF"]:
            places.append(_place(line, places))
            require_places(max(len(places), 2), line=line.number)
    require_places(len(places), line=header)
    titled = above and above[0].words[0].upper() not in ("VEHICLE", "CUSTOMER", "NUMBER")
    draft = Draft([], name=" ".join(above[0].words) if titled else stem)
    draft.note("file", f"Solomon's format, with {len(places) - 1:,} customers")
    _read_fleet(draft, above[1:] if titled else above, header)
    return draft, fill(draft, places, rounding)


def _place(line: Line, earlier: list[Place]) -> Place:
    if len(line.words) != 7:
        raise InputError(f"a customer needs 7 values ({_COLUMNS}), got {len(line.words)}", line=line.number)
    name, x, y, demand, ready, due, service = line.words
    number = whole(name, "a customer's number", line.number)
    if not earlier and number not in (0, 1):
        raise InputError(f"the depot must come first, as customer 0; got {number}", line=line.number)
    if any(place.name == str(number) for place in earlier):
        raise InputError(f"customer {number} is listed a second time", line=line.number)
    return Place(line.number, str(number), x, y, demand, service, (ready, due))


def _read_fleet(draft: Draft, above: list[Line], header: int) -> None:
    """The two figures stand under NUMBER and CAPACITY, or each beside its word."""
    words = [(word.upper().strip(":"), line.number) for line in above for word in line.words]
    figures = [(word, line) for word, line in words if any(map(str.isdigit, word))]
    keys = [word for word, _ in words if word in ("NUMBER", "CAPACITY")]
    if not figures and not keys:
        draft.warnings.append("the file has no VEHICLE lines, so it gives neither a fleet nor a capacity")
        return
    if len(figures) != 2 or sorted(keys) != ["CAPACITY", "NUMBER"]:
        raise InputError(
            "expected the vehicles' NUMBER and CAPACITY above the customers, with one figure for each",
            line=figures[-1][1] if figures else header,
        )
    (count, line), (capacity, capacity_line) = figures if keys[0] == "NUMBER" else figures[::-1]
    draft.vehicles, draft.capacity = (
        whole(count, "NUMBER", line),
        bounded(capacity, "CAPACITY", capacity_line),
    )
    if draft.vehicles < 1:
        raise InputError(f"NUMBER must be at least 1, got {draft.vehicles}", line=line)
    draft.note("fleet", f"the file's fleet is {draft.vehicles}")
