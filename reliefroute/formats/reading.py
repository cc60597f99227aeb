"""`read`: from a path to an Instance, with the account of how the file was understood."""

from collections.abc import Mapping, Sequence
from pathlib import Path

from reliefcore.arrays import Floats
from reliefcore.distances import ROUNDINGS, round_in_place
from reliefcore.errors import InputError
from reliefcore.instance import Instance
from reliefcore.validation import one_of
from reliefroute.formats import travel
from reliefroute.formats.benchmarks import read_benchmark
from reliefroute.formats.choices import (
    PAIR_ROLES,
    Choices,
    character,
    chosen_columns,
    chosen_depots,
    chosen_units,
)
from reliefroute.formats.contents import Contents
from reliefroute.formats.conversion import apply_speed, convert_service
from reliefroute.formats.draft import Draft
from reliefroute.formats.geography import straight_legs
from reliefroute.formats.sites import read_sites
from reliefroute.formats.source import FilePath, naming


def read(
    path: FilePath,
    rounding: str = "file",
    *,
    ignore_unsupported: bool = False,
    matrix: FilePath | None = None,
    depot: str | Sequence[str] | None = None,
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
        depots=chosen_depots(depot),
        fleet=None,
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
        if benchmark := read_benchmark(file, rounding, choices):
            draft, times = benchmark
        else:
            draft = Draft([], name=Path(path).stem)
            times = read_sites(draft, file, choices, matrix_follows=matrix is not None)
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
            apply_speed(draft, times, speed, may_be_metres=matrix is not None or not benchmark)
        convert_service(draft, times)
        return draft.finish(times if rounding == "file" else round_in_place(times, rounding))
