"""A problem and a plan in the form that the compiled heuristics share.

One formula gives a route's *value* under every objective: the sum of weight times arrival, with the return
as the last arrival. For minsum the weights are the problem's. For cost and minmax the sites weigh nothing
and the return weighs 1, which leaves the sum of `Problem.legs` along the route.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from reliefcore.arrays import Floats, Ints, Routes, RoutesLike
from reliefcore.compiled import hot, inline, inner
from reliefcore.instance import Instance
from reliefcore.problem import Problem


class Data(NamedTuple):
    legs: Floats
    #: The depot's entry is the weight of the return.
    weights: Floats
    demands: Floats
    load_limit: float
    stop_limit: int
    #: Whether a plan's value is the greatest of its routes' values, and not their sum.
    is_minmax: bool


def record(whole: str, fractional: str) -> np.dtype:
    """The type of a record with these fields, which kernels can read and change in place."""
    fields = [(name, "i8") for name in whole.split()] + [(name, "f8") for name in fractional.split()]
    return np.dtype((np.record, fields), align=True)


#: A site's place in the plan, and sums over its route up to and including it. `back` is the time to drive
#: that part backwards; `value` and `back_value` add up weight times `arrival` and weight times `back`.
VISIT = record("route position", "arrival back weight load value back_value")

#: A route's totals. `weight` includes the return's.
ROUTE = record("size", "value weight load")


class Plan(NamedTuple):
    """Routes, some of them perhaps empty. `visits` is true of a route only once it has been measured."""

    #: Row r is the depot, the sites of route r at positions 1..size, and the depot again.
    stops: NDArray[np.uint16]
    routes: NDArray[Any]
    visits: NDArray[Any]


def data_of(problem: Problem) -> Data:
    is_minsum = problem.objective == "minsum"
    weights = problem.instance.weights * is_minsum
    weights[0] = problem.count_return if is_minsum else 1
    return Data(
        problem.legs,
        weights,
        problem.instance.demands.copy(),
        float(problem.load_limit),
        problem.stop_limit,
        problem.objective == "minmax",
    )


def plan_of(data: Data, fleet: int, routes: RoutesLike = ()) -> Plan:
    """A measured plan with these routes, which need not hold every site, and the rest of the fleet idle."""
    places = len(data.legs)
    plan = Plan(np.zeros((fleet, places + 1), np.uint16), np.zeros(fleet, ROUTE), np.zeros(places, VISIT))
    for index, route in enumerate(routes):
        plan.stops[index, 1 : len(route) + 1] = route
        plan.routes["size"][index] = len(route)
    measure_all(data, plan)
    return plan


def routes_of(plan: Plan) -> Routes:
    sizes = plan.routes["size"].tolist()
    return [plan.stops[route, 1 : size + 1].tolist() for route, size in enumerate(sizes) if size]


def missing_sites(plan: Plan) -> Ints:
    missing = np.ones(len(plan.visits), dtype=bool)
    for route, size in enumerate(plan.routes["size"]):
        missing[plan.stops[route, : size + 1]] = False
    return np.flatnonzero(missing)


def sample_problem() -> Problem:
    """A problem to compile kernels on."""
    return Problem(Instance.from_matrix(np.ones((4, 4))), vehicles=2)


@inner
def measure(data: Data, plan: Plan, route: int) -> None:
    """Compute a route's totals and its visits from its stops."""
    totals = plan.routes[route]
    arrival = back = weight = load = value = back_value = 0.0
    previous = plan.stops[route, 0]
    for position in range(1, totals.size + 1):
        site = plan.stops[route, position]
        arrival += data.legs[previous, site]
        back += data.legs[site, previous]
        weight += data.weights[site]
        load += data.demands[site]
        value += data.weights[site] * arrival
        back_value += data.weights[site] * back
        visit = plan.visits[site]
        visit.route, visit.position = route, position
        visit.arrival, visit.back, visit.weight, visit.load = arrival, back, weight, load
        visit.value, visit.back_value = value, back_value
        previous = site
    totals.value = value + data.weights[0] * (arrival + data.legs[previous, 0])
    totals.weight = weight + data.weights[0]
    totals.load = load


@hot
def measure_all(data: Data, plan: Plan) -> None:
    for route in range(len(plan.routes)):
        measure(data, plan, route)


@inline
def insert(data: Data, plan: Plan, site: int, route: int, position: int, added: float) -> None:
    """Put a site at a position, where it adds this much value. The totals stay true; the visits do not."""
    totals = plan.routes[route]
    for later in range(totals.size + 1, position - 1, -1):
        plan.stops[route, later + 1] = plan.stops[route, later]
    plan.stops[route, position] = site
    plan.visits[site].route = route
    totals.size += 1
    totals.value += added
    totals.weight += data.weights[site]
    totals.load += data.demands[site]


@inner
def remove(data: Data, plan: Plan, route: int, position: int, count: int) -> None:
    """Take out `count` sites from this position on, and measure the route."""
    totals = plan.routes[route]
    totals.size -= count
    for later in range(position, totals.size + 2):
        plan.stops[route, later] = plan.stops[route, later + count]
    measure(data, plan, route)


@inline
def copy_route(source: Plan, target: Plan, route: int) -> None:
    """Copy a route's stops and totals, but not its visits."""
    for position in range(source.routes[route].size + 2):
        target.stops[route, position] = source.stops[route, position]
    target.routes[route] = source.routes[route]


@inline
def has_room(data: Data, plan: Plan, site: int, route: int) -> bool:
    totals = plan.routes[route]
    return totals.size < data.stop_limit and totals.load + data.demands[site] <= data.load_limit


@inline
def detour(data: Data, plan: Plan, site: int, route: int, position: int) -> float:
    """How much longer a route gets with the site at this position. A return that does not count is 0 long."""
    before, after = plan.stops[route, position - 1], plan.stops[route, position]
    return data.legs[before, site] + data.legs[site, after] - data.legs[before, after]


@inline
def cheapest_position(data: Data, plan: Plan, site: int, route: int) -> tuple[float, int]:
    """The least value that a site can add to a route, and where.

    The site adds its own weighted arrival, and its detour delays all the weight that comes after it.
    """
    best, chosen = np.inf, 0
    clock, waiting = 0.0, plan.routes[route].weight
    for position in range(1, plan.routes[route].size + 2):
        before, after = plan.stops[route, position - 1], plan.stops[route, position]
        arrival = clock + data.legs[before, site]
        added = data.weights[site] * arrival + detour(data, plan, site, route, position) * waiting
        if added < best:
            best, chosen = added, position
        clock += data.legs[before, after]
        waiting -= data.weights[after]
    return best, chosen
