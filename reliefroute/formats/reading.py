"""`read`: from a path to an Instance."""

import math
from itertools import islice
from pathlib import Path

from reliefcore.arrays import Floats
from reliefcore.distances import ROUNDINGS, round_in_place
from reliefcore.errors import InputError
from reliefcore.instance import Instance
from reliefcore.validation import non_negative, one_of
from reliefroute.formats import legs
from reliefroute.formats.contents import Contents
from reliefroute.formats.draft import Draft
from reliefroute.formats.limits import MAX_LIST_FILE
from reliefroute.formats.osrm import parse_road_table
from reliefroute.formats.source import FilePath, naming, quoted, require_file_size
from reliefroute.formats.tables.columns import Header, find_headers
from reliefroute.formats.tables.grid import Grid, text_of
from reliefroute.formats.tables.matrices import table_times
from reliefroute.formats.tables.matrix_layout import Layout, find_layout
from reliefroute.formats.tables.numbers import MARKS, parse
from reliefroute.formats.tables.places import parse_places
from reliefroute.formats.tsplib.instances import parse_tsplib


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
) -> Instance:
    """Read a TSPLIB or VRPLIB file, a table of places (CSV, TSV, text or xlsx), or a matrix on its own.

    - `rounding`: "file" follows TSPLIB's rule and leaves tables exact; or "nearest", "floor", "exact".
    - `ignore_unsupported`: go on, with a warning, without time windows and other things not modelled.
    - `matrix`: a file of travel times, as a table or as the JSON of OSRM's table service.
    - `depot`: the depot's name, if it is not the first place.
    - `speed`: in km/h; turns kilometres into minutes.
    - `weight_column`: the column that weights each site's arrival, such as its population.
    - `encoding`, `decimal` ("point" or "comma") and `sheet` settle what a file leaves open.

    The instance's `notes` say how the file was understood, and its `warnings` what is in doubt.
    """
    one_of("rounding", rounding, ("file", *ROUNDINGS))
    mark = None if decimal is None else MARKS.get(decimal, decimal)
    if mark not in (None, *MARKS.values()):
        one_of("decimal", decimal, MARKS)
    if speed is not None and not 0 < non_negative("speed", speed) < math.inf:
        raise InputError(f"speed must be a finite number above 0, got {speed!r}")
    with naming(path):
        file = Contents(path, encoding, sheet)
        times: Floats | None
        if file.is_tsplib:
            draft, times = parse_tsplib(file.text, Path(path).stem, rounding, ignore_unsupported)
            draft.choose_depot(depot)
            _weigh_by_demand(draft, weight_column)
        else:
            draft, times = _read_table(file, matrix is not None, depot, weight_column, mark)
            draft.name = Path(path).stem
        draft.warnings[:0] = file.warnings
        if matrix is not None:
            with naming(matrix):
                times = legs.from_matrix_file(draft, Contents(matrix, encoding), mark)
        elif times is None:
            times = legs.from_coordinates(draft)
        legs.convert_units(draft, times, speed)
        return draft.finish(times if rounding == "file" else round_in_place(times, rounding))


def _read_table(
    file: Contents, matrix_follows: bool, depot: str | None, weight_column: str | None, mark: str | None
) -> tuple[Draft, Floats | None]:
    """The places, and their travel times if the file is itself a matrix."""
    headers = [] if file.is_json else find_headers(file.grids())
    if headers and (headers[0].axes or matrix_follows) and not _is_matrix_header(headers[0]):
        require_file_size(len(file.text), MAX_LIST_FILE)
        draft = parse_places(headers[0], depot, weight_column, mark)
        _note_sheet(draft, headers)
        return draft, None
    if file.is_json:
        table = parse_road_table(file.text)
        draft = Draft([str(place) for place in range(len(table.spans))])
        times = legs.from_road_table(draft, table)
    elif matrix_follows:
        raise InputError("found no header row; the list of places needs a column headed name")
    else:
        layout = _lone_matrix(file.grids(), headers)
        draft = Draft(
            layout.row_labels or layout.column_labels or [str(place) for place in range(layout.size)]
        )
        times = table_times(layout, draft, mark)
    if weight_column is not None:
        raise InputError("--weight-column needs a table of places; pass this file as its --matrix")
    draft.choose_depot(depot)
    return draft, times


def _lone_matrix(grids: list[Grid], headers: list[Header]) -> Layout:
    """Only a diagonal of zeros tells a matrix from, say, three places of three numbers with no header."""
    try:
        layout = find_layout(grids, None)
        diagonal = (cells[i] for i, (_, cells) in enumerate(islice(layout.rows(), 20)))
        if all(cell in ("", "-") or 0 in (parse(cell, "."), parse(cell, ",")) for cell in diagonal):
            return layout
        raise InputError("its diagonal is not 0", line=layout.line)
    except InputError as fault:
        need = "columns headed latitude and longitude, or x and y"
        if headers and headers[0].grid.separator != " ":
            have = ", ".join(quoted(heading) for heading in headers[0].headings[:12] if heading)
            cause = f"the columns are {have}; a table needs {need}, or travel times from --matrix"
            raise InputError(cause, line=headers[0].row.line) from None
        cause = f"this is not TSPLIB, nor a table with {need}, nor a usable matrix ({fault.cause})"
        raise InputError(cause, line=fault.line) from None


def _is_matrix_header(header: Header) -> bool:
    """Places may be called X and Y. Then the same labels run down the first column."""
    labels = header.headings[1:]
    below = (text_of(row.cells[0]) for row in header.grid.rows() if row.line > header.row.line)
    return len(labels) > 1 and list(islice(below, len(labels) + 1)) == labels


def _note_sheet(draft: Draft, headers: list[Header]) -> None:
    chosen, *others = headers
    if chosen.grid.sheet:
        draft.notes.insert(0, f"sheet used: {chosen.grid.sheet}")
        if rivals := [quoted(other.grid.sheet) for other in others if other.axes]:
            used = quoted(chosen.grid.sheet)
            draft.warnings.append(f"read the sheet {used}, not {', '.join(rivals)}; --sheet chooses another")


def _weigh_by_demand(draft: Draft, weight_column: str | None) -> None:
    if weight_column is None:
        return
    if weight_column.lower() != "demand" or draft.demands is None:
        raise InputError(
            f"--weight-column names {quoted(weight_column)}, but a TSPLIB file has no columns; "
            "only demand can be named, where there is a DEMAND_SECTION"
        )
    draft.weights = draft.demands
