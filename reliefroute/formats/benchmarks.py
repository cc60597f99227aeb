"""Benchmark files: TSPLIB and VRPLIB, Solomon's and Cordeau's. They give places, legs and a fleet."""

from dataclasses import replace
from pathlib import Path
from typing import Any

from reliefcore.arrays import Floats
from reliefcore.errors import InputError
from reliefcore.vehicles import VehicleType
from reliefroute.formats.choices import Choices, option_for
from reliefroute.formats.classics.cordeau import looks_like_cordeau, parse_cordeau, refuse_li_and_lim
from reliefroute.formats.classics.solomon import looks_like_solomon, parse_solomon
from reliefroute.formats.contents import Contents
from reliefroute.formats.draft import Draft
from reliefroute.formats.source import listed, quoted
from reliefroute.formats.tsplib.instances import parse_tsplib


def read_benchmark(file: Contents, rounding: str, choices: Choices) -> tuple[Draft, Floats] | None:
    """The file's places and legs, or None if it is of another kind."""
    stem = Path(file.path).stem
    refuse_li_and_lim(file.text)
    if looks_like_solomon(file.text) or looks_like_cordeau(file.text):
        parse = parse_solomon if looks_like_solomon(file.text) else parse_cordeau
        draft, times = parse(file.text, stem, rounding)
        _share_limits(draft)
        if choices.ignore_unsupported:
            _drop_rules(draft)
    elif file.is_tsplib:
        draft, times = parse_tsplib(file.text, stem, rounding, choices)
        _share_limits(draft)
    else:
        return None
    _doubt_depots(draft)
    _move_depots(draft, choices)
    _apply_units_and_columns(draft, choices)
    return draft, times


def _share_limits(draft: Draft) -> None:
    """A limit that all types have becomes the problem's, so that --capacity and the like can replace it."""
    types = draft.vehicle_types
    if types is None:
        return
    for limit in ("capacity", "max_duration"):
        if len(values := {getattr(each, limit) for each in types}) == 1 and None not in values:
            setattr(draft, limit, values.pop())
            lifted: dict[str, Any] = {limit: None}
            types = [replace(each, **lifted) for each in types]
    draft.vehicles = sum(each.count for each in types)
    is_plain = len(draft.depots) == 1 and types == [VehicleType(draft.vehicles, draft.depot)]
    draft.vehicle_types = None if is_plain else types


def _has_duration(draft: Draft) -> bool:
    return draft.max_duration is not None or any(
        each.max_duration is not None for each in draft.vehicle_types or []
    )


def _drop_rules(draft: Draft) -> None:
    types = draft.vehicle_types or []
    dropped = {
        "time windows": draft.latest is not None,
        "the limit on each route's duration": _has_duration(draft),
        "vehicles of different sizes": any(own.capacity is not None for own in types),
        f"several depots ({len(draft.depots)})": len(draft.depots) > 1,
    }
    draft.warnings += [
        f"ignored {what}: the plan and the bound take no account of it"
        for what, found in dropped.items()
        if found
    ]
    if len(draft.depots) > 1:
        draft.warnings.append("the first depot is used, and the others are visited as sites")
    if types and draft.capacity is None:
        draft.capacity = types[0].capacity
    draft.earliest = draft.latest = draft.max_duration = draft.vehicle_types = None
    draft.depots = draft.depots[:1]


def _doubt_depots(draft: Draft) -> None:
    if draft.demands is not None and (demand := draft.demands[draft.depots].max()) > 0:
        draft.warnings.append(f"the depot's demand of {demand:g} was ignored")
    if (
        _has_duration(draft)
        and draft.earliest is not None
        and draft.earliest.max() > draft.earliest[draft.depots].min()
    ):
        draft.warnings.append(
            "a route's duration counts from when its depot opens, waiting included; "
            "published values for such files may let a vehicle leave later"
        )


def _move_depots(draft: Draft, choices: Choices) -> None:
    """The places that --depot names replace the file's depots."""
    stated = draft.depots
    draft.choose_depots(choices.depots)
    if len(stated) > 1 and (former := [draft.names[at] for at in stated if at not in draft.depots]):
        draft.warnings.append(f"--depot leaves out the file's depot {listed(former)}, now visited as a site")
    if draft.vehicle_types is None or set(stated) == set(draft.depots):
        return
    if len(stated) == 1 == len(draft.depots):
        draft.vehicle_types = [replace(each, depot=draft.depot) for each in draft.vehicle_types]
        return
    draft.vehicle_types = [each for each in draft.vehicle_types if each.depot in draft.depots]
    draft.vehicles = sum(each.count for each in draft.vehicle_types) or None
    if (empty := [at for at in draft.depots if at not in stated]) and choices.fleet is None:
        raise InputError(
            f"the file says where each vehicle starts, and has none at {quoted(draft.names[empty[0]])}; "
            "--fleet gives other vehicles"
        )


def _apply_units_and_columns(draft: Draft, choices: Choices) -> None:
    if choices.speed is not None and (_has_duration(draft) or draft.latest is not None):
        draft.warnings.append(
            "--speed changes only the legs: the file's windows and route limits count as minutes"
        )
    draft.service_unit = choices.units.get("service", "")
    if not draft.geographic and (unit := choices.units.get("coordinates", "plain")) != "plain":
        if unit == "degrees":
            raise InputError(
                "a TSPLIB file's EDGE_WEIGHT_TYPE says what its coordinates are; for degrees, use a table"
            )
        draft.unit = unit
    for role, heading in choices.place_columns.items():
        if (role, heading.lower()) != ("weight", "demand") or draft.demands is None:
            raise InputError(
                f"{option_for(role)} names {quoted(heading)}, but a benchmark file has no columns; "
                "only demand can be named, as the weight, where there is a DEMAND_SECTION"
            )
        draft.weights = draft.demands
