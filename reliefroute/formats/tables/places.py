"""From a table of places to a Draft."""

import re
from collections import Counter

from reliefcore.errors import InputError
from reliefroute.formats import plausibility
from reliefroute.formats.choices import Choices
from reliefroute.formats.draft import Draft
from reliefroute.formats.source import quoted
from reliefroute.formats.tables.amounts import read_amounts
from reliefroute.formats.tables.columns import Table, assign_columns
from reliefroute.formats.tables.coordinates import read_coordinates
from reliefroute.formats.tables.depots import choose_depots
from reliefroute.formats.tables.grid import Row, is_failure
from reliefroute.formats.tables.headers import Header
from reliefroute.formats.tables.unmodelled import refuse_unmodelled
from reliefroute.formats.tables.windows import read_windows

_SHOWN_ORDER = ("name", "id", "latitude", "longitude", "y", "x", "position", "lonlat")


def fill_places(
    draft: Draft, header: Header, rows: list[Row], choices: Choices, matrix_follows: bool
) -> None:
    table = assign_columns(header, rows, choices.columns)
    _read_names(table, draft)
    refuse_unmodelled(table, draft, choices)
    read_windows(table, draft, choices)
    choose_depots(table, draft, choices)
    if header.axes.columns:
        _read_coordinates(table, draft, choices, matrix_follows)
    read_amounts(table, draft, choices)
    _doubt_depot(draft, choices, is_marked="depot" in table.columns)
    roles = sorted(table.columns, key=lambda role: (*_SHOWN_ORDER, role).index(role))
    draft.columns = {role: table.heading(table.columns[role]) for role in roles}
    draft.ignored = [heading.text for _, heading in table.spare() if heading.text]


def _read_names(table: Table, draft: Draft) -> None:
    others = [table.columns["id"]] if "id" in table.columns else [column for column, _ in table.spare()]
    draft.keys = {table.heading(column): texts for column in others if all(texts := table.texts(column))}
    if "name" not in table.columns:
        draft.names, draft.nameless = [str(place) for place in range(len(table.rows))], True
        return
    texts = table.texts(table.columns["name"])
    blank = [row.line for text, row in zip(texts, table.rows, strict=True) if not text or is_failure(text)]
    draft.names = [
        f"(line {row.line})" if not text or is_failure(text) else text
        for text, row in zip(texts, table.rows, strict=True)
    ]
    if repeated := [name for name, times in Counter(draft.names).items() if times > 1]:
        draft.warnings.append(f"several rows are named {quoted(repeated[0])}; each is a place of its own")
    if blank:
        draft.warnings.append(f"{len(blank)} place(s) have no name, the first on line {blank[0]}")
    if hashed := [name for name in texts if re.match(r"#\s*[^\W\d]", name) and not is_failure(name)]:
        draft.warnings.append(f"{quoted(hashed[0])} begins with #, but holds data and was read as a place")


def _read_coordinates(table: Table, draft: Draft, choices: Choices, matrix_follows: bool) -> None:
    """Beside a matrix, coordinates only draw the map, so columns that were a guess may fail."""
    try:
        read_coordinates(table, draft, choices, give_legs=not matrix_follows)
    except InputError as fault:
        if not matrix_follows or table.header.axes.certainty > 1:
            raise
        draft.coordinates, draft.geographic = None, False
        for role in table.header.axes.columns:
            del table.columns[role]
        draft.note("left out", f"the coordinates were left out, because on line {fault.line} {fault.cause}")
    else:
        plausibility.of_positions(draft)


def _doubt_depot(draft: Draft, choices: Choices, is_marked: bool) -> None:
    """A depot needs nothing. Where the first row does and one other does not, that one may be the depot."""
    if draft.demands is None or not draft.demands[draft.depots].any():
        return
    needy = ", ".join(draft.names[depot] for depot in draft.depots if draft.demands[depot])
    ignored = f"the demand of the depot, {needy}, is not delivered"
    idle = [name for name, demand in zip(draft.names, draft.demands, strict=True) if demand == 0]
    if len(idle) == 1 and not choices.depots and not is_marked:
        draft.warnings.append(
            f"{ignored}; if {quoted(idle[0])}, which needs nothing, is the depot, name it with --depot"
        )
    else:
        draft.note("depot", ignored)
