"""From a file of travel times to the legs between the places."""

from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

import numpy as np

from reliefcore.arrays import Floats
from reliefcore.errors import InputError
from reliefroute.formats import plausibility
from reliefroute.formats.choices import Choices
from reliefroute.formats.contents import Contents
from reliefroute.formats.draft import Draft
from reliefroute.formats.legs import Legs
from reliefroute.formats.matching import match
from reliefroute.formats.routers.replies import reply_legs
from reliefroute.formats.source import listed, quoted
from reliefroute.formats.tables.grid import Grid
from reliefroute.formats.tables.matrices import matrix_legs
from reliefroute.formats.tables.matrix_labels import find_labelled
from reliefroute.formats.tables.pair_columns import find_pair_header
from reliefroute.formats.tables.pairs import pair_legs
from reliefroute.formats.units import measure_in


class _Sheet(NamedTuple):
    grid: Grid
    legs: Legs


def times_for(draft: Draft, file: Contents, choices: Choices) -> Floats:
    """The legs between places that are listed elsewhere."""
    draft.warnings += [f"{Path(file.path).name}: {warning}" for warning in file.warnings]
    return _between_places(draft, _find_legs(draft, file, choices, alone=False), choices)


def places_and_times(draft: Draft, file: Contents, choices: Choices) -> Floats:
    """The legs of a file that stands alone. Its labels, or else numbers, name the places."""
    legs = _find_legs(draft, file, choices, alone=True)
    if legs.incomplete is not None:
        raise legs.incomplete
    draft.warnings += legs.doubts_alone
    draft.doubt(
        "no demands",
        "travel times alone give no demands, so the capacity counts sites, not loads; "
        "list the places with their demands, and pass this file as --matrix",
    )
    draft.names = legs.labels[0] if legs.labels else [str(place) for place in range(legs.size)]
    draft.keys = {f"label {i}": labels for i, labels in enumerate(legs.labels[1:], 2)}
    return _between_places(draft, legs, choices)


def sheets_of_legs(grids: list[Grid], choices: Choices) -> list[str]:
    """The sheets that are plainly travel times."""
    found = []
    for grid in grids:
        with suppress(InputError):
            found += [grid.sheet] if find_pair_header([grid], choices) or find_labelled([grid], None) else []
    return found


def _between_places(draft: Draft, legs: Legs, choices: Choices) -> Floats:
    rows, columns = match(legs, draft, choices)
    times = legs.between(rows.positions, columns.positions, draft.names)
    draft.unit = legs.unit
    draft.facts += legs.facts
    if missing := sum(int(np.isinf(row).sum()) for row in times):
        draft.note("legs", f"{missing:,} leg(s) have no road, and cannot be driven")
    draft.warnings += [*legs.warnings, *filter(None, dict.fromkeys([rows.warning, columns.warning]))]
    draft.note("matching", f"legs run from row to column, and are matched to the places {rows.how}")
    draft.columns |= {"id": rows.key} if rows.key else {}
    if spare := sorted(set(range(legs.size)).difference(rows.positions)):
        draft.note(
            "left out",
            f"the matrix also has {listed(legs.labels[0][row] for row in spare)}, not among the places",
        )
    if legs.measure == "time" and not legs.unit and choices.speed is not None:
        draft.warnings.append("--speed took the legs for kilometres, although their heading speaks of time")
    plausibility.of_router(draft, legs, rows.positions)
    plausibility.of_matrix(draft, times)
    if rows.how == "in order" and legs.locations is None and choices.match is None:
        plausibility.of_order(draft, times)
    if legs.locations is not None and draft.coordinates is None:
        draft.coordinates, draft.geographic = legs.locations[rows.positions], True
    return times


def _find_legs(draft: Draft, file: Contents, choices: Choices, alone: bool) -> Legs:
    if file.is_json:
        return reply_legs(file.text, choices)
    if not file.is_workbook or not file.grids:
        return _table_legs(file.grids, None if alone else draft.names, choices)
    sheets, faults = [], {}
    for grid in file.grids:
        try:
            legs = _table_legs([grid], None if alone else draft.names, choices)
            if not alone:
                match(legs, draft, choices)
            sheets.append(_Sheet(grid, legs))
        except InputError as fault:
            faults[grid.sheet] = fault
    if not sheets:
        plain = sheets_of_legs(file.grids, choices) or [title for title in faults if measure_in(title)]
        raise faults[(plain or list(faults))[0]]
    return _choose_sheet(sheets, faults, draft, choices, alone)


def _choose_sheet(
    sheets: list[_Sheet], faults: dict[str, InputError], draft: Draft, choices: Choices, alone: bool
) -> Legs:
    """Times before distances, unless there is a speed to apply."""
    measures = ["time", "", "distance"][:: 1 if choices.speed is None else -1]
    (grid, legs), *others = sorted(sheets, key=lambda sheet: measures.index(sheet.legs.measure))
    draft.note("sheet", f"sheet used for the legs: {grid.sheet}")
    draft.warnings += [doubt for doubt in grid.doubts() if doubt not in draft.warnings]
    option = "--sheet" if alone else "--matrix-sheet"
    if others:
        rivals = listed(sheet.grid.sheet for sheet in others)
        draft.warnings.append(
            f"the legs are from the sheet {quoted(grid.sheet)}, not {rivals}; {option} chooses"
        )
    for title, fault in faults.items():
        if measure_in(title) == "time" != legs.measure:
            draft.warnings.append(
                f"the legs are from the sheet {quoted(grid.sheet)}, since in {quoted(title)} {fault.cause}"
            )
    if (
        alone
        and choices.hidden_rows != "keep"
        and (hidden := sorted(grid.hidden().intersection(row.line for row in grid.rows())))
    ):
        draft.warnings.append(
            f"{len(hidden)} hidden or filtered row(s) were read, the first on line {hidden[0]}; "
            "a list of places with this file as its --matrix leaves places out"
        )
    return legs


def _table_legs(grids: list[Grid], names: list[str] | None, choices: Choices) -> Legs:
    if header := find_pair_header(grids, choices):
        return pair_legs(header, choices)
    if any(choices.columns.get(role) for role in ("from", "to", "time")):
        raise InputError(
            "--column from=, to= and time= are for a list of pairs, and no header here has them all"
        )
    return matrix_legs(grids, names, choices)
