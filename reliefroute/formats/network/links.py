"""From a table of road links to a list of them, each with its length in one unit."""

import math
import re
from itertools import takewhile
from typing import NamedTuple

from reliefcore.errors import InputError
from reliefcore.limits import MAX_NUMBER
from reliefroute.formats.choices import Choices
from reliefroute.formats.contents import Contents
from reliefroute.formats.draft import Draft
from reliefroute.formats.names import loosely, words
from reliefroute.formats.network.headings import link_columns
from reliefroute.formats.source import listed, quoted
from reliefroute.formats.tables.axes import named
from reliefroute.formats.tables.flags import NO, YES
from reliefroute.formats.tables.grid import Row, is_failure, text_of
from reliefroute.formats.tables.headings import Heading
from reliefroute.formats.tables.leg_cells import LegCells, is_leg
from reliefroute.formats.tables.listing import Listing, find_listing
from reliefroute.formats.tables.pair_columns import leg_columns, leg_rank

_FORWARD = dict.fromkeys(("one-way", "one way", "oneway", "forward"), 1)
_BOTH = dict.fromkeys(("two-way", "two way", "twoway", "both", "both ways"), 0)
#: For each role that holds words, what they mean: the direction, or whether the link is closed.
_MEANINGS: dict[str, dict[str, int]] = {
    "one-way": dict.fromkeys(YES, 1)
    | dict.fromkeys(NO, 0)
    | _FORWARD
    | _BOTH
    | {"-1": -1, "reverse": -1, "backward": -1},
    "two-way": dict.fromkeys(NO, 1) | dict.fromkeys({"", *YES}, 0),
    "closed": dict.fromkeys({"closed", *YES}, 1) | dict.fromkeys({"open", *NO}, 0),
    "open": dict.fromkeys({"closed", *NO}, 1) | dict.fromkeys({"", "open", *YES}, 0),
    "status": dict.fromkeys(("closed", "blocked", "impassable", "destroyed"), 1)
    | dict.fromkeys(("", "open", "ok", "passable"), 0),
}
_RULE_WORDS = {
    "speed",
    "maxspeed",
    "kmh",
    "limit",
    "max",
    "maxweight",
    "toll",
    "delay",
    "reverse",
    "back",
    "return",
}


class Link(NamedTuple):
    row: Row
    ends: tuple[str, str]
    #: Infinite for a link that the table closes.
    length: float
    #: 1 from the first end to the second, -1 the other way, and 0 for both.
    direction: int


def read_links(draft: Draft, file: Contents, choices: Choices) -> tuple[Listing, list[Link]]:
    """The draft gets the links' unit, and the account of the table."""
    sheets = [grid for grid in file.grids if loosely(grid.sheet) in ("roads", "links", "network")]
    table = find_listing(sheets or file.grids, lambda headings: link_columns(headings, choices))
    if table is None:
        raise InputError(
            "found no header of road links; it needs columns from and to, and a time or a length; "
            "--column from=, to= and time= name other headings"
        )
    column = _length_column(table, draft, choices)
    above = takewhile(lambda row: row.line < table.line, table.grid.rows())
    titles = [table.headings[column], *(" ".join(map(text_of, row.cells)) for row in above), table.grid.sheet]
    given = [row.cell(column) for row in table.rows]
    cells = LegCells(
        lambda: (Row(row.line, [row.cell(column)]) for row in table.rows), table.grid, titles, choices
    )
    links = []
    for row, cell, length in zip(table.rows, given, cells.values(given).tolist(), strict=True):
        one, other = ends = _ends(table, row)
        if any(_meaning(table, row, role) for role in ("closed", "open", "status")):
            length = math.inf
        elif math.isnan(length):
            length = math.inf
            draft.warnings += ["links without a length were taken to be closed; Inf in the cell confirms it"]
        elif not (0 <= length <= MAX_NUMBER or length == math.inf):
            fault = (
                cells.why_not(cell)
                if length == -math.inf
                else f"must be from 0 to {MAX_NUMBER:g}, got {length:g}"
            )
            raise InputError(f"the link from {quoted(one)} to {quoted(other)} {fault}", line=row.line)
        links.append(
            Link(row, ends, length, _meaning(table, row, "one-way") or _meaning(table, row, "two-way"))
        )
    draft.unit = cells.unit
    draft.warnings += cells.warnings
    if cells.measure == "time" and not cells.unit and choices.speed is not None:
        draft.warnings.append("--speed took the links for kilometres, although their heading speaks of time")
    one_way = sum(link.direction != 0 for link in links)
    draft.note(
        "legs",
        f"legs are shortest paths over {len(links):,} links, {one_way:,} of them one-way, by the column "
        f"{table.headings[column]}{f', in {cells.unit}' * bool(cells.unit)}",
    )
    return table, links


def _length_column(table: Listing, draft: Draft, choices: Choices) -> int:
    spare = table.spare()
    rules = [i for i in spare if _RULE_WORDS.intersection(words(table.headings[i]))]
    figures = [i for i in spare if i not in rules and any(is_leg(row.cell(i)) for row in table.rows)]
    if wanted := choices.columns.get("time"):
        found = named(wanted, [Heading(text) for text in table.headings])
    else:
        found = leg_columns(figures, table.headings, choices, table.line)
    if not found:
        cause = f"--column time= names {quoted(wanted)}" if wanted else "no column gives a time or a length"
        raise InputError(f"{cause}; the columns are {listed(table.headings, 30)}", line=table.line)
    used, *others = (table.headings[column] for column in found)
    if rivals := [other for other in others if leg_rank(other, choices) == leg_rank(used, choices)]:
        draft.warnings.append(f"the links are {quoted(used)}, not {listed(rivals)}; --column time= chooses")
    if unused := [table.headings[column] for column in rules if column != found[0]]:
        draft.warnings.append(
            f"the roads' column {listed(unused)} was not used: the plan takes no account of it"
        )
    elif unused := [table.headings[column] for column in spare if column != found[0]]:
        draft.note("left out", f"columns of the roads that were not used: {', '.join(unused)}")
    return found[0]


def _ends(table: Listing, row: Row) -> tuple[str, str]:
    one, other = (row.cell(table.columns[side][0]) for side in ("from", "to"))
    if "" in (one, other) or is_failure(one) or is_failure(other):
        raise InputError(f"a link needs two ends, got {quoted(one)} and {quoted(other)}", line=row.line)
    return text_of(one), text_of(other)


def _meaning(table: Listing, row: Row, role: str) -> int:
    if (column := table.column(role)) is None:
        return 0
    text = re.sub(r"\.0$", "", loosely(text_of(row.cell(column))))
    if text not in _MEANINGS[role]:
        allowed = "open or closed" if role == "status" else "yes or no"
        raise InputError(
            f"the column {quoted(table.headings[column])} needs {allowed}, got {quoted(text)}",
            line=row.line,
        )
    return _MEANINGS[role][text]
