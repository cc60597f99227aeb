"""The plan checker, through which every returned plan passes."""

import math
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from numbers import Integral
from typing import Any, NamedTuple

import numpy as np

from reliefcore.arrays import Routes
from reliefcore.assignment import best_assignment
from reliefcore.errors import InputError
from reliefcore.phrases import apart
from reliefcore.problem import Problem
from reliefcore.readable import Readable
from reliefcore.vehicles import VehicleType, tolerated


@dataclass(frozen=True)
class Check:
    """The verdict on a plan. `value` is None if the routes name a place that is no site, or a missing leg."""

    value: float | None
    violations: list[str]
    #: The vehicle type with which each route that is not empty was judged.
    route_types: list[int] = field(default_factory=list, compare=False)

    @property
    def feasible(self) -> bool:
        return not self.violations


class _Drive(NamedTuple):
    """One route, as one type of vehicle drives it."""

    costs: list[float]
    waits: list[float]
    latest: float
    violations: list[str]


def check(
    problem: Problem, routes: Iterable[Iterable[int]], route_types: Iterable[int] | None = None
) -> Check:
    """Name each rule that the routes break, and compute their value. Empty routes are ignored.

    `route_types` has each route's index in `problem.vehicle_types`. Without it, the routes get the best
    assignment of types that is feasible, or else one that breaks few rules.
    """
    try:
        plan = [list(route) for route in routes]
    except TypeError:
        raise InputError(
            f"routes must be lists of site numbers, like [[1, 3], [2]]; got {routes!r:.80}"
        ) from None
    given = None if route_types is None else _given_types(problem, route_types, len(plan))
    if strangers := list(_strangers(problem, plan)):
        return Check(None, strangers)
    used = {number: route for number, route in enumerate(plan, 1) if route}
    types = _chosen_types(problem, used) if given is None else [given[number - 1] for number in used]
    drives = [
        _drive(problem, number, route, problem.vehicle_types[index])
        for (number, route), index in zip(used.items(), types, strict=True)
    ]
    violations = [*_visits(problem, plan), *_fleet(problem, types)]
    violations += [violation for drive in drives for violation in drive.violations]
    cost, value = _value(drives, "cost"), _value(drives, problem.objective)
    if not math.isfinite(cost):
        return Check(None, violations, types)
    if cost > tolerated(problem.max_cost):
        violations.append(f"the plan costs {cost:.12g}, more than the limit of {problem.max_cost:.12g}")
    return Check(int(value) if value.is_integer() else value, violations, types)


def _is_whole(number: Any) -> bool:
    return isinstance(number, Integral) and not isinstance(number, bool)


def _given_types(problem: Problem, route_types: Any, routes: int) -> list[int]:
    types, last = (
        list(route_types) if isinstance(route_types, Iterable) else None,
        len(problem.vehicle_types) - 1,
    )
    if types is None or len(types) != routes or not all(_is_whole(at) and 0 <= at <= last for at in types):
        raise InputError(
            f"route_types must hold a number from 0 to {last} for each of the {routes} route(s); "
            f"got {route_types!r:.80}"
        )
    return [int(index) for index in types]


def _strangers(problem: Problem, plan: list[list[Any]]) -> Iterator[str]:
    last, depots = problem.instance.places - 1, problem.instance.depots
    for number, route in enumerate(plan, 1):
        for site in route:
            if not _is_whole(site) or not 0 < int(site) <= last:
                yield f"route {number} names {site}, which is not a site number from 1 to {last}"
            elif site in depots:
                yield f"route {number} names {site}, which is a depot and not a site"


def _label(problem: Problem, place: int) -> str:
    name, role = problem.instance.names[place], "depot" if place in problem.instance.depots else "site"
    return f"{role} {place}" if name.isdigit() else f"{role} {place} ({name})"


def _visits(problem: Problem, plan: Routes) -> Iterator[str]:
    visits = Counter(site for route in plan for site in route)
    for site in problem.instance.site_numbers.tolist():
        if visits[site] == 0:
            yield f"{_label(problem, site)} is not visited"
        elif visits[site] > 1:
            yield f"{_label(problem, site)} is visited {visits[site]} times"


def _fleet(problem: Problem, types: list[int]) -> Iterator[str]:
    if len(types) > problem.vehicles:
        yield f"the plan uses {len(types)} vehicles, more than the fleet of {problem.vehicles}"
    for index, vehicle in enumerate(problem.vehicle_types if problem.has_types else ()):
        if (used := types.count(index)) > vehicle.count:
            name = f"type {index} ({vehicle.name})" if vehicle.name else f"type {index}"
            yield f"the plan uses {used} vehicle(s) of {name}, more than its count of {vehicle.count}"


def _drive(problem: Problem, number: int, route: list[int], vehicle: VehicleType) -> _Drive:
    """Drive the route with a clock in hand."""
    instance, here = problem.instance, vehicle.depot
    clock = start = float(instance.earliest[here])
    costs, waits, latest = [vehicle.fixed_cost], [], 0.0
    faults = list(_overloads(problem, route, vehicle))
    for there in route if problem.open_routes else [*route, vehicle.depot]:
        leg, due = float(instance.times[here, there]), float(instance.latest[there])
        if leg == math.inf:
            faults.append(f"has no road from {_label(problem, here)} to {_label(problem, there)}")
            return _Drive([leg], [leg], leg, [f"route {number} {fault}" for fault in faults])
        costs.append(vehicle.unit_cost * leg)
        clock = max(clock + (float(instance.service[here]) + leg), float(instance.earliest[there]))
        if clock > tolerated(due):
            late, limit = _times(problem, clock, due, on_the_clock=True)
            faults.append(f"reaches {_label(problem, there)} at {late}, after its latest time, {limit}")
        if there != vehicle.depot or problem.count_return:
            waits.append(clock * (1.0 if there == vehicle.depot else float(instance.weights[there])))
            latest = clock
        here = there
    clock += float(instance.service[here])
    shift = problem.max_duration if vehicle.max_duration is None else vehicle.max_duration
    if clock > tolerated(start + shift):
        taken, limit = _times(problem, clock - start, shift, on_the_clock=False)
        faults.append(f"takes {taken}, more than the duration limit of {limit}")
    return _Drive(costs, waits, latest, [f"route {number} {fault}" for fault in faults])


def _times(problem: Problem, time: float, limit: float, on_the_clock: bool) -> tuple[str, str]:
    """A time and the limit that it passes, in the user's units if there are any."""
    readable = Readable(problem)
    if not readable.has_unit:
        return f"{time:.12g}", f"{limit:.12g}"
    show = readable.moment if on_the_clock else readable.span
    return apart(time, limit, show, readable.span), show(limit)


def _overloads(problem: Problem, route: list[int], vehicle: VehicleType) -> Iterator[str]:
    capacity = problem.capacity if vehicle.capacity is None else vehicle.capacity
    load = math.fsum(problem.instance.demands[site] for site in route)
    if load > tolerated(capacity):
        yield f"carries {load:.12g}, more than the capacity of {capacity:.12g}"
    if len(route) > (stops := vehicle.max_stops or problem.max_stops or len(route)):
        yield f"has {len(route)} stops, more than the stop limit of {stops}"


def _value(drives: list[_Drive], objective: str) -> float:
    if objective == "minmax":
        return max((drive.latest for drive in drives), default=0.0)
    return math.fsum(
        term for drive in drives for term in (drive.costs if objective == "cost" else drive.waits)
    )


def _chosen_types(problem: Problem, routes: dict[int, list[int]]) -> list[int]:
    vehicles = problem.vehicle_types
    if len(vehicles) == 1 or not routes:
        return [0] * len(routes)
    drives = [[_drive(problem, *numbered, vehicle) for vehicle in vehicles] for numbered in routes.items()]
    faults = np.array([[len(drive.violations) for drive in row] for row in drives], float)
    values, costs = (
        np.array([[_value([drive], measure) for drive in row] for row in drives])
        for measure in (problem.objective, "cost")
    )
    counts, fitting = [vehicle.count for vehicle in vehicles], np.where(faults > 0, np.inf, 0)
    return (
        best_assignment(
            values + fitting, costs, counts, tolerated(problem.max_cost), problem.objective == "minmax"
        )
        or best_assignment(costs + fitting, costs, counts, math.inf, False)
        or best_assignment(faults, np.nan_to_num(costs, posinf=0), counts, math.inf, False)
        or faults.argmin(axis=1).tolist()
    )
