"""The JSON of OSRM's table service, or a bare list of rows.

The matrices are read row by row, since a parsed document would take several times their memory.
"""

import re
from dataclasses import dataclass
from typing import Any

import numpy as np

from reliefcore.arrays import Floats
from reliefcore.errors import InputError
from reliefcore.limits import MAX_PLACES, require_places
from reliefroute.formats.json_text import parse_json
from reliefroute.formats.limits import MAX_LIST_FILE, MAX_ROW_LENGTH
from reliefroute.formats.source import line_at, quoted, require_file_size
from reliefroute.formats.tables.matrices import legs_from, require_size

_ROW = re.compile(rf"\s*+\[([^][]{{0,{MAX_ROW_LENGTH}}}+)\]\s*+([],])")


@dataclass(frozen=True)
class RoadTable:
    text: str
    #: Where each row's numbers begin and end in the text.
    spans: list[tuple[int, int]]
    #: "s" for durations, "m" for distances, and "" for a bare list.
    unit: str
    #: The longitude and latitude at which the router put each place, if it says.
    locations: Floats | None

    def times(self, names: list[str]) -> Floats:
        require_size(len(self.spans), len(names))
        times = np.empty((len(names), len(names)))
        line, position = 1, 0
        for origin, (start, end) in enumerate(self.spans):
            line, position = line + self.text.count("\n", position, start), start
            cells = list(map(str.strip, self.text[start:end].split(",")))
            if len(cells) != len(names):
                cause = f"the row of {quoted(names[origin])} has {len(cells)} times, not {len(names)}"
                raise InputError(f"{cause}; ask for a table from all places to all", line=line)
            times[origin] = legs_from(origin, cells, names, ".", line)
        return times


def parse_road_table(text: str) -> RoadTable:
    if bare := re.match(r"\s*\[", text):
        spans, end = _row_spans(text, bare.end())
        parse_json("[]" + text[end : end + 1_000])
        return RoadTable(text, spans, "", None)
    matrices, rest, position = {}, [], 0
    key = re.compile(r'"(durations|distances)"\s*:\s*\[')
    while match := key.search(text, position):
        if match[1] in matrices:
            raise InputError(f'"{match[1]}" appears a second time', line=line_at(text, match.start()))
        matrices[match[1]], end = _row_spans(text, match.end())
        rest += [text[position : match.end()], "\n" * text.count("\n", match.end(), end), "]"]
        position = end
    require_file_size(len(text) - position, MAX_LIST_FILE)
    answer = _parse_rest(rest, text[position:])
    if str(answer.get("code", "ok")).strip().lower() != "ok":
        raise InputError(f"the router answered {quoted(answer['code'])}: {quoted(answer.get('message', ''))}")
    kind = next((kind for kind in ("durations", "distances") if kind in answer and kind in matrices), None)
    if kind is None:
        raise InputError('the JSON has no "durations", so it is not an answer of OSRM\'s table service')
    sources, destinations = (
        _locations(answer.get(side), len(matrices[kind])) for side in ("sources", "destinations")
    )
    if sources is not None and destinations is not None and not np.allclose(sources, destinations, atol=1e-3):
        raise InputError("the sources and the destinations differ; ask for a table from all places to all")
    return RoadTable(text, matrices[kind], "s" if kind == "durations" else "m", sources)


def _parse_rest(pieces: list[str], tail: str) -> dict[str, Any]:
    """All but the matrices, whose lines are kept as blank ones so that errors name the right line."""
    short = [piece if piece.strip() or len(piece) < 1_000_000 else "" for piece in pieces]
    answer = parse_json("".join([*short, tail]))
    return answer if isinstance(answer, dict) else {}


def _row_spans(text: str, position: int) -> tuple[list[tuple[int, int]], int]:
    """The rows of the matrix that opens just before `position`, and where it ends."""
    spans = []
    while match := _ROW.match(text, position):
        spans.append(match.span(1))
        position = match.end()
        if match[2] == "]" or len(spans) > MAX_PLACES:
            require_places(len(spans), line=None if len(spans) > 1 else line_at(text, position))
            return spans, position
    if len(text) <= MAX_LIST_FILE:
        parse_json(text)  # it names a fault of syntax or of nesting better
    raise InputError("expected a row of travel times, such as [0, 12.5, 7]", line=line_at(text, position))


def _locations(waypoints: Any, size: int) -> Floats | None:
    try:
        points = np.array([waypoint["location"] for waypoint in waypoints], dtype=float)
    except (TypeError, KeyError, ValueError, OverflowError):
        return None
    return points if points.shape == (size, 2) and (np.abs(points) <= (180, 90)).all() else None
