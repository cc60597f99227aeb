"""The measures of a plan: its three objective values and how unequal its arrivals are."""

import math
from collections.abc import Sequence
from typing import TypeAlias

import numpy as np

from reliefcore.arrays import Floats, RoutesLike
from reliefcore.assignment import best_assignment
from reliefcore.instance import Instance
from reliefcore.problem import Problem
from reliefcore.vehicles import Kind, tolerated

#: For each route, its index in `Problem.vehicle_types`. None stands for the best assignment.
Types: TypeAlias = Sequence[int] | None


def route_arrivals(instance: Instance, route: Sequence[int], depot: int = 0) -> Floats:
    """The start of service at each site of the route in turn, and lastly the arrival back at the depot."""
    origins, stops = [depot, *route], [*route, depot]
    steps = instance.service[origins] + instance.times[origins, stops]
    if not instance.earliest[origins].any():
        return np.cumsum(steps)
    times, clock = np.empty(len(steps)), instance.earliest[depot]
    for at, stop in enumerate(stops):
        times[at] = clock = max(clock + steps[at], instance.earliest[stop])
    return times


def route_travel(problem: Problem, route: Sequence[int], depot: int = 0) -> Floats:
    """The legs that the route drives."""
    legs = problem.instance.times[[depot, *route], [*route, depot]]
    return legs[:-1] if problem.open_routes else legs


def route_end(problem: Problem, route: Sequence[int], times: Floats) -> float:
    """When a route with these `route_arrivals` is over."""
    return float(times[-2] + problem.instance.service[route[-1]] if problem.open_routes else times[-1])


def route_fits(problem: Problem, route: Sequence[int], kind: Kind) -> bool:
    """Whether a vehicle of this kind can drive the route."""
    instance = problem.instance
    if not 0 < len(route) <= kind.stop_limit or math.fsum(instance.demands[list(route)]) > kind.load_limit:
        return False
    if not problem.rules:
        return True
    times = route_arrivals(instance, route, kind.depot)
    end, in_time = route_end(problem, route, times), times[:-1] <= tolerated(instance.latest[list(route)])
    return math.isfinite(end) and end <= tolerated(kind.end) and bool(in_time.all())


def _terms(problem: Problem, route: Sequence[int], kind: Kind, objective: str) -> Floats:
    """What the objective adds up for one route, or for minmax takes the greatest of."""
    if objective == "cost":
        return np.append(kind.unit_cost * route_travel(problem, route, kind.depot), kind.fixed_cost)
    counted = slice(None) if problem.count_return else slice(-1)
    times = route_arrivals(problem.instance, route, kind.depot)[counted]
    weights = np.append(problem.instance.weights[list(route)], 1)[counted]
    return times * weights if objective == "minsum" else times


def _combined(terms: Floats, objective: str) -> float:
    return float(terms.max()) if objective == "minmax" else math.fsum(terms)


def best_types(problem: Problem, routes: RoutesLike, depots: Sequence[int | None] = ()) -> list[int] | None:
    """The types that make the most of these routes. With several types, None if the routes fit no way.

    `depots` may name the depot that each route must use.
    """
    kinds, objective = problem.kinds, problem.objective
    if len(kinds) == 1:
        return [0] * len(routes)
    driven = [route for route in routes if len(route)]
    values, costs = np.full((2, len(driven), len(kinds)), np.inf)
    for row, route in enumerate(driven):
        for column, kind in enumerate(kinds):
            if (not depots or depots[row] in (None, kind.depot)) and route_fits(problem, route, kind):
                values[row, column] = _combined(_terms(problem, route, kind, objective), objective)
                costs[row, column] = math.fsum(_terms(problem, route, kind, "cost"))
    counts = [kind.most for kind in kinds]
    types = best_assignment(values, costs, counts, problem.cost_limit, objective == "minmax")
    return None if types is None else [types.pop(0) if len(route) else 0 for route in routes]


def kinds_of(problem: Problem, routes: RoutesLike, types: Types = None) -> list[Kind]:
    """Each route's kind of vehicle. Routes that fit no assignment are measured as the first kind."""
    types = best_types(problem, routes) if types is None else types
    return [problem.kinds[index] for index in ([0] * len(routes) if types is None else types)]


def arrivals(problem: Problem, routes: RoutesLike, types: Types = None) -> Floats:
    """The arrival at each place. A depot's entry is 0."""
    times = np.zeros(problem.instance.places)
    for route, kind in zip(routes, kinds_of(problem, routes, types), strict=True):
        times[list(route)] = route_arrivals(problem.instance, route, kind.depot)[:-1]
    return times


def value(problem: Problem, routes: RoutesLike, objective: str | None = None, types: Types = None) -> float:
    """The plan's value under the problem's objective, or under another."""
    objective, driven = (
        objective or problem.objective,
        zip(routes, kinds_of(problem, routes, types), strict=True),
    )
    terms = [_terms(problem, route, kind, objective) for route, kind in driven if len(route)]
    return _combined(np.concatenate([[0.0], *terms]), objective)


def upper_semideviation(times: Floats) -> float:
    """The mean lateness beyond the mean arrival (section 7.3 of the paper)."""
    return float(np.maximum(times - times.mean(), 0).mean())


def gini(times: Floats) -> float:
    """Half the mean difference between two arrivals, as a share of the mean arrival."""
    total, count = float(times.sum()), len(times)
    ranks = 2 * np.arange(count) - count + 1
    return max(0.0, float(ranks @ np.sort(times)) / (count * total)) if total > 0 else 0.0


def metrics(problem: Problem, routes: RoutesLike, types: Types = None) -> dict[str, float]:
    """Every measure. The two of inequality count each site once, whatever its weight, and no return."""
    types = best_types(problem, routes) if types is None else types
    times = arrivals(problem, routes, types)[problem.instance.site_numbers]
    return {
        "cost": value(problem, routes, "cost", types),
        "minsum": value(problem, routes, "minsum", types),
        "minmax": value(problem, routes, "minmax", types),
        "upper_semideviation": upper_semideviation(times),
        "gini": gini(times),
    }


def feasible_types(problem: Problem, routes: RoutesLike, types: Types = None) -> list[int] | None:
    """The given types, or else the best, if the routes are a plan with them; otherwise None."""
    visits = sorted(site for route in routes for site in route)
    if len(routes) > problem.vehicles or visits != problem.instance.site_numbers.tolist():
        return None
    chosen = best_types(problem, routes) if types is None else [int(index) for index in types]
    if chosen is None or any(chosen.count(index) > problem.kinds[index].most for index in set(chosen)):
        return None
    if not all(
        route_fits(problem, route, problem.kinds[at]) for route, at in zip(routes, chosen, strict=True)
    ):
        return None
    affordable = problem.max_cost == math.inf or value(problem, routes, "cost", chosen) <= problem.cost_limit
    return chosen if affordable else None


def is_feasible(problem: Problem, routes: RoutesLike, types: Types = None) -> bool:
    """Whether the routes are a plan for the problem. `verify.checker` says why not, independently."""
    return feasible_types(problem, routes, types) is not None
