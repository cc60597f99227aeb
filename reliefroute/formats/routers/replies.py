"""Legs from a reply of OSRM, Valhalla, GraphHopper, openrouteservice or Google, or a bare list of rows.

All of them count time in seconds. Distances are metres, but for Valhalla's kilometres and where a reply
names its units.
"""

import re
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial
from typing import Any

import numpy as np

from reliefcore.account import Fact
from reliefcore.arrays import Floats
from reliefcore.errors import InputError
from reliefroute.formats.choices import Choices
from reliefroute.formats.json_text import parse_json
from reliefroute.formats.legs import UNREADABLE, Legs
from reliefroute.formats.limits import MAX_LIST_FILE
from reliefroute.formats.routers.arrays import for_each_item, row_spans
from reliefroute.formats.routers.elements import ALL_TO_ALL, Elements, router_error
from reliefroute.formats.routers.waypoints import add_waypoints
from reliefroute.formats.source import line_at, quoted, require_file_size
from reliefroute.formats.tables import numbers
from reliefroute.formats.units import KILOMETRES, measure_of, symbol

_ARRAY = re.compile(
    r'"(durations|distances|(?:times|weights)(?="\s*:\s*\[\s*\[)|sources_to_targets'
    r'|rows(?="\s*:\s*\[\s*\{))"\s*:\s*\['
)
_NO_ROAD = ("null", "inf", "infinity")


@dataclass
class _Reply:
    #: Everything but the matrices.
    rest: dict[str, Any] = field(default_factory=dict)
    #: A way to read each matrix, under the names durations, distances and weights.
    matrices: dict[str, Callable[[], Legs]] = field(default_factory=dict)
    elements: Elements = field(default_factory=Elements)


def reply_legs(text: str, choices: Choices) -> Legs:
    bare = re.match(r"\s*\[(\s*\{)?", text)
    if bare and not bare[1]:
        spans, end = row_spans(text, bare.end())
        parse_json("[]" + text[end : end + 1_000])
        return _in_unit(_from_rows(text, spans), choices.units.get("legs", ""), "the matrix's")
    reply = _split_routes(text) if bare else _split(text)
    _require_success(reply)
    kind, doubt = _choose(reply, choices)
    legs = reply.matrices[kind]()
    legs.warnings += [doubt] if doubt else []
    add_waypoints(legs, reply.rest)
    if kind == "distances":
        stated = choices.units.get("legs") or _distance_unit(reply.rest)
        if stated not in KILOMETRES:
            raise InputError(f"the router's distances cannot be in {quoted(stated)}")
        legs.values /= 1 / KILOMETRES[stated]
        return _in_unit(legs, "km", "the router's distances, in km" + f", from {stated}" * (stated != "km"))
    if kind == "weights":
        return _in_unit(legs, choices.units.get("legs", ""), "the router's weights, which have no unit")
    unit, traffic = choices.units.get("legs", "s"), " in traffic" * reply.elements.in_traffic
    return _in_unit(legs, unit, f"the router's durations{traffic}, in {'seconds' if unit == 's' else unit}")


def _in_unit(legs: Legs, unit: str, what: str) -> Legs:
    legs.unit, legs.measure = unit, measure_of(unit)
    legs.facts.append(Fact("legs", f"legs are {what}"))
    return legs


def _split(text: str) -> _Reply:
    """The matrices' lines stay in the rest as blank ones, so that its errors name the right line."""
    reply, rest, position, seen = _Reply(), [], 0, set()
    takers = {"sources_to_targets": reply.elements.valhalla_row, "rows": reply.elements.distance_matrix_row}
    while match := _ARRAY.search(text, position):
        if match[1] in seen:
            raise InputError(f'"{match[1]}" appears a second time', line=line_at(text, match.start()))
        seen.add(match[1])
        if match[1] in takers:
            end = for_each_item(text, match.end(), takers[match[1]])
        else:
            spans, end = row_spans(text, match.end())
            if match[1] != "times" or "durations" not in seen:
                reply.matrices[match[1].replace("times", "durations")] = partial(_from_rows, text, spans)
        blank_lines = text.count("\n", match.end(), end)
        rest += [text[position : match.end()], "\n" * (blank_lines if blank_lines < 1_000_000 else 0), "]"]
        position = end
    require_file_size(len(text) - position, MAX_LIST_FILE)
    answer = parse_json("".join([*rest, text[position:]]))
    reply.rest = answer if isinstance(answer, dict) else {}
    return _with_elements(reply)


def _split_routes(text: str) -> _Reply:
    reply = _Reply()
    end = for_each_item(text, text.index("[") + 1, reply.elements.routes_element)
    parse_json("[]" + text[end : end + 1_000])
    return _with_elements(reply)


def _with_elements(reply: _Reply) -> _Reply:
    def legs_of(make: Callable[[], Floats]) -> Legs:
        values = make()
        return Legs(values, lambda i, j: ("is missing from the reply, or is no number", None))

    for kind, make in reply.elements.matrices().items():
        reply.matrices.setdefault(kind, partial(legs_of, make))
    return reply


def _from_rows(text: str, spans: list[tuple[int, int]]) -> Legs:
    def cells_of(row: int) -> list[str]:
        return list(map(str.strip, text[slice(*spans[row])].split(",")))

    def explain(row: int, column: int) -> tuple[str, int]:
        cell = cells_of(row)[column]
        fault = numbers.why_not(cell, ".") if cell else "is empty, where JSON needs a number or null"
        return fault, line_at(text, spans[row][0])

    values = np.empty((len(spans), len(spans)))
    for row in range(len(spans)):
        if len(cells := cells_of(row)) != len(spans):
            cause = f"row {row + 1} of {len(spans)} has {len(cells)} times; {ALL_TO_ALL}"
            raise InputError(cause, line=line_at(text, spans[row][0]))
        values[row] = numbers.parse_all(cells, ".")
        for column in np.flatnonzero(np.isnan(values[row])):
            values[row, column] = np.inf if cells[column].strip('"').lower() in _NO_ROAD else UNREADABLE
    return Legs(values, explain)


def _require_success(reply: _Reply) -> None:
    rest = reply.rest
    if str(rest.get("code", "ok")).strip().lower() != "ok":
        raise router_error(rest["code"], rest.get("message"))
    if reply.matrices:
        return
    if "error" in rest:
        raise router_error(rest.get("error_code", rest["error"]), rest["error"])
    if rest.get("status", "OK") != "OK" or "message" in rest:
        raise router_error(rest.get("status", "an error"), rest.get("error_message", rest.get("message")))
    raise InputError(
        'the JSON has no "durations" or other travel times, so it is neither GeoJSON nor a matrix from OSRM, '
        "Valhalla, GraphHopper, openrouteservice or Google"
    )


def _choose(reply: _Reply, choices: Choices) -> tuple[str, str]:
    """Times where there are any, unless the user asks for distances. The second part is a warning."""
    if wanted := choices.columns.get("time"):
        kind = {"time": "durations"}.get(bare := wanted.lower().removesuffix("s"), f"{bare}s")
        if kind not in reply.matrices:
            raise InputError(
                f"--column time= names {quoted(wanted)}, but the reply has {' and '.join(reply.matrices)}"
            )
        return kind, ""
    if choices.speed is not None and reply.matrices.keys() >= {"durations", "distances"}:
        return (
            "distances",
            "--speed was applied to the router's distances; without it, its own times are used",
        )
    kind = next(kind for kind in ("durations", "distances", "weights") if kind in reply.matrices)
    if choices.speed is not None and kind == "durations":
        raise InputError("--speed turns kilometres into minutes, but these legs are times already")
    return kind, "the reply has only weights, which are no times; ask for times" * (kind == "weights")


def _distance_unit(rest: dict[str, Any]) -> str:
    """Valhalla names it at the top, and openrouteservice in its echo of the query."""
    query = rest.get("metadata")
    query = query.get("query") if isinstance(query, dict) else None
    stated = rest.get("units") or (query.get("units") if isinstance(query, dict) else None)
    if stated is None:
        return "km" if "sources_to_targets" in rest else "m"
    return symbol(str(stated)) or str(stated)
