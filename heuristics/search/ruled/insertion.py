"""Recreate under the rules: put the sites back one by one, each where it adds least to the price."""

import numpy as np

from heuristics.neighbours import idle_route
from heuristics.search.recreate import BLINK_CHANCE, FEW_ROUTES, mark_near_routes, order_pending
from heuristics.search.ruled.rules import Rules
from heuristics.search.ruled.trips import Fines, Fleet, drive, timing_at, value_price, warp_of
from heuristics.search.ruled.vehicles import is_free, random_free_kind
from heuristics.search.state import Work, below, pop, uniform
from reliefcore.compiled import hot, inline

#: How often the first site gets a vehicle of its own, or else a random route. Greed alone never opens a
#: route that pays only once several sites have joined it.
_WHIM_CHANCE = 0.08

#: A delay is followed past this many stops, and then taken to reach all the others as it is.
_LOOK_AHEAD = 30


@hot
def recreate(rules: Rules, fleet: Fleet, work: Work, fines: Fines, is_first_plan: bool) -> None:
    """Insert the pending sites into routes that have been driven."""
    order_pending(rules.data, work)
    vehicles = len(fleet.trips)
    whim = not is_first_plan and uniform(work) < _WHIM_CHANCE
    while work.pending[0]:
        site, idle = pop(work), idle_route(fleet.plan)
        looks_everywhere = is_first_plan or whim or vehicles <= FEW_ROUTES
        if not looks_everywhere:
            mark_near_routes(fleet.plan, work, site)
        overlooked = -1 if is_first_plan or vehicles == 1 else below(work, int(1 / BLINK_CHANCE) + vehicles)
        best, chosen, position = np.inf, -1, 1
        # The site's old route comes first: it is likely to set a price that rules the full routes out.
        route = below(work, vehicles) if whim else fleet.plan.visits[site].route
        for _ in range(1 if whim else vehicles):
            if fleet.trips[route].size and route != overlooked and (looks_everywhere or work.marked[route]):
                rise, at = _cheapest_position(rules, fleet, fines, site, route, best)
                if rise < best:
                    best, chosen, position = rise, route, at
            route = route + 1 if route + 1 < vehicles else 0
        if idle >= 0:
            rise, kind = _cheapest_vehicle(rules, fleet, fines, site, best)
            if rise < best:
                fleet.trips[idle].kind = random_free_kind(rules, fleet, work) if whim else kind
                chosen, position = idle, 1
        _insert(rules, fleet, work, site, chosen if chosen >= 0 else fleet.plan.visits[site].route, position)
        whim = False


@inline
def _insert(rules: Rules, fleet: Fleet, work: Work, site: int, route: int, position: int) -> None:
    stops, totals = fleet.plan.stops, fleet.plan.routes[route]
    for later in range(totals.size, position - 1, -1):
        stops[route, later + 1] = stops[route, later]
    stops[route, position] = site
    totals.size += 1
    work.touched[route] = True
    drive(rules, fleet, route)


@inline
def _cheapest_vehicle(rules: Rules, fleet: Fleet, fines: Fines, site: int, best: float) -> tuple[float, int]:
    """The price, if below `best`, of a route for this site alone, and the kind of vehicle for it."""
    data, place, chosen = rules.data, rules.places[site], 0
    for index in range(len(rules.kinds)):
        kind = rules.kinds[index]
        out, home = data.legs[kind.depot, site], data.legs[site, kind.depot]
        arrival, step = max(kind.start + out, place.earliest), place.service + home
        value = data.weights[site] * arrival + data.weights[0] * (arrival + step * rules.counts_return)
        warp = max(0.0, arrival - place.latest) + max(0.0, min(arrival, place.latest) + step - kind.end)
        rise = (
            value_price(fines, value)
            + fines.per_cost * (kind.fixed_cost + kind.unit_cost * (out + home))
            + fines.per_travel * (out + home)
            + fines.per_load * max(0.0, data.demands[site] - kind.load_limit)
            + fines.per_warp * warp
            + fines.per_gap * ((out >= rules.no_road) + (home >= rules.no_road))
        )
        if rise < best and is_free(rules, fleet, index):
            best, chosen = rise, index
    return best, chosen


@inline
def _cheapest_position(
    rules: Rules, fleet: Fleet, fines: Fines, site: int, route: int, best: float
) -> tuple[float, int]:
    """The least that a site adds to the price of a route that is not empty, if below `best`, and where."""
    data, stops, trip, place = rules.data, fleet.plan.stops, fleet.trips[route], rules.places[site]
    kind, chosen = rules.kinds[trip.kind], 1
    overload = min(data.demands[site], max(0.0, trip.load + data.demands[site] - kind.load_limit))
    fine = fines.per_load * overload + fines.per_stop * (trip.size >= kind.stop_limit)
    if fine >= best and trip.gaps == 0:
        return best, chosen
    per_travel = fines.per_travel + fines.per_cost * kind.unit_cost
    old_warp, old_price = warp_of(trip, kind), value_price(fines, trip.value)
    for position in range(1, trip.size + 2):
        before, after = stops[route, position - 1], stops[route, position]
        there, on, old = data.legs[before, site], data.legs[site, after], data.legs[before, after]
        rise = fine + per_travel * (there + on - old)
        # Unless the site is a short cut, each term below can only add to the price.
        may_save = there + on < old
        if rise >= best and not may_save:
            continue
        if rules.no_road < np.inf:
            rise += fines.per_gap * (
                (there >= rules.no_road) + (on >= rules.no_road) - (old >= rules.no_road)
            )
        if rules.is_timed:
            arrival, clock, warp = kind.start, kind.start, 0.0
            if position > 1:
                past = fleet.timings[before]
                arrival, clock, warp = past.arrival, past.clock, past.warp
            there += rules.places[before].service
            on += place.service
            ahead = timing_at(fleet, route, position)
            clock = max(clock + there, place.earliest)
            warp += max(0.0, clock - place.latest) + max(0.0, min(clock, place.latest) + on - ahead.due)
            rise += fines.per_warp * (warp + ahead.warp_on - old_warp)
            if not rules.is_cost:
                arrival = max(arrival + there, place.earliest)
                added = data.weights[site] * arrival
                if rise + added >= best and not may_save:
                    continue
                delay = arrival + on * (position <= trip.size or rules.counts_return) - ahead.ready
                added += _delayed(rules, fleet, route, position, delay)
                rise += value_price(fines, trip.value + added) - old_price
        if rise < best:
            best, chosen = rise, position
    return best, chosen


@inline
def _delayed(rules: Rules, fleet: Fleet, route: int, first: int, delay: float) -> float:
    """What a route's value gains if it reaches this position later. Waiting takes up a delay."""
    added, position, timing = 0.0, first, timing_at(fleet, route, first)
    last = min(fleet.trips[route].size, first + _LOOK_AHEAD)
    while position <= last and (delay < 0 or (delay > 0 and timing.wait_on > 0)):
        site = fleet.plan.stops[route, position]
        delay = max(timing.ready + delay, rules.places[site].earliest) - timing.arrival
        added += rules.data.weights[site] * delay
        position += 1
        timing = timing_at(fleet, route, position)
    return added + delay * timing.weight_on
