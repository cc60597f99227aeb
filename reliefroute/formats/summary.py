"""The facts that `inspect` draws from the problem itself: its size, its legs and its rules of the road."""

import math

import numpy as np

from reliefcore.account import Fact
from reliefcore.display import count, number
from reliefcore.instance import Instance
from reliefcore.phrases import load
from reliefcore.problem import Problem
from reliefroute.formats.clocks import clock_text
from reliefroute.formats.units import SECONDS

_MOST_TYPES = 12


def summary(problem: Problem) -> list[Fact]:
    instance = problem.instance
    depots = ", ".join(instance.names[depot] for depot in instance.depots)
    demand = load(problem, float(instance.demands.sum()))
    loads = f"{count(instance.sites, 'site')} with a demand of {demand} in all"
    return [
        Fact("problem", f"depot{'s' * (len(instance.depots) > 1)} {depots}; {loads}"),
        Fact("problem", _legs(instance)),
        *(Fact("rules", text) for text in [*_rules(problem), *_types(problem)]),
    ]


def moment(instance: Instance, time: float) -> str:
    """A time of the plan, on the clock if there is one."""
    if time == math.inf:
        return "-"
    if instance.start_time is None:
        return number(time, 8)
    return clock_text(60 * instance.start_time + time * SECONDS.get(instance.unit, 60))


def _legs(instance: Instance) -> str:
    times, places = instance.times, instance.places
    shortest = min(float(np.delete(row, place).min()) for place, row in enumerate(times))
    longest = max(float(row.max(where=row < math.inf, initial=0)) for row in times)
    one_way = sum(int((row != times[:, place]).sum()) for place, row in enumerate(times)) // 2
    if shortest == math.inf:
        return "no legs from any place to any other"
    pairs = f"{one_way:,} of {places * (places - 1) // 2:,} pairs differ by direction"
    symmetry = pairs if one_way else "the same both ways"
    return f"legs from {number(shortest)} to {_span(instance, longest)}; {symmetry}"


def _rules(problem: Problem) -> list[str]:
    instance, lines = problem.instance, []
    if instance.has_missing_legs:
        missing = sum(int(np.isinf(row).sum()) for row in instance.times)
        ends = divmod(int(instance.times.argmax()), instance.places)
        lines.append(
            f"{count(missing, 'missing leg')}, such as {' to '.join(instance.names[end] for end in ends)}"
        )
    if instance.has_windows:
        sites = instance.site_numbers
        due, late = int(np.isfinite(instance.latest[sites]).sum()), int((instance.earliest[sites] > 0).sum())
        lines.append(f"time windows: {count(due, 'site')} with a deadline, {late} with an earliest time")
    for depot in instance.depots[:_MOST_TYPES]:
        opens, closes = float(instance.earliest[depot]), float(instance.latest[depot])
        back = f", and are back by {moment(instance, closes)}" * (
            closes < math.inf and not problem.open_routes
        )
        if opens or back:
            lines.append(f"vehicles leave {instance.names[depot]} at {moment(instance, opens)}{back}")
    if len(instance.depots) > 1 and not problem.has_types:
        lines.append("several depots: each route may use any of them")
    if problem.max_duration < math.inf:
        lines.append(
            f"a route duration of at most {_span(instance, problem.max_duration)}, with service and waiting"
        )
    if problem.open_routes:
        lines.append("open routes: no vehicle comes back")
    if problem.max_cost < math.inf:
        lines.append(f"a cost limit of {number(problem.max_cost, 10)}")
    return lines


def _types(problem: Problem) -> list[str]:
    instance, lines = problem.instance, []
    for index, (given, kind) in enumerate(zip(problem.vehicle_types, problem.kinds, strict=True)):
        stops = given.max_stops or problem.max_stops
        parts = [
            f"{given.count} at {instance.names[given.depot]}",
            f"capacity {load(problem, kind.capacity)}" * (kind.capacity < math.inf),
            f"at most {count(stops, 'stop')}" if stops else "",
            f"at most {_span(instance, kind.max_duration)}" * (kind.max_duration < math.inf),
            f"fixed cost {number(kind.fixed_cost)}" * (kind.fixed_cost != 0),
            f"cost {number(kind.unit_cost)} per {instance.unit or 'unit of travel'}" * (kind.unit_cost != 1),
        ]
        lines.append(
            f"vehicle type {index}{f' ({given.name})' * bool(given.name)}: {', '.join(filter(None, parts))}"
        )
    more = [f"and {len(lines) - _MOST_TYPES:,} more vehicle types"] * (len(lines) > _MOST_TYPES)
    return [*lines[:_MOST_TYPES], *more] if problem.has_types else []


def _span(instance: Instance, value: float) -> str:
    return f"{number(value)} {instance.unit}".rstrip()
