"""A first plan in little time, and the repair of a plan that breaks a tight capacity."""

from collections.abc import Callable

import numpy as np

from heuristics.exchanges import Stretch, exchange, spare_rows
from heuristics.plans import (
    Data,
    Plan,
    cheapest_position,
    data_of,
    has_room,
    insert,
    measure_all,
    missing_sites,
    plan_of,
    sample_problem,
)
from reliefcore.arrays import Floats, Ints
from reliefcore.compiled import hot, inline

#: Repair gives up after this many moves: the loads may well not pack at all.
_MOST_MOVES = 20_000

#: Even with no time left it may look at this many pairs of sites, since any plan is better than none.
_GRACE = 100_000_000

#: What a move's own work in Python is worth.
_PAIRS_PER_MOVE = 10_000

_SHAKE_CHANCE = 0.05

_SITES_PER_CALL = 500


def complete(data: Data, plan: Plan, stopped: Callable[[], bool] = lambda: False) -> bool:
    """Add the sites that a plan lacks, the heaviest first, and repair it. Returns whether it is feasible."""
    sites = missing_sites(plan)
    packed = data.demands[sites] * (data.demands.sum() > data.load_limit)
    sites = sites[np.lexsort((data.legs[0, sites], -packed))]
    for first in range(0, len(sites), _SITES_PER_CALL):
        _insert_each(data, plan, sites[first : first + _SITES_PER_CALL])
    measure_all(data, plan)
    return repair(data, plan, stopped)


@hot
def _insert_each(data: Data, plan: Plan, sites: Ints) -> None:
    """Put each site where it adds least, or if it fits nowhere, on the lightest route with a free stop."""
    for site in sites:
        best, chosen = (np.inf, np.inf), (0, 0, 0.0)
        for route in range(len(plan.routes)):
            totals = plan.routes[route]
            overload = 0.0 if has_room(data, plan, site, route) else totals.load + data.demands[site]
            if totals.size < data.stop_limit and overload <= best[0]:
                added, position = cheapest_position(data, plan, site, route)
                rank = (overload, totals.value + added if data.is_minmax else added)
                if rank < best:
                    best, chosen = rank, (route, position, added)
        insert(data, plan, site, chosen[0], chosen[1], chosen[2])


def repair(data: Data, plan: Plan, stopped: Callable[[], bool] = lambda: False) -> bool:
    """Move and swap sites until every load fits. Returns whether that succeeded.

    Each move takes most off the overload of the fleet. Where none takes any off, the overloaded route's
    excess counts for more from then on, which soon pushes it onto a route that may be able to shed it.
    If that goes on for long, a random move now and then breaks up routes that are full in the wrong way.
    """
    if data.demands.max() > data.load_limit:
        return False
    draw = np.random.default_rng(0)
    urgency, spare, pairs = np.ones(len(plan.routes)), spare_rows(data), 0
    for move in range(min(_MOST_MOVES, 50 * len(data.legs) ** 2)):
        overloaded = np.flatnonzero(plan.routes["load"] > data.load_limit)
        if len(overloaded) == 0:
            return True
        if pairs > _GRACE and stopped():
            break
        route = int(overloaded[draw.integers(len(overloaded))])
        pairs += _PAIRS_PER_MOVE + int(plan.routes["size"][route]) * len(data.legs)
        relief, one, other = _best_relief(data, plan, route, urgency)
        if relief > 0:
            exchange(data, plan, one, other, spare)
        elif move > 10 * len(data.legs) and draw.random() < _SHAKE_CHANCE:
            exchange(data, plan, *_random_move(data, plan, draw), spare)
        else:
            urgency[route] *= 1 + draw.random()
            urgency /= urgency.max()
            np.maximum(urgency, 1e-6, out=urgency)
    return False


def _random_move(data: Data, plan: Plan, draw: np.random.Generator) -> tuple[Stretch, Stretch]:
    """A swap of two sites, or if the second one's route has a free stop, perhaps a move to its side."""
    first, second = plan.visits[1 + draw.choice(len(plan.visits) - 1, 2, replace=False)]
    taken = int(plan.routes["size"][second.route] >= data.stop_limit or draw.random() < 0.5)
    return (
        Stretch(int(first.route), int(first.position), int(first.position) + 1, False),
        Stretch(int(second.route), int(second.position), int(second.position) + taken, False),
    )


@hot
def _best_relief(data: Data, plan: Plan, route: int, urgency: Floats) -> tuple[float, Stretch, Stretch]:
    """The move or swap of one of the route's sites that relieves most; among equals, with least travel."""
    best, least_travel = 0.0, -np.inf
    chosen = (Stretch(route, 1, 1, False), Stretch(route, 1, 1, False))
    for position in range(1, plan.routes[route].size + 1):
        one = Stretch(route, position, position + 1, False)
        for target in range(len(plan.routes)):
            size = plan.routes[target].size
            for taken in range(size >= data.stop_limit, 2 * (target != route)):
                for start in range(1, size + 2 - taken):
                    other = Stretch(target, start, start + taken, False)
                    relief = _relief(data, plan, one, other, urgency)
                    if relief > 0 and relief >= best:
                        travel = _added_travel(data, plan, one, other) + _added_travel(data, plan, other, one)
                        if relief > best or travel < least_travel:
                            best, least_travel, chosen = relief, travel, (one, other)
    return best, chosen[0], chosen[1]


@inline
def _relief(data: Data, plan: Plan, one: Stretch, other: Stretch, urgency: Floats) -> float:
    shifted = data.demands[plan.stops[one.route, one.start]]
    if other.start < other.end:
        shifted -= data.demands[plan.stops[other.route, other.start]]
    excess = plan.routes[one.route].load - data.load_limit
    room = max(0.0, data.load_limit - plan.routes[other.route].load)
    if shifted <= 0:
        return 0.0
    return urgency[one.route] * min(shifted, excess) - urgency[other.route] * max(0.0, shifted - room)


@inline
def _added_travel(data: Data, plan: Plan, old: Stretch, new: Stretch) -> float:
    """The change in a route's length if `new` replaces `old`. Each is one site or a gap."""
    before, after = plan.stops[old.route, old.start - 1], plan.stops[old.route, old.end]
    return _via(data, plan, before, new, after) - _via(data, plan, before, old, after)


@inline
def _via(data: Data, plan: Plan, before: int, stretch: Stretch, after: int) -> float:
    if stretch.start == stretch.end:
        return data.legs[before, after]
    site = plan.stops[stretch.route, stretch.start]
    return data.legs[before, site] + data.legs[site, after]


def compile_packing() -> None:
    data = data_of(sample_problem())._replace(load_limit=2.0)
    complete(data, plan_of(data, 2))
    repair(data, plan_of(data, 2, [[1, 2, 3]]))
