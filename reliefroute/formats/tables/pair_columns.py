"""The header of a list of pairs: which columns say from where, to where and how long."""

import math
import re
from contextlib import suppress
from itertools import islice, takewhile
from typing import NamedTuple

from reliefcore.errors import InputError
from reliefroute.formats.choices import PAIR_ROLES, Choices
from reliefroute.formats.names import words
from reliefroute.formats.source import listed, quoted
from reliefroute.formats.tables.axes import named
from reliefroute.formats.tables.grid import HEAD_ROWS, Grid, Row, text_of
from reliefroute.formats.tables.headings import Heading
from reliefroute.formats.tables.leg_cells import is_leg
from reliefroute.formats.tables.quantities import is_amount
from reliefroute.formats.units import measure_in

_ENDS = {
    "from": "from|origin|orig|source|src|start|input|in|o|von|de|desde|origen|origine|origem|depart",
    "to": "to|destination|dest|dst|target|end|near|d|nach|a|vers|hasta|destino|ziel|arrivee",
}
#: What may follow, the most telling first: names mean the same on both sides, and ArcGIS's ids need not.
_LABELS = [
    *("name", "place", "site", "location", "town", "city", "node", "point"),
    *("code", "pcode", "oid", "fid", "id", "index"),
]
_NOT_LEGS = {
    *("departure", "arrival", "start", "end", "rank", "shape", "entry", "exit", "access", "egress"),
    *("wait", "id"),
}
_MOMENT = re.compile(r"\d{4}-\d\d-\d\d|\d{1,2}:\d\d")
_SAMPLE, _WIDEST = 200, 200


class PairHeader(NamedTuple):
    grid: Grid
    #: The line after which the pairs begin.
    line: int
    headings: list[str]
    #: Each column that names the origins, and each that names the destinations, the best first.
    origins: list[int]
    destinations: list[int]
    #: The columns that may give the legs, the best first.
    legs: list[int]
    #: ArcGIS's column Name, which holds "A - B".
    joined: int | None = None


def find_pair_header(grids: list[Grid], choices: Choices) -> PairHeader | None:
    tops = []
    for grid in grids:
        with suppress(InputError):  # the wrong separator; a real fault comes up again in another reader
            narrow = takewhile(lambda row: len(row.cells) <= _WIDEST, grid.rows())
            tops.append((grid, list(islice(narrow, _SAMPLE))))
    for grid, top in tops:
        for index, row in enumerate(top[:HEAD_ROWS]):
            if header := _by_headings(grid, row, top[index + 1 :], choices):
                return header
    return next(filter(None, (_by_cells(grid, top) for grid, top in tops)), None)


def _by_headings(grid: Grid, row: Row, below: list[Row], choices: Choices) -> PairHeader | None:
    texts = [text_of(cell) for cell in row.cells]
    headings = [Heading(text) for text in texts]
    picked = {role: named(own, headings) for role in PAIR_ROLES if (own := choices.columns.get(role))}
    origins, destinations = (picked.get(side, end_columns(side, texts)) for side in ("from", "to"))
    if (
        not (origins and destinations and below)
        or len(texts) < 3
        or not _lists_pairs(texts, origins[0], below)
    ):
        return None
    if grid.separator == " " and len(below[0].cells) < len(texts):  # a title such as "Times from A to B"
        return None
    if "time" in picked and not picked["time"]:
        wanted = quoted(choices.columns["time"])
        raise InputError(
            f"--column time= names {wanted}, but the columns are {listed(texts, 30)}", line=row.line
        )
    others = [i for i in range(len(texts)) if i not in origins + destinations]
    figures = [i for i in others if any(is_amount(own.cell(i)) for own in below)]
    if not figures:
        return None
    legs = picked.get("time") or leg_columns(figures, texts, choices, row.line)
    joined = None
    if "from" not in picked and "name" not in words(texts[origins[0]]):
        joined = next(
            (i for i in others if texts[i].lower() == "name" and " - " in str(below[0].cell(i))), None
        )
    return PairHeader(grid, row.line, texts, origins, destinations, legs, joined)


def leg_columns(figures: list[int], headings: list[str], choices: Choices, line: int) -> list[int]:
    ranks = {column: leg_rank(headings[column], choices) for column in figures}
    known = sorted((column for column in figures if ranks[column][0] < 3), key=lambda column: ranks[column])
    if not known and len(figures) > 1:
        cause = f"any of {listed((headings[i] for i in figures), 10)} may give the legs of this list of pairs"
        raise InputError(f"{cause}; name one with --column time=", line=line)
    return known or figures


def leg_rank(heading: str, choices: Choices) -> tuple[int, bool]:
    """Times before costs before distances, unless there is a speed. Totals and medians before their parts."""
    own = set(words(heading[:200]))
    kinds = ["time", "cost", "distance"][:: 1 if choices.speed is None else -1]
    kind = measure_in(heading) or ("cost" if own & {"cost", "impedance"} else "")
    if not kind or own & _NOT_LEGS:
        return 3, True
    return kinds.index(kind), not own & {"total", "p50", "p050", "median"}


def end_columns(side: str, headings: list[str]) -> list[int]:
    """The columns headed as from_id, OriginName or "ID origen" are, the most telling first."""
    end, label = f"(?:{_ENDS[side]})", f"({'|'.join(_LABELS)}|)"
    found = {}
    for column, heading in enumerate(headings):
        if len(heading) == 1 and len(headings) > 3:  # a matrix's column A is not the French for "to"
            continue
        own = " ".join(words(heading[:100]))
        match = re.fullmatch(f"{end} ?(?:(?:site|place|location|point|node|stop) )?{label}", own)
        if match := match or re.fullmatch(rf"{label} (?=\w\w){end}", own):
            found[column] = _LABELS.index(match[1] or "place")
    return sorted(found, key=lambda column: found[column])


def _lists_pairs(headings: list[str], origin: int, below: list[Row]) -> bool:
    """A matrix may have places called Source and Target, and a survey has times under start and end."""
    if len({text_of(row.cells[0]) for row in below} & set(headings[1:]) - {""}) > 1:
        return False
    return not all(_MOMENT.match(text_of(row.cell(origin))) for row in below if row.cell(origin) != "")


def _by_cells(grid: Grid, top: list[Row]) -> PairHeader | None:
    """Three columns under headings that we do not know, or none, whose first two repeat the same names."""
    rows = [row for row in top if len(row.cells) == 3 and is_leg(row.cells[2]) and "" not in row.cells]
    pairs = {(row.cells[0], row.cells[1]) for row in rows}
    origins, destinations = ({pair[side] for pair in pairs} for side in (0, 1))
    if len(pairs) < max(6, len(rows), len(top) - 2) or not origins & destinations:
        return None
    repeats = min(len(origins), len(destinations)) <= len(rows) / 2
    complete = len(top) == _SAMPLE or len(rows) >= math.comb(len(origins | destinations), 2)
    if not (repeats and complete):
        return None
    above = [row for row in top if row.line < rows[0].line and len(row.cells) == 3]
    headings = [text_of(cell) for cell in above[-1].cells] if above else [f"column {i}" for i in (1, 2, 3)]
    return PairHeader(grid, rows[0].line - 1, headings, [0], [1], [2])
