"""A random exchange of long stretches, and a descent from the places where it cut the routes.

Ruin and recreate moves a few sites at a time. It cannot turn half of a long route round, serve its
clusters in another order, or give it another route's tail. These moves can.
"""

import numpy as np

from heuristics.exchanges import Stretch, exchange, replaced, within_route
from heuristics.neighbours import CANDIDATES, Link, candidate, carry, possible
from heuristics.plans import Data, Plan
from heuristics.search.state import Prices, Work, below, pop, price, push, uniform
from reliefcore.compiled import hot, inline

#: A gain below this share of a price may be round-off.
_NOISE = 1e-11

#: A descent ends after this many moves, which keeps an iteration short and rules out cycling.
_MOST_MOVES = 50

_NEAR_SITES = 12


@hot
def kick(data: Data, plan: Plan, work: Work) -> None:
    """Make one random exchange, whatever its price."""
    sites = len(data.legs) - 1
    for _ in range(20 if sites > 1 else 0):
        site = 1 + below(work, sites)
        near = work.nearest[site, int(uniform(work) ** 2 * work.nearest.shape[1])]
        visit, other_visit = plan.visits[site], plan.visits[near]
        link = Link(visit.route, visit.position, uniform(work) < 0.5, other_visit.route, other_visit.position)
        if uniform(work) < 0.1:
            link = Link(link.route, link.position, link.ahead, below(work, len(plan.routes)), 0)
        if uniform(work) < 0.5:
            one, other = candidate(plan, link, CANDIDATES - 1 - below(work, 3))
        else:
            one, other = carry(link, 1 + below(work, plan.routes[link.route].size), uniform(work) < 0.5)
        if possible(plan, one, other):
            _make(data, plan, work, one, other)
            return


@hot
def descend(data: Data, plan: Plan, work: Work, prices: Prices) -> None:
    """Make improving exchanges at the pending sites, and then at the sites that those disturb."""
    moves = 0
    while work.pending[0]:
        site = pop(work)
        if moves < _MOST_MOVES:
            moves += _improve_at(data, plan, work, prices, site)


@inline
def _improve_at(data: Data, plan: Plan, work: Work, prices: Prices, site: int) -> bool:
    """Make the best exchange that trades one of the site's two legs for a shorter one, if it gains."""
    route, position = plan.visits[site].route, plan.visits[site].position
    best, chosen = 0.0, (Stretch(route, 1, 1, False), Stretch(route, 1, 1, False))
    for side in range(2):
        ahead = side == 0
        left = plan.stops[route, position - 1 if ahead else position + 1]
        leg = data.legs[site, left] if left else np.inf
        for rank in range(-1, min(_NEAR_SITES, work.nearest.shape[1])):
            link = Link(route, position, ahead, route, 0 if ahead else plan.routes[route].size + 1)
            if rank >= 0:
                near = work.nearest[site, rank]
                if data.legs[site, near] >= leg:
                    break
                link = Link(route, position, ahead, plan.visits[near].route, plan.visits[near].position)
            for number in range(0 if rank >= 0 else CANDIDATES - 1, CANDIDATES):
                one, other = candidate(plan, link, number)
                if possible(plan, one, other):
                    gain = _gain(data, plan, prices, one, other)
                    if gain > best:
                        best, chosen = gain, (one, other)
    if best > 0:
        _make(data, plan, work, chosen[0], chosen[1])
    return best > 0


@inline
def _gain(data: Data, plan: Plan, prices: Prices, one: Stretch, other: Stretch) -> float:
    before = price(data, prices, plan.routes[one.route])
    if one.route == other.route:
        after = price(data, prices, within_route(data, plan, one, other))
    else:
        before += price(data, prices, plan.routes[other.route])
        after = price(data, prices, replaced(data, plan, one, other))
        after += price(data, prices, replaced(data, plan, other, one))
    return before * (1 - _NOISE) - after


@hot
def _make(data: Data, plan: Plan, work: Work, one: Stretch, other: Stretch) -> None:
    for stretch in (one, other):
        work.touched[stretch.route] = True
        for position in (stretch.start - 1, stretch.start, stretch.end - 1, stretch.end):
            push(work, plan.stops[stretch.route, position])
    exchange(data, plan, one, other, work.spare)
