"""The plan checker, through which every returned plan passes."""

import math
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from numbers import Integral
from typing import Any

from reliefcore.arrays import Routes
from reliefcore.errors import InputError
from reliefcore.problem import Problem


@dataclass(frozen=True)
class Check:
    """The verdict on a plan. `value` is None if the routes name something that is not a site."""

    value: float | None
    violations: list[str]

    @property
    def feasible(self) -> bool:
        return not self.violations


def check(problem: Problem, routes: Iterable[Iterable[int]]) -> Check:
    """Name each rule that the routes break, and compute their value. Empty routes are ignored."""
    try:
        plan = [list(route) for route in routes]
    except TypeError:
        raise InputError(
            f"routes must be lists of site numbers, like [[1, 3], [2]]; got {routes!r:.80}"
        ) from None
    if strangers := list(_strangers(problem, plan)):
        return Check(None, strangers)
    value = _value(problem, [route for route in plan if route])
    return Check(
        int(value) if value.is_integer() else value, [*_visits(problem, plan), *_fleet(problem, plan)]
    )


def _strangers(problem: Problem, plan: list[list[Any]]) -> Iterator[str]:
    for number, route in enumerate(plan, 1):
        for site in route:
            if isinstance(site, bool) or not isinstance(site, Integral) or not 0 < int(site) <= problem.sites:
                yield f"route {number} names {site}, which is not a site number from 1 to {problem.sites}"


def _visits(problem: Problem, plan: Routes) -> Iterator[str]:
    visits = Counter(site for route in plan for site in route)
    for site, name in enumerate(problem.instance.names[1:], 1):
        label = f"site {site}" if name.isdigit() else f"site {site} ({name})"
        if visits[site] == 0:
            yield f"{label} is not visited"
        elif visits[site] > 1:
            yield f"{label} is visited {visits[site]} times"


def _fleet(problem: Problem, plan: Routes) -> Iterator[str]:
    used = sum(1 for route in plan if route)
    if used > problem.vehicles:
        yield f"the plan uses {used} vehicles, more than the fleet of {problem.vehicles}"
    for number, route in enumerate(plan, 1):
        load = math.fsum(problem.instance.demands[site] for site in route)
        if load > problem.load_limit:
            yield f"route {number} carries {load:.12g}, more than the capacity of {problem.capacity:.12g}"
        if problem.max_stops is not None and len(route) > problem.max_stops:
            yield f"route {number} has {len(route)} stops, more than the stop limit of {problem.max_stops}"


def _value(problem: Problem, plan: Routes) -> float:
    """Drive each route with a clock in hand."""
    instance = problem.instance
    travel, waits, latest = [], [], 0.0
    for route in plan:
        here, clock = 0, 0.0
        for there in [*route, 0]:
            leg = float(instance.times[here, there])
            travel.append(leg)
            clock += leg
            if there != 0 or problem.count_return:
                waits.append(clock * (float(instance.weights[there]) if there else 1.0))
                latest = max(latest, clock)
            clock += float(instance.service[there])
            here = there
    return {"cost": math.fsum(travel), "minsum": math.fsum(waits), "minmax": latest}[problem.objective]
