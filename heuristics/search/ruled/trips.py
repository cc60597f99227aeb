"""Drive a route under every rule, and price what it breaks.

Lateness is measured as *time warp*: a vehicle that is late at a site pays for the difference, and goes on as
if it had been in time. One late site then does not make all later ones late, and the warp of a route with one
more site follows in constant time from its timings.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from heuristics.plans import ROUTE, VISIT, Plan, copy_route, record
from heuristics.search.ruled.rules import Rules
from reliefcore.compiled import hot, inline

#: A route's totals. `gaps` counts missing legs, and `value` is as in `heuristics.plans`. `warp` is that of
#: its sites; `end` is the clock when it is over, to be compared with its kind's.
TRIP = record("kind size gaps", "travel load value warp end")

#: The times at a stop. `ready` is before waiting and `arrival` after it; these two are never warped, and the
#: objective reads them. `clock` is the warped arrival, and `warp` the sum so far. Reaching the stop after
#: `due` adds to `warp_on`. That, `weight_on` and `wait_on` are sums from this stop to the end.
TIMING = record("", "ready arrival clock warp due warp_on weight_on wait_on")


class Fleet(NamedTuple):
    """A plan and each route's kind of vehicle. An empty route holds no vehicle, whatever its `kind`."""

    #: Its stops, sizes, and each site's route and position are true. Its other sums are not used.
    plan: Plan
    trips: NDArray[Any]
    #: One for each site, and then one for the end of each route.
    timings: NDArray[Any]


class Fines(NamedTuple):
    """The price of a unit of each measure. Limits are soft, as in the plain search."""

    per_load: float
    per_stop: float
    per_warp: float
    per_gap: float
    per_cost: float
    per_travel: float
    #: For minmax: the price of a route's value beyond the target.
    per_lateness: float
    target: float


@hot
def drive(rules: Rules, fleet: Fleet, route: int) -> None:
    """Compute a route's trip and timings from its stops and its kind."""
    data, stops, trip = rules.data, fleet.plan.stops, fleet.trips[route]
    kind, size = rules.kinds[trip.kind], fleet.plan.routes[route].size
    stops[route, 0] = stops[route, size + 1] = kind.depot
    arrival = clock = kind.start
    travel = load = value = warp = 0.0
    gaps, previous = 0, stops[route, 0]
    for position in range(1, size + 1):
        site = stops[route, position]
        leg, visit = data.legs[previous, site], fleet.plan.visits[site]
        visit.route, visit.position = route, position
        travel += leg
        gaps += leg >= rules.no_road
        load += data.demands[site]
        if rules.is_timed:
            place, timing = rules.places[site], fleet.timings[site]
            step = rules.places[previous].service + leg
            timing.ready = arrival + step
            arrival, clock = max(arrival + step, place.earliest), max(clock + step, place.earliest)
            warp += max(0.0, clock - place.latest)
            clock = min(clock, place.latest)
            value += data.weights[site] * arrival
            timing.arrival, timing.clock, timing.warp = arrival, clock, warp
        previous = site
    leg = data.legs[previous, kind.depot]
    step = rules.places[previous].service + leg
    arrival += step * rules.counts_return
    trip.size, trip.gaps = size, gaps + (leg >= rules.no_road)
    trip.travel, trip.load, trip.value = travel + leg, load, value + data.weights[0] * arrival
    trip.warp, trip.end = warp, clock + step
    if rules.is_timed:
        _look_back(rules, fleet, route, arrival)


@inline
def _look_back(rules: Rules, fleet: Fleet, route: int, last_arrival: float) -> None:
    data, stops, trip = rules.data, fleet.plan.stops, fleet.trips[route]
    due, warp, weight, wait = rules.kinds[trip.kind].end, 0.0, data.weights[0], 0.0
    home = timing_at(fleet, route, trip.size + 1)
    home.ready = home.arrival = last_arrival
    home.due, home.weight_on = due, weight
    for position in range(trip.size, 0, -1):
        site = stops[route, position]
        place, timing = rules.places[site], fleet.timings[site]
        due -= place.service + data.legs[site, stops[route, position + 1]]
        warp += max(0.0, place.earliest - due)
        due = min(max(due, place.earliest), place.latest)
        weight += data.weights[site]
        wait += timing.arrival - timing.ready
        timing.due, timing.warp_on, timing.weight_on, timing.wait_on = due, warp, weight, wait


@inline
def timing_at(fleet: Fleet, route: int, position: int) -> Any:
    at_home = position > fleet.trips[route].size
    return fleet.timings[len(fleet.plan.visits) + route if at_home else fleet.plan.stops[route, position]]


@inline
def copy_trip(source: Fleet, target: Fleet, route: int) -> None:
    """Copy a route's stops and totals, but not its timings."""
    copy_route(source.plan, target.plan, route)
    target.trips[route] = source.trips[route]


@inline
def cost_of(trip: Any, kind: Any) -> float:
    return kind.fixed_cost + kind.unit_cost * trip.travel if trip.size else 0.0


@inline
def warp_of(trip: Any, kind: Any) -> float:
    return trip.warp + max(0.0, trip.end - kind.end)


@inline
def value_price(fines: Fines, value: float) -> float:
    return value + fines.per_lateness * max(0.0, value - fines.target)


@inline
def price(fines: Fines, trip: Any, kind: Any) -> float:
    """The price of a trip with this kind of vehicle, which is based where the trip's own is."""
    if trip.size == 0:
        return 0.0
    return (
        value_price(fines, trip.value)
        + fines.per_cost * cost_of(trip, kind)
        + fines.per_travel * trip.travel
        + fines.per_load * max(0.0, trip.load - kind.load_limit)
        + fines.per_stop * max(0, trip.size - kind.stop_limit)
        + fines.per_warp * warp_of(trip, kind)
        + fines.per_gap * trip.gaps
    )


def new_fleet(sites: int, vehicles: int) -> Fleet:
    """A fleet that stands idle."""
    stops = np.zeros((vehicles, sites + 2), np.uint16)
    plan = Plan(stops, np.zeros(vehicles, ROUTE), np.zeros(sites + 1, VISIT))
    return Fleet(plan, np.zeros(vehicles, TRIP), np.zeros(sites + 1 + vehicles, TIMING))
