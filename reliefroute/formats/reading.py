"""`read`: from a path to an Instance, with the account of how the file was understood."""

from collections.abc import Mapping
from pathlib import Path

from reliefcore.arrays import Floats
from reliefcore.distances import ROUNDINGS, round_in_place
from reliefcore.errors import InputError
from reliefcore.instance import Instance
from reliefcore.validation import one_of
from reliefroute.formats import travel
from reliefroute.formats.choices import (
    PAIR_ROLES,
    PLACE_ROLES,
    SEPARATOR_NAMES,
    Choices,
    character,
    chosen_columns,
    chosen_units,
)
from reliefroute.formats.contents import Contents
from reliefroute.formats.conversion import apply_speed, convert_service
from reliefroute.formats.draft import Draft
from reliefroute.formats.geography import straight_legs
from reliefroute.formats.limits import MAX_LIST_FILE
from reliefroute.formats.points.records import as_table
from reliefroute.formats.source import FilePath, listed, naming, quoted, require_file_size
from reliefroute.formats.tables.body import place_rows
from reliefroute.formats.tables.headers import Header, find_headers
from reliefroute.formats.tables.matrices import NoMatrix
from reliefroute.formats.tables.pair_columns import find_pair_header
from reliefroute.formats.tables.places import fill_places
from reliefroute.formats.tsplib.instances import parse_tsplib
from reliefroute.formats.unread import refuse_known_formats


def read(
    path: FilePath,
    rounding: str = "file",
    *,
    ignore_unsupported: bool = False,
    matrix: FilePath | None = None,
    depot: str | None = None,
    speed: float | None = None,
    weight_column: str | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
    sheet: str | None = None,
    columns: Mapping[str, str | None] | None = None,
    units: Mapping[str, str] | None = None,
    matrix_sheet: str | None = None,
    match: str | None = None,
    hidden_rows: str | None = None,
    header_line: int | None = None,
    separator: str | None = None,
) -> Instance:
    """Read a TSPLIB or VRPLIB file, a table of places, a map's points, or travel times on their own.

    - `rounding`: "file" follows TSPLIB's rule and leaves tables exact; or "nearest", "floor", "exact".
    - `ignore_unsupported`: go on, with a warning, without time windows and other things not modelled.
    - `matrix`: a file of travel times: a matrix, a list of pairs or a road router's JSON.
    - `depot`: the depot's name, if it is not the first place.
    - `speed`: in km/h; turns distances into minutes.
    - `weight_column`: the column that weights each site's arrival, such as its population.

    The other arguments overrule what would be guessed:

    - `columns`: a heading for each role, such as {"demand": "Food kits"}. None leaves the role empty.
    - `units`: of the "coordinates", the "legs" or the "service", such as {"legs": "min"}.
    - `sheet` and `matrix_sheet`: which sheet of a workbook to read.
    - `match`: "order" takes the matrix's rows in the order of the places, whatever their labels.
    - `hidden_rows`: "keep" or "skip".
    - `header_line`, `separator`, `encoding` and `decimal` ("point" or "comma"): the layout of a table.

    The instance's `notes` say how the file was understood, and its `warnings` what is in doubt.
    """
    one_of("rounding", rounding, ("file", *ROUNDINGS))
    choices = Choices(
        depot=depot,
        speed=speed,
        ignore_unsupported=ignore_unsupported,
        encoding=encoding,
        mark=character("decimal", decimal),
        separator=character("separator", separator),
        columns=chosen_columns(columns, weight_column),
        units=chosen_units(units),
        header_line=header_line,
        hidden_rows=hidden_rows,
        match=match,
    )
    if matrix is None and matrix_sheet is not None:
        raise InputError("--matrix-sheet needs --matrix, which may name the same workbook")
    with naming(path):
        file = Contents(path, choices, sheet)
        times: Floats | None
        if file.is_tsplib:
            draft, times = _read_tsplib(file, rounding, choices)
        else:
            draft = Draft([], name=Path(path).stem)
            times = _read_places(draft, file, choices, matrix_follows=matrix is not None)
        draft.warnings[:0] = file.warnings
        if matrix is not None:
            with naming(matrix):
                times = travel.times_for(draft, Contents(matrix, choices, matrix_sheet), choices)
        elif times is None:
            if any(choices.columns.get(role) for role in PAIR_ROLES):
                raise InputError(
                    "--column from=, to= and time= are for a list of pairs, and there is no --matrix"
                )
            times = straight_legs(draft)
        draft.unit = draft.unit or choices.units.get("legs", "")
        if speed is not None:
            apply_speed(draft, times, speed, may_be_metres=matrix is not None or not file.is_tsplib)
        convert_service(draft, times)
        return draft.finish(times if rounding == "file" else round_in_place(times, rounding))


def _read_tsplib(file: Contents, rounding: str, choices: Choices) -> tuple[Draft, Floats]:
    draft, times = parse_tsplib(file.text, Path(file.path).stem, rounding, choices.ignore_unsupported)
    draft.choose_depot(choices.depot)
    draft.service_unit = choices.units.get("service", "")
    if not draft.geographic and (unit := choices.units.get("coordinates", "plain")) != "plain":
        if unit == "degrees":
            raise InputError(
                "a TSPLIB file's EDGE_WEIGHT_TYPE says what its coordinates are; for degrees, use a table"
            )
        draft.unit = unit
    for role, heading in _named_columns(choices).items():
        if (role, heading.lower()) != ("weight", "demand") or draft.demands is None:
            raise InputError(
                f"{_option(role)} names {quoted(heading)}, but a TSPLIB file has no columns; "
                "only demand can be named, as the weight, where there is a DEMAND_SECTION"
            )
        draft.weights = draft.demands
    return draft, times


def _read_places(draft: Draft, file: Contents, choices: Choices, matrix_follows: bool) -> Floats | None:
    """Fill in the places, and return their travel times if the file is itself a matrix."""
    if (layer := file.layer()) is not None:
        fill_places(draft, *as_table(layer, choices, draft), choices, matrix_follows)
        return None
    refuse_known_formats(file.text)
    headers = [] if file.is_json else find_headers(file.grids, choices)
    headers = [header for header in headers if not _heads_pairs(header, choices)]
    if headers and (headers[0].axes.columns or matrix_follows):
        require_file_size(len(file.text), MAX_LIST_FILE)
        fill_places(draft, headers[0], place_rows(headers[0], choices, draft), choices, matrix_follows)
        _note_table(draft, file, headers, choices, matrix_follows)
        return None
    if matrix_follows and not file.is_json:
        raise InputError(
            "found no header row; the list of places needs a column headed name, or --column name="
        )
    try:
        times = travel.places_and_times(draft, file, choices)
    except NoMatrix as fault:
        raise _neither(fault, headers) from None
    for role in _named_columns(choices):
        raise InputError(f"{_option(role)} needs a table of places; pass this file as its --matrix")
    if file.is_workbook and (
        unread := [own.grid.sheet for own in headers if not travel.sheets_of_legs([own.grid], choices)]
    ):
        draft.warnings.append(
            f"the places on the sheet {listed(unread)} were not read; "
            "to read them, also give this workbook as --matrix"
        )
    draft.choose_depot(choices.depot)
    return times


def _heads_pairs(header: Header, choices: Choices) -> bool:
    """A list of pairs may have a column Name, or the coordinates of both ends."""
    if header.axes.certainty > 1 or (
        header.axes.certainty and len(next(iter(header.axes.columns.values()))) == 1
    ):
        return False
    pairs = find_pair_header([header.grid], choices)
    if pairs is None or pairs.line != header.line:
        return False
    return pairs.joined is not None or all(
        heading.role != "name" or heading.key in ("id", "no") for heading in header.headings
    )


def _neither(fault: InputError, headers: list[Header]) -> InputError:
    need = "columns headed latitude and longitude, or x and y"
    if headers and headers[0].grid.separator != " ":
        cause = f"the columns are {listed(headers[0].texts, 12)}; a table needs {need}"
        return InputError(
            f"{cause}, or travel times from --matrix; --column names other headings", line=headers[0].line
        )
    cause = f"this is not TSPLIB, nor a table with {need}, nor a list with columns from and to"
    return InputError(f"{cause}, nor a usable matrix ({fault.cause})", line=fault.line)


def _note_table(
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


def _named_columns(choices: Choices) -> dict[str, str]:
    return {role: own for role, own in choices.columns.items() if own is not None and role in PLACE_ROLES}


def _option(role: str) -> str:
    return "--weight-column" if role == "weight" else f"--column {role}="
