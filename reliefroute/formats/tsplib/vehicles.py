"""The fleet of a VRPLIB file: its size, its route limit, and the vehicle sections that PyVRP reads."""

import math
import re
from collections import Counter
from dataclasses import replace

from reliefcore.errors import InputError
from reliefcore.vehicles import VehicleType
from reliefroute.formats.draft import Draft
from reliefroute.formats.tsplib.nodes import Nodes, bounded
from reliefroute.formats.tsplib.syntax import Document, Header, Section, whole

_FLEET_IN_NAME = re.compile(r"-k([1-9][0-9]{0,5})(?![0-9])", re.IGNORECASE)

_LIMITS = ("VEHICLES_MAX_DURATION", "VEHICLES_MAX_DISTANCE")
_TRAITS = ("VEHICLES_DEPOT", "VEHICLES_FIXED_COST", "VEHICLES_UNIT_DISTANCE_COST")
#: Each is a header that holds for all vehicles, or with _SECTION a line for each vehicle.
TERMS = ("CAPACITY", *_LIMITS, *_TRAITS)


def read_fleet_size(draft: Draft, document: Document, stem: str) -> None:
    for key in ("VEHICLES", "SALESMEN"):
        if header := document.headers.get(key):
            draft.vehicles = whole(header.value, key, header.line)
            if draft.vehicles < 1:
                raise InputError(f"{key} must be at least 1, got {draft.vehicles}", line=header.line)
            draft.note("fleet", f"the file's fleet is {draft.vehicles}, from {key}")
            return
    if any(f"{term}_SECTION" in document.sections for term in TERMS):
        return
    if match := _FLEET_IN_NAME.search(draft.name) or _FLEET_IN_NAME.search(stem):
        draft.vehicles, draft.fleet_from_name = int(match[1]), True
        draft.note("fleet", f"the file's fleet is {draft.vehicles}, from the {match[0]} in its name")


def read_vehicles(draft: Draft, document: Document, nodes: Nodes) -> None:
    """Vehicles that are alike become one type, and the types keep the order of their first vehicles."""
    _refuse_distance_limit(draft, document)
    shared = {term: document.headers[term] for term in _TRAITS if term in document.headers}
    durations = [_limit(document, key) for key in ("DISTANCE", *_LIMITS)]
    draft.max_duration = min(filter(None, durations), default=None)
    own = _sections(draft, document)
    if not own and not shared:
        return
    if len(draft.depots) > 1 and "VEHICLES_DEPOT" not in shared | own:
        draft.warnings.append(
            "no VEHICLES_DEPOT_SECTION says where each vehicle starts, so all use the first depot"
        )
    if not own:  # as in PyVRP, a fleet of no stated size has a vehicle for each site
        count = draft.vehicles or nodes.places - len(draft.depots)
        draft.vehicle_types = [replace(_vehicle(shared, draft, nodes), count=count)]
        return
    rows = zip(*own.values(), strict=True)
    alike = Counter(_vehicle(shared | dict(zip(own, row, strict=True)), draft, nodes) for row in rows)
    draft.vehicle_types = [replace(each, count=count) for each, count in alike.items()]


def _limit(document: Document, key: str) -> float | None:
    """Files write 0 for no limit."""
    header = document.headers.get(key)
    return None if header is None else bounded(header.value, key, header.line)


def _refuse_distance_limit(draft: Draft, document: Document) -> None:
    """PyVRP's limit is on travel alone. That is a route's duration only if no time passes at the sites."""
    line = document.line("VEHICLES_MAX_DISTANCE") or document.line("VEHICLES_MAX_DISTANCE_SECTION")
    waits = draft.earliest is not None and draft.earliest.any()
    if line and (waits or (draft.service is not None and draft.service.any())):
        raise InputError(
            "not supported: VEHICLES_MAX_DISTANCE (a limit on travel alone) beside service times or waiting; "
            "VEHICLES_MAX_DURATION limits their sum, and --ignore-unsupported goes on regardless",
            line=line,
        )


def _sections(draft: Draft, document: Document) -> dict[str, list[Header]]:
    found = {}
    for term in TERMS:
        if section := document.sections.get(f"{term}_SECTION"):
            if term in document.headers:
                raise InputError(f"the file has both {term} and {section.name}", line=section.line)
            found[term] = _for_each_vehicle(section, draft.vehicles)
            draft.vehicles = len(found[term])
    return found


def _for_each_vehicle(section: Section, count: int | None) -> list[Header]:
    values: dict[int, Header] = {}
    line = section.line
    for line, (vehicle, *words) in section.rows():
        if len(words) != 1:
            several = "; loads of several kinds are not supported" * (section.name == "CAPACITY_SECTION")
            raise InputError(
                f"{section.name} needs 1 value after each vehicle's number, got {len(words)}"
                f"{several if words else ''}",
                line=line,
            )
        if (number := whole(vehicle, f"a vehicle's number in {section.name}", line)) in values:
            raise InputError(f"{section.name} lists vehicle {number} a second time", line=line)
        values[number] = Header(words[0], line)
    first, count = 0 if 0 in values else 1, count or len(values) or 1
    if len(values) != count or sorted(values) != list(range(first, first + count)):
        raise InputError(
            f"{section.name} needs a line for each of the vehicles {first} to {first + count - 1}; "
            f"it has {len(values)} line(s)",
            line=line,
        )
    return [values[number] for number in sorted(values)]


def _vehicle(terms: dict[str, Header], draft: Draft, nodes: Nodes) -> VehicleType:
    figures = {term: bounded(own.value, term, own.line) for term, own in terms.items()}
    depot = draft.depot
    if own := terms.get("VEHICLES_DEPOT"):
        depot = nodes.place(own.value, "VEHICLES_DEPOT_SECTION", own.line)
        if depot not in draft.depots:
            raise InputError(f"a vehicle starts at node {own.value}, which is not a depot", line=own.line)
    limits = [figures[term] for term in _LIMITS if term in figures]
    return VehicleType(
        depot=depot,
        capacity=figures.get("CAPACITY"),
        max_duration=min([*limits, draft.max_duration or math.inf]) if limits else None,
        fixed_cost=figures.get("VEHICLES_FIXED_COST", 0),
        unit_cost=figures.get("VEHICLES_UNIT_DISTANCE_COST", 1),
    )
