"""What both formats share: a line of numbers for each place, and straight legs that are not rounded."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from reliefcore.arrays import Floats
from reliefcore.distances import euclidean
from reliefcore.errors import InputError
from reliefcore.limits import MAX_NUMBER
from reliefroute.formats.draft import Draft
from reliefroute.formats.source import lines, quoted
from reliefroute.formats.tsplib.metrics import ROUNDING_WORDS
from reliefroute.formats.tsplib.nodes import bounded


class Line(NamedTuple):
    number: int
    words: list[str]


class Place(NamedTuple):
    """The words that a line has for each of a place's figures."""

    line: int
    name: str
    x: str
    y: str
    demand: str
    service: str
    window: tuple[str, str] | None


def filled_lines(text: str) -> Iterator[Line]:
    for number, line in enumerate(lines(text), 1):
        if (words := line.split(maxsplit=1_000)) and not words[0].startswith("#"):
            yield Line(number, words)


def fill(draft: Draft, places: list[Place], rounding: str) -> Floats:
    """Put the places into the draft, and return the legs between them, not yet rounded."""

    def column(role: str, least: float = 0) -> Floats:
        return np.array([bounded(getattr(own, role), f"the {role}", own.line, least) for own in places])

    draft.names = [place.name for place in places]
    draft.coordinates = np.column_stack([column("x", -MAX_NUMBER), column("y", -MAX_NUMBER)])
    draft.demands, draft.service = column("demand"), column("service")
    if windows := [_window(place, *place.window) for place in places if place.window]:
        draft.earliest, draft.latest = np.array(windows).T
    hint = " (--rounding floor-tenth cuts them to one decimal)" if rounding == "file" and windows else ""
    draft.note("legs", f"straight lines, {ROUNDING_WORDS['exact' if rounding == 'file' else rounding]}{hint}")
    return euclidean(draft.coordinates)


def _window(place: Place, ready: str, due: str) -> tuple[float, float]:
    opens, closes = (bounded(word, "a time window", place.line) for word in (ready, due))
    if opens > closes:
        raise InputError(
            f"the window of {quoted(place.name)} opens at {opens:g}, after it closes at {closes:g}",
            line=place.line,
        )
    return opens, closes
