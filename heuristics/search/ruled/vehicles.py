"""Which kind of vehicle drives which route. A kind has a depot, so these moves change depots too."""

from heuristics.plans import remove
from heuristics.search.ruled.rules import ONE, Rules
from heuristics.search.ruled.trips import Fines, Fleet, drive, price
from heuristics.search.state import Work, below, push
from reliefcore.compiled import inline


@inline
def is_free(rules: Rules, fleet: Fleet, kind: int) -> bool:
    """Whether a vehicle of this kind has no route."""
    used = 0
    for route in range(len(fleet.trips)):
        used += fleet.trips[route].size > 0 and fleet.trips[route].kind == kind
    return used < rules.kinds[kind].most


@inline
def random_free_kind(rules: Rules, fleet: Fleet, work: Work) -> int:
    """There is one as long as a route is empty."""
    kind = below(work, len(rules.kinds))
    while not is_free(rules, fleet, kind):
        kind = below(work, len(rules.kinds))
    return kind


@inline
def change_at_random(rules: Rules, fleet: Fleet, work: Work, route: int) -> None:
    """Give a route another kind of vehicle, a free one or that of another route, whatever the price."""
    trips, kind = fleet.trips, below(work, len(rules.kinds))
    if trips[route].size == 0 or kind == trips[route].kind or rules.kinds[kind].most == 0:
        return
    if not is_free(rules, fleet, kind):
        other = below(work, len(trips))
        while trips[other].size == 0 or trips[other].kind != kind:
            other = below(work, len(trips))
        _hand_over(rules, fleet, work, other, trips[route].kind)
    _hand_over(rules, fleet, work, route, kind)


@inline
def _hand_over(rules: Rules, fleet: Fleet, work: Work, route: int, kind: int) -> None:
    """The sites that the new vehicle has no room for become pending."""
    trip, limits, totals = fleet.trips[route], rules.kinds[kind], fleet.plan.routes[route]
    trip.kind, work.touched[route] = kind, True
    load, at = trip.load, 1 + below(work, trip.size)
    while totals.size > 1 and (load > limits.load_limit or totals.size > limits.stop_limit):
        at = min(at, totals.size)
        load -= rules.data.demands[fleet.plan.stops[route, at]]
        push(work, fleet.plan.stops[route, at])
        remove(rules.data, fleet.plan, route, at, ONE)
    drive(rules, fleet, route)


@inline
def change_for_the_better(rules: Rules, fleet: Fleet, work: Work, fines: Fines, route: int) -> None:
    """Give a route the best free vehicle, and then trade with any route of its depot if both gain in all."""
    trip, legs = fleet.trips[route], rules.data.legs
    first, last = fleet.plan.stops[route, 1], fleet.plan.stops[route, trip.size]
    for index in range(len(rules.kinds)):
        own_index, own, kind = trip.kind, rules.kinds[trip.kind], rules.kinds[index]
        old = price(fines, trip, own)
        if kind.depot == own.depot:
            promising = price(fines, trip, kind) < old
        else:
            is_nearer = legs[kind.depot, first] < legs[own.depot, first]
            promising = is_nearer or legs[last, kind.depot] < legs[last, own.depot]
        if promising and is_free(rules, fleet, index):
            trip.kind = index
            drive(rules, fleet, route)
            if price(fines, trip, kind) >= old:
                trip.kind = own_index
                drive(rules, fleet, route)
    for other in range(len(fleet.trips)):
        rival = fleet.trips[other]
        own, kind = rules.kinds[trip.kind], rules.kinds[rival.kind]
        if rival.size and rival.kind != trip.kind and kind.depot == own.depot:
            gain = price(fines, trip, own) - price(fines, trip, kind)
            if gain > price(fines, rival, own) - price(fines, rival, kind):
                trip.kind, rival.kind = rival.kind, trip.kind
                work.touched[other] = True
                drive(rules, fleet, route)
                drive(rules, fleet, other)
