"""A random exchange of long stretches, and a descent from the places where it cut the routes.

Ruin and recreate moves a few sites at a time. It cannot turn half of a long route round, serve its
clusters in another order, or give it another route's tail. These moves can.
"""

import numpy as np

from heuristics.exchanges import Stretch, exchange, replaced, within_route
from heuristics.neighbours import CANDIDATES, FIRST_LONG, Link, candidate, carry, possible
from heuristics.plans import Data, Plan
from heuristics.search.state import Prices, Work, below, pop, price, push, uniform
from reliefcore.compiled import inline, inner

#: A gain below this share of a price may be round-off.
_NOISE = 1e-11

#: A descent ends after this many moves, which keeps an iteration short and rules out cycling.
_MOST_MOVES = 50

_NEAR_SITES = 8

#: How many random exchanges are drawn in search of one that is possible.
_DRAWS = 20


@inner
def kick_and_descend(data: Data, plan: Plan, work: Work, prices: Prices) -> None:
    """Make one random exchange whatever its price, then improving ones at the sites that were disturbed."""
    one, other = random_exchange(plan, work)
    if not possible(plan, one, other):
        return
    noise = _NOISE * price(data, prices, plan.routes[one.route])
    gained, moves = _gain(data, plan, prices, one, other), 0
    _make(data, plan, work, one, other)
    while work.pending[0]:
        site = pop(work)
        # Most kicks are simply undone, and then there is nothing new to look at.
        if moves < _MOST_MOVES and (moves == 0 or abs(gained) > noise):
            gain, one, other = _best_exchange_at(data, plan, work, prices, site)
            if gain > noise:
                _make(data, plan, work, one, other)
                gained += gain
                moves += 1


@inline
def random_exchange(plan: Plan, work: Work) -> tuple[Stretch, Stretch]:
    """Bring a long stretch to a near site, or now and then to the start of any route."""
    for _ in range(_DRAWS):
        site = 1 + below(work, len(plan.visits) - 1)
        to_route, to_position = below(work, len(plan.routes)), 0
        if work.nearest.size and uniform(work) < 0.9:
            near = plan.visits[work.nearest[site, int(uniform(work) ** 2 * work.nearest.shape[1])]]
            to_route, to_position = near.route, near.position
        visit = plan.visits[site]
        link = Link(visit.route, visit.position, uniform(work) < 0.5, to_route, to_position)
        if uniform(work) < 0.5:
            one, other = candidate(plan, link, FIRST_LONG + below(work, CANDIDATES - FIRST_LONG))
        else:
            one, other = carry(link, 1 + below(work, plan.routes[link.route].size), uniform(work) < 0.5)
        if possible(plan, one, other):
            break
    return one, other


@inline
def _best_exchange_at(
    data: Data, plan: Plan, work: Work, prices: Prices, site: int
) -> tuple[float, Stretch, Stretch]:
    """The best exchange that trades one of the site's two legs for a shorter one or for the depot."""
    route, position = plan.visits[site].route, plan.visits[site].position
    best, chosen = 0.0, (Stretch(route, 1, 1, False), Stretch(route, 1, 1, False))
    for side in range(2):
        ahead = side == 0
        left = plan.stops[route, position - 1 if ahead else position + 1]
        leg = data.legs[site, left] if left else np.inf
        for rank in range(-1, min(_NEAR_SITES, work.nearest.shape[1])):
            link = Link(route, position, ahead, route, plan.routes[route].size + 1 if ahead else 0)
            if rank >= 0:
                near = work.nearest[site, rank]
                if data.legs[site, near] >= leg:
                    break
                link = Link(route, position, ahead, plan.visits[near].route, plan.visits[near].position)
            for number in range(0 if rank >= 0 else FIRST_LONG, CANDIDATES):
                one, other = candidate(plan, link, number)
                if possible(plan, one, other):
                    gain = _gain(data, plan, prices, one, other)
                    if gain > best:
                        best, chosen = gain, (one, other)
        if best > 0:
            break
    return best, chosen[0], chosen[1]


@inline
def _gain(data: Data, plan: Plan, prices: Prices, one: Stretch, other: Stretch) -> float:
    before = price(data, prices, plan.routes[one.route])
    if one.route == other.route:
        after = price(data, prices, within_route(data, plan, one, other))
    else:
        before += price(data, prices, plan.routes[other.route])
        after = price(data, prices, replaced(data, plan, one, other))
        after += price(data, prices, replaced(data, plan, other, one))
    return before - after


@inner
def _make(data: Data, plan: Plan, work: Work, one: Stretch, other: Stretch) -> None:
    for stretch in (one, other):
        work.touched[stretch.route] = True
        for position in (stretch.start - 1, stretch.start, stretch.end - 1, stretch.end):
            push(work, plan.stops[stretch.route, position])
    exchange(data, plan, one, other, work.spare)
