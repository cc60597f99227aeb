"""The places of a file that is not TSPLIB: a map's points, a table's rows, or the labels of its legs."""

from reliefcore.arrays import Floats
from reliefcore.errors import InputError
from reliefroute.formats import travel
from reliefroute.formats.choices import (
    SEPARATOR_NAMES,
    Choices,
    option_for,
)
from reliefroute.formats.contents import Contents
from reliefroute.formats.draft import Draft
from reliefroute.formats.limits import MAX_LIST_FILE
from reliefroute.formats.points.records import as_table
from reliefroute.formats.source import listed, quoted, require_file_size
from reliefroute.formats.tables.body import place_rows
from reliefroute.formats.tables.headers import Header, find_headers
from reliefroute.formats.tables.matrices import NoMatrix
from reliefroute.formats.tables.pair_columns import find_pair_header
from reliefroute.formats.tables.places import fill_places


def read_sites(draft: Draft, file: Contents, choices: Choices, matrix_follows: bool) -> Floats | None:
    """Fill in the places, and return their travel times if the file is itself a matrix."""
    if (layer := file.layer()) is not None:
        fill_places(draft, *as_table(layer, choices, draft), choices, matrix_follows)
        return None
    headers = [] if file.is_json else find_headers(file.grids, choices)
    if not matrix_follows or (file.is_workbook and len(file.grids) > 1):
        headers = [header for header in headers if not _heads_pairs(header, choices)]
    if headers and (headers[0].axes.columns or matrix_follows):
        require_file_size(len(file.text), MAX_LIST_FILE)
        fill_places(draft, headers[0], place_rows(headers[0], choices, draft), choices, matrix_follows)
        _note_source(draft, file, headers, choices, matrix_follows)
        return None
    if matrix_follows and not file.is_json:
        raise InputError(
            "found no header row; the list of places needs a column headed name, or --column name="
        )
    return _read_legs_alone(draft, file, headers, choices)


def _read_legs_alone(draft: Draft, file: Contents, headers: list[Header], choices: Choices) -> Floats:
    try:
        times = travel.places_and_times(draft, file, choices)
    except NoMatrix as fault:
        raise _neither(fault, headers) from None
    if role := next(iter(choices.place_columns), None):
        raise InputError(f"{option_for(role)} needs a table of places; pass this file as its --matrix")
    with_amounts = [
        own for own in headers if any(heading.role not in ("", "name") for heading in own.headings)
    ]
    if file.is_workbook and with_amounts:
        draft.warnings.append(
            f"the places on the sheet {listed(own.grid.sheet for own in with_amounts)} were not read; "
            "to read them, also give this workbook as --matrix"
        )
    draft.choose_depots(choices.depots)
    return times


def _heads_pairs(header: Header, choices: Choices) -> bool:
    """A list of pairs may have a column Name or ID, and the coordinates of both ends."""
    positions = next(iter(header.axes.columns.values()), [])
    if header.axes.certainty > 1 or len(positions) == 1:
        return False
    has_names = any(own.role == "name" and own.key not in ("id", "no") for own in header.headings)
    try:
        pairs = find_pair_header([header.grid], choices)
    except InputError:  # the list's own reader raises it again
        return not has_names
    return pairs is not None and pairs.line == header.line and (pairs.joined is not None or not has_names)


def _neither(fault: InputError, headers: list[Header]) -> InputError:
    need = "columns headed latitude and longitude, or x and y"
    if headers and headers[0].grid.separator != " ":
        cause = f"the columns are {listed(headers[0].texts, 12)}; a table needs {need}"
        return InputError(
            f"{cause}, or travel times from --matrix; --column names other headings", line=headers[0].line
        )
    cause = f"this is not TSPLIB, nor a table with {need}, nor a list with columns from and to"
    return InputError(f"{cause}, nor a usable matrix ({fault.cause})", line=fault.line)


def _note_source(
    draft: Draft, file: Contents, headers: list[Header], choices: Choices, matrix_follows: bool
) -> None:
    grid = headers[0].grid
    if not file.is_workbook:
        name = next((name for name, own in SEPARATOR_NAMES.items() if own == grid.separator), grid.separator)
        draft.note("file", f"a table of places, with the separator {name}")
        return
    draft.note("file", "a workbook")
    draft.note("sheet", f"sheet used: {grid.sheet}")
    legs = travel.sheets_of_legs([other for other in file.grids if other is not grid], choices)
    rivals = [
        other
        for other in headers[1:]
        if other.axes.columns or (not headers[0].axes.columns and other.texts == headers[0].texts)
    ]
    if rivals:
        others = listed(other.grid.sheet for other in rivals)
        draft.warnings.append(f"read the sheet {quoted(grid.sheet)}, not {others}; --sheet chooses another")
    if legs and not matrix_follows:
        draft.warnings.append(
            f"the legs are straight lines, although the sheet {listed(legs)} has travel times; "
            "to use those, also give this workbook as --matrix"
        )
