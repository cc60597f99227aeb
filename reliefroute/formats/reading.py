"""`read`: from a path to an Instance, with the account of how the file was understood."""

import datetime
from collections.abc import Mapping, Sequence
from dataclasses import replace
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
    chosen_closures,
    chosen_columns,
    chosen_depots,
    chosen_units,
)
from reliefroute.formats.clocks import chosen_start
from reliefroute.formats.contents import Contents
from reliefroute.formats.conversion import apply_speed, convert_service
from reliefroute.formats.draft import Draft
from reliefroute.formats.finding import locate
from reliefroute.formats.fleet.table import read_fleet
from reliefroute.formats.geography import straight_legs
from reliefroute.formats.network.paths import close_legs, road_legs
from reliefroute.formats.sites import read_sites
from reliefroute.formats.source import FilePath, naming
from reliefroute.formats.timing import convert_max_duration, convert_windows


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
    fleet: FilePath | None = None,
    roads: FilePath | None = None,
    closed: Sequence[tuple[str, str]] | None = None,
    start_time: str | float | datetime.time | None = None,
    max_duration: float | str | None = None,
    open_routes: bool = False,
) -> Instance:
    """Read a benchmark file, a table of places, a map's points, or travel times on their own.

    - `path`: a file, or the name of an example or of a benchmark in the folder RELIEFROUTE_DATA.
    - `rounding`: "file" follows TSPLIB's rule and leaves other files exact; or "nearest", "floor",
      "floor-tenth", "exact".
    - `ignore_unsupported`: drop, with a warning, what is not modelled, and with it the file's windows, route
      limits, vehicle types and further depots.
    - `matrix`: a file of travel times: a matrix, a list of pairs or a road router's JSON.
    - `depot`: the depot's name, if it is not the first place, or a list of names.
    - `speed`: in km/h; turns distances into minutes.
    - `weight_column`: the column that weights each site's arrival, such as its population.

    The rules of the road:

    - `fleet`: a table with a row for each type of vehicle.
    - `roads`: a table of links, over which the legs are shortest paths.
    - `closed`: pairs of names. Each closes that link of the `roads` both ways, or else that leg.
    - `start_time`: the clock at time 0, such as "08:00". Windows may then be clock times.
    - `max_duration`: replaces the file's limit on a route. As text it may have a unit, such as "8 h".
    - `open_routes`: says that the Problem will have open routes, as a VRPLIB file of TYPE OVRP demands.

    The other arguments overrule what would be guessed:

    - `columns`: a heading for each role, such as {"demand": "Food kits"}. None leaves the role empty.
    - `units`: of the "coordinates", the "legs", the "service" or the "windows", such as {"legs": "min"}.
    - `sheet` and `matrix_sheet`: which sheet of a workbook to read.
    - `match`: "order" takes the matrix's rows in the order of the places, whatever their labels.
    - `hidden_rows`: "keep" or "skip".
    - `header_line`, `separator`, `encoding` and `decimal` ("point" or "comma"): the layout of a table.

    The instance's `notes` say how the file was understood, and its `warnings` what is in doubt.
    """
    one_of("rounding", rounding, ("file", *ROUNDINGS))
    choices = Choices(
        depots=chosen_depots(depot),
        fleet=fleet,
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
        start_time=chosen_start(start_time),
        closed=chosen_closures(closed),
        open_routes=open_routes,
    )
    if matrix is None and matrix_sheet is not None:
        raise InputError("--matrix-sheet needs --matrix, which may name the same workbook")
    if matrix is not None and roads is not None:
        raise InputError("--matrix and --roads both give the legs; pass one of them")
    legs_follow = matrix is not None or roads is not None
    with naming(found := locate(path)):
        file = Contents(found, choices, sheet)
        times: Floats | None
        if benchmark := read_benchmark(file, rounding, choices):
            draft, times = benchmark
        else:
            draft = Draft([], name=Path(found).stem)
            times = read_sites(draft, file, choices, matrix_follows=legs_follow)
        draft.warnings[:0] = file.warnings
        if found is not path:
            draft.note("source", f"reading {found}")
        times = _legs(draft, times, matrix, matrix_sheet, roads, choices)
        if speed is not None:
            apply_speed(draft, times, speed, may_be_metres=legs_follow or not benchmark)
        convert_windows(draft, choices)
        convert_max_duration(draft, times, max_duration)
        if fleet is not None:
            with naming(fleet := locate(fleet)):
                read_fleet(draft, times, Contents(fleet, replace(choices, separator=None), None), choices)
        convert_service(draft, times)
        return draft.finish(times if rounding == "file" else round_in_place(times, rounding))


def _legs(
    draft: Draft,
    own: Floats | None,
    matrix: FilePath | None,
    matrix_sheet: str | None,
    roads: FilePath | None,
    choices: Choices,
) -> Floats:
    """From the roads, else from the matrix, else the file's `own`, else straight lines."""
    if roads is not None:
        with naming(roads := locate(roads)):
            return road_legs(draft, Contents(roads, replace(choices, separator=None), None), choices)
    if matrix is not None:
        with naming(matrix):
            own = travel.times_for(draft, Contents(matrix, choices, matrix_sheet), choices)
    elif own is None:
        if any(choices.columns.get(role) for role in PAIR_ROLES):
            raise InputError(
                "--column from=, to= and time= are for a list of pairs, and there is no --matrix"
            )
        own = straight_legs(draft)
    draft.unit = draft.unit or choices.units.get("legs", "")
    if choices.closed:
        close_legs(draft, own, choices)
    return own
