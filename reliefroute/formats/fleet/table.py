"""From a fleet table to vehicle types, in the order of its rows."""

import math
from pathlib import Path

from reliefcore.arrays import Floats
from reliefcore.errors import InputError
from reliefcore.vehicles import VehicleType
from reliefroute.formats.choices import Choices
from reliefroute.formats.contents import Contents
from reliefroute.formats.draft import Draft
from reliefroute.formats.fleet.figures import Figures
from reliefroute.formats.fleet.headings import fleet_columns, unmodelled
from reliefroute.formats.limits import MAX_LIST_FILE, MAX_VEHICLE_TYPES
from reliefroute.formats.names import loosely
from reliefroute.formats.source import listed, quoted, require_file_size
from reliefroute.formats.tables.flags import NO, NO_LIMIT
from reliefroute.formats.tables.grid import Row, text_of
from reliefroute.formats.tables.listing import Listing, find_listing
from reliefroute.formats.tables.quantities import is_amount


def read_fleet(draft: Draft, times: Floats, file: Contents, choices: Choices) -> None:
    """The table's vehicles replace any that the file of places states."""
    require_file_size(len(file.text), MAX_LIST_FILE)
    sheets = [grid for grid in file.grids if loosely(grid.sheet) in ("fleet", "vehicles", "trucks")]
    table = find_listing(sheets or file.grids, fleet_columns)
    if table is None:
        raise InputError(
            "found no header of a fleet; it needs some of the columns name, count, depot, capacity, "
            "max stops, max duration, fixed cost and unit cost"
        )
    if len(table.rows) > MAX_VEHICLE_TYPES:
        raise InputError(
            f"the fleet exceeds the limit of {MAX_VEHICLE_TYPES:,} rows", line=table.rows[-1].line
        )
    draft.warnings += [f"{Path(file.path).name}: {warning}" for warning in file.warnings]
    draft.facts = [fact for fact in draft.facts if fact.topic != "fleet"]
    _settle_columns(table, draft, choices)
    figures = Figures(table, draft, times, choices)
    hidden = table.grid.hidden() if choices.hidden_rows != "keep" else set()
    rows = [row for row in table.rows if row.line not in hidden or choices.hidden_rows is None]
    if lines := [row.line for row in rows if row.line in hidden]:
        draft.warnings.append(f"line {lines[0]} of the fleet is hidden, and was read; see --hidden-rows")
    types = [_vehicle_type(table, row, figures, draft) for row in rows]
    if not any(each.count for each in types):
        raise InputError("the fleet has no vehicle: every count is 0", line=table.line)
    draft.vehicle_types, draft.vehicles, draft.fleet_from_name = (
        types,
        sum(each.count for each in types),
        False,
    )
    draft.note(
        "fleet",
        f"the fleet is {draft.vehicles} vehicle(s) of {len(types)} type(s), from {Path(file.path).name}",
    )
    if idle := [
        draft.names[at] for at in draft.depots if not any(own.count and own.depot == at for own in types)
    ]:
        draft.warnings.append(f"no vehicle of the fleet starts at the depot {listed(idle)}")


def _settle_columns(table: Listing, draft: Draft, choices: Choices) -> None:
    for column in list(table.columns.get("count", [])):  # "Vehicles" may head the names
        wordy = not any(is_amount(row.cell(column)) for row in table.rows)
        if (
            wordy
            and loosely(table.headings[column]) in ("vehicles", "trucks")
            and "name" not in table.columns
        ):
            table.columns["count"].remove(column)
            table.columns["name"] = [column]
    if len(table.columns.get("capacity", [])) > 1:
        both = listed(table.headings[column] for column in table.columns["capacity"])
        raise InputError(
            f"not supported: loads of several kinds (in {both}); keep one column", line=table.line
        )
    table.columns["name"] = table.columns.get("name", [])[:1]
    used = [
        own if loosely(own) == role else f"{own} as {role}"
        for role, found in table.columns.items()
        for own in (table.headings[column] for column in found)
    ]
    draft.note("fleet", f"columns of the fleet: {', '.join(used)}")
    for column in table.spare():
        heading, cells = quoted(table.headings[column]), [row.cell(column) for row in table.rows]
        rule = unmodelled(table.headings[column])
        if rule and not {loosely(text_of(cell)) for cell in cells} <= NO | NO_LIMIT:
            if not choices.ignore_unsupported:
                raise InputError(f"not supported: {rule} (in {heading}); remove the column", line=table.line)
            draft.warnings.append(
                f"ignored {rule} (in {heading}): the plan and the bound take no account of it"
            )
        elif any(map(is_amount, cells)):
            draft.warnings.append(
                f"the fleet's column {heading} holds figures and was not used; the headings that are "
                "read are count, capacity, max stops, max duration, fixed cost and unit cost"
            )
        else:
            draft.note("left out", f"the fleet's column {heading} was not used")


def _vehicle_type(table: Listing, row: Row, figures: Figures, draft: Draft) -> VehicleType:
    count, unit_cost = figures.whole(row, "count", 0), figures.cost(row, "unit_cost")
    if count is None and table.column("count") is not None:
        raise InputError("this row of the fleet needs its count of vehicles", line=row.line)
    if len(table.headings) > 2 and [cell for cell in row.cells if cell != ""] == [table.cell(row, "name")]:
        draft.warnings.append(f"line {row.line} of the fleet has only a name, and was read as one vehicle")
    limits = {"capacity": figures.capacity(row), "max_duration": figures.max_duration(row)}
    for role in limits:  # an empty cell takes the problem's limit, and these words lift it
        if loosely(text_of(table.cell(row, role))) in ("inf", "infinity", "∞", "unlimited", "no limit"):
            limits[role] = math.inf
    try:
        return VehicleType(
            count=1 if count is None else count,
            depot=_depot(table, row, draft),
            capacity=limits["capacity"],
            max_stops=figures.whole(row, "max_stops", 1),
            max_duration=limits["max_duration"],
            fixed_cost=figures.cost(row, "fixed_cost") or 0,
            unit_cost=1 if unit_cost is None else unit_cost,
            name=text_of(table.cell(row, "name")),
        )
    except InputError as fault:
        raise InputError(fault.cause, line=row.line) from None


def _depot(table: Listing, row: Row, draft: Draft) -> int:
    name = text_of(table.cell(row, "depot"))
    if not name:
        if len(draft.depots) > 1:
            draft.warnings.append(
                f"vehicles for which the fleet names no depot start at {quoted(draft.names[draft.depot])}"
            )
        return draft.depot
    place = draft.place(name, "the vehicle's depot", row.line)
    if place not in draft.depots:
        raise InputError(
            f"this vehicle starts at {quoted(name)}, which is a site, not one of the depots "
            f"({listed(draft.names[at] for at in draft.depots)}); name each depot with --depot",
            line=row.line,
        )
    return place
