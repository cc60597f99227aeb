"""The header of a list of pairs: which columns say from where, to where and how long."""

import re
from contextlib import suppress
from itertools import islice
from typing import NamedTuple

from reliefcore.errors import InputError
from reliefroute.formats.choices import PAIR_ROLES, Choices
from reliefroute.formats.names import words
from reliefroute.formats.source import listed, quoted
from reliefroute.formats.tables.axes import named
from reliefroute.formats.tables.grid import HEAD_ROWS, Grid, Row, text_of
from reliefroute.formats.tables.headings import Heading
from reliefroute.formats.tables.quantities import is_amount
from reliefroute.formats.units import measure_in

_ENDS = {
    "from": "from|origin|orig|source|src|start|input|in|o|von|de|desde|origen|origine|origem|depart",
    "to": "to|destination|dest|dst|target|end|near|d|nach|a|vers|hasta|destino|ziel|arrivee",
}
#: What may follow, the most telling first: names mean the same on both sides, and ArcGIS's ids need not.
_LABELS = (
    "name",
    "",
    "place",
    "site",
    "location",
    "town",
    "city",
    "node",
    "point",
    "code",
    "pcode",
    "oid",
    "fid",
    "id",
    "index",
)
_NOT_LEGS = {
    "departure",
    "arrival",
    "start",
    "end",
    "rank",
    "shape",
    "entry",
    "exit",
    "access",
    "egress",
    "wait",
    "id",
}
_SAMPLE = 200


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
            tops.append((grid, list(islice((row for row in grid.rows()), 3))))
            if max((len(row.cells) for row in tops[-1][1]), default=0) <= 200:
                tops[-1] = (grid, list(islice(grid.rows(), _SAMPLE)))
    for grid, top in tops:
        for index, row in enumerate(top[:HEAD_ROWS]):
            if len(row.cells) <= 200 and (header := _by_headings(grid, row, top[index + 1 :], choices)):
                return header
    return next(filter(None, (_by_cells(grid, top) for grid, top in tops)), None)


def _by_headings(grid: Grid, row: Row, below: list[Row], choices: Choices) -> PairHeader | None:
    texts = [text_of(cell) for cell in row.cells]
    headings = [Heading(text) for text in texts]
    picked = {role: named(own, headings) for role in PAIR_ROLES if (own := choices.columns.get(role))}
    origins, destinations = (picked.get(side, _ends(side, texts)) for side in ("from", "to"))
    if not (origins and destinations and below) or len(texts) < 3 or _is_matrix(texts, below):
        return None
    if grid.separator == " " and len(below[0].cells) < len(texts):  # a title such as "Times from A to B"
        return None
    others = [i for i in range(len(texts)) if i not in origins + destinations]
    figures = [i for i in others if any(is_amount(own.cell(i)) for own in below)]
    if "time" in picked and not picked["time"]:
        cause = (
            f"--column time= names {quoted(choices.columns['time'])}, but the columns are {listed(texts, 30)}"
        )
        raise InputError(cause, line=row.line)
    ranked = sorted(figures, key=lambda column: leg_rank(texts[column], choices))
    legs = picked.get("time") or [i for i in ranked if leg_rank(texts[i], choices)[0] < 3]
    legs = legs or (figures if len(figures) == 1 else [])
    if not legs and not figures:
        return None
    if not legs:
        cause = (
            f"this is a list of pairs, but which of {listed([texts[i] for i in figures], 10)} gives the legs?"
        )
        raise InputError(f"{cause} Name it with --column time=", line=row.line)
    has_names = "from" in picked or "name" in words(texts[origins[0]])
    joined = [
        i for i in others if texts[i].lower() == "name" and all(" - " in str(own.cell(i)) for own in below)
    ]
    return PairHeader(
        grid, row.line, texts, origins, destinations, legs, joined[0] if joined and not has_names else None
    )


def leg_rank(heading: str, choices: Choices) -> tuple[int, bool]:
    """Times before costs before distances, unless there is a speed. Totals and medians before their parts."""
    own = set(words(heading[:200]))
    kinds = ["time", "cost", "distance"][:: 1 if choices.speed is None else -1]
    kind = measure_in(heading) or ("cost" if own & {"cost", "impedance"} else "")
    if not kind or own & _NOT_LEGS:
        return 3, True
    return kinds.index(kind), not own & {"total", "p50", "p050", "median"}


def _ends(side: str, headings: list[str]) -> list[int]:
    pattern = re.compile(rf"(?:{_ENDS[side]})(?:site|place|location|point|node|stop)??({'|'.join(_LABELS)})")
    found = {
        i: match[1]
        for i, text in enumerate(headings)
        if (match := pattern.fullmatch("".join(words(text[:100]))))
    }
    found |= {
        i: own[0]
        for i, text in enumerate(headings)
        if len(own := words(text[:100])) == 2
        and own[0] in _LABELS
        and re.fullmatch(_ENDS[side], own[1])
        and len(own[1]) > 1
    }
    # Of the columns A, B, C and D of a matrix, A is no destination, as it is in French, nor D.
    found = {i: label for i, label in found.items() if len(headings[i]) > 1 or len(headings) == 3}
    return sorted(found, key=lambda column: _LABELS.index(found[column]))


def _is_matrix(headings: list[str], below: list[Row]) -> bool:
    """Places may be called Source and Target."""
    return len({text_of(row.cells[0]) for row in below} & set(headings[1:]) - {""}) > 1


def _by_cells(grid: Grid, top: list[Row]) -> PairHeader | None:
    """Three columns under headings that we do not know, or none, whose first two repeat the same names."""
    rows = [row for row in top if len(row.cells) == 3 and is_amount(row.cells[2])]
    origins, destinations = ({row.cells[side] for row in rows} for side in (0, 1))
    if (
        len(rows) < 6
        or len(rows) < len(top) - 2
        or not origins & destinations
        or "" in origins | destinations
    ):
        return None
    if min(len(origins), len(destinations)) > len(rows) / 2 or len(
        {tuple(row.cells[:2]) for row in rows}
    ) < len(rows):
        return None
    if len(top) < _SAMPLE and len(rows) < len(origins | destinations) * (len(origins | destinations) - 1) / 2:
        return None
    above = [row for row in top if row.line < rows[0].line and len(row.cells) == 3]
    headings = [text_of(cell) for cell in above[-1].cells] if above else [f"column {i}" for i in (1, 2, 3)]
    return PairHeader(grid, rows[0].line - 1, headings, [0], [1], [2])
