"""Cordeau's format for several depots: type 2, and type 6 with time windows."""

import re
from itertools import islice

from reliefcore.arrays import Floats
from reliefcore.errors import InputError
from reliefcore.limits import require_places
from reliefcore.vehicles import VehicleType
from reliefroute.formats.classics.rows import Line, Place, fill, filled_lines
from reliefroute.formats.draft import Draft
from reliefroute.formats.tsplib.nodes import bounded
from reliefroute.formats.tsplib.syntax import whole

#: "type vehicles sites depots", then "duration capacity". No matrix has rows of these lengths.
_CORDEAU = re.compile(r"[0-7] \d+ \d+ \d+\n[\d.]+ [\d.]+\n")
#: "vehicles capacity speed", then nine values for each place.
_LI_AND_LIM = re.compile(r"\d+ \d+ \d+\n0( -?[\d.]+){8}\n")
_OTHER_TYPES = {
    "1": "visits on several days",
    "3": "sites that only some vehicles may serve",
    "5": "visits on several days",
    "7": "sites that only some vehicles may serve",
}


def looks_like_cordeau(text: str) -> bool:
    return _CORDEAU.match(_opening(text)) is not None


def refuse_li_and_lim(text: str) -> None:
    if _LI_AND_LIM.match(_opening(text)):
        raise InputError("not supported: Li and Lim's format, which has pickups and deliveries", line=1)


def parse_cordeau(text: str, stem: str, rounding: str) -> tuple[Draft, Floats]:
    """The first depot becomes place 0. The sites keep their numbers, and the other depots follow them."""
    lines = filled_lines(text)
    first = next(lines)
    kind, vehicles, sites, depots = _sizes(first)
    rest = list(islice(lines, sites + 2 * depots + 1))
    if rest and [word.upper() for word in rest[-1].words] == ["EOF"]:
        rest.pop()
    if len(rest) != sites + 2 * depots:
        fault = "has more" if len(rest) > sites + 2 * depots else f"stops after {len(rest)}"
        raise InputError(
            f"{sites} sites and {depots} depots need {sites + 2 * depots} lines after the first, "
            f"but the file {fault}",
            line=rest[-1].number,
        )
    draft = Draft([], name=stem, depots=list(range(sites, sites + depots)))
    draft.note("file", f"Cordeau's format, with {sites:,} sites and {depots} depots")
    draft.note("fleet", f"the file's fleet is {vehicles} at each depot")
    draft.vehicle_types = [
        _vehicles(line, vehicles, depot) for line, depot in zip(rest, draft.depots, strict=False)
    ]
    places = [_place(line, number, kind == "6") for number, line in enumerate(rest[depots:], 1)]
    return draft, fill(draft, places, rounding)


def _opening(text: str) -> str:
    return "".join(" ".join(line.words) + "\n" for line in islice(filled_lines(text[:5_000]), 2))


def _sizes(line: Line) -> tuple[str, int, int, int]:
    kind, *figures = line.words
    if kind not in ("2", "6"):
        meaning = f" ({_OTHER_TYPES[kind]})" if kind in _OTHER_TYPES else ""
        raise InputError(
            f"not supported: type {kind} of Cordeau's format{meaning}; types 2 and 6 are read",
            line=line.number,
        )
    vehicles, sites, depots = (whole(word, "each size", line.number) for word in figures)
    if min(vehicles, sites, depots) < 1:
        raise InputError("the vehicles, the sites and the depots must each be at least 1", line=line.number)
    require_places(sites + depots, line=line.number)
    return kind, vehicles, sites, depots


def _vehicles(line: Line, count: int, depot: int) -> VehicleType:
    """A duration of 0 stands for no limit."""
    if len(line.words) != 2:
        raise InputError(
            f"each depot needs a line with a duration and a capacity, got {len(line.words)} values",
            line=line.number,
        )
    duration, capacity = (bounded(word, "a depot's limits", line.number) for word in line.words)
    return VehicleType(count, depot, capacity, max_duration=duration or None)


def _place(line: Line, number: int, has_window: bool) -> Place:
    """The line is "number x y service demand frequency a", then `a` further numbers, then any window."""
    words = line.words
    further = whole(words[6], "the seventh value", line.number) if len(words) > 6 else 0
    if len(words) != (needed := 7 + max(further, 0) + 2 * has_window):
        raise InputError(f"this place needs {needed} values, got {len(words)}", line=line.number)
    if whole(words[0], "a place's number", line.number) != number:
        raise InputError(f"expected place {number} here, got {words[0]}", line=line.number)
    if whole(words[5], "the number of visits", line.number) > 1:
        raise InputError(f"not supported: {words[5]} visits to one site", line=line.number)
    x, y, service, demand = words[1:5]
    return Place(
        line.number, str(number), x, y, demand, service, (words[-2], words[-1]) if has_window else None
    )
