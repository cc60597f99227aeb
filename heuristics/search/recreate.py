"""Recreate: put the sites back one by one, each where it adds least to the price."""

import numpy as np

from heuristics.neighbours import idle_route
from heuristics.plans import Data, Plan, cheapest_position, insert, measure
from heuristics.search.state import Prices, Work, below, pop, uniform, value_price
from reliefcore.compiled import inline, inner

#: With more routes than this, a site looks only at those of its nearest sites, those just ruined and an
#: idle one.
FEW_ROUTES = 12
_NEAR_SITES = 20

#: How often the first site goes to a random route. Greed alone never opens a route that pays only once
#: several sites have joined it. Beyond 20 places the chance falls, as most routes are then far away.
_WHIM_CHANCE = 0.1

#: How often a site overlooks any one route, so that the same ruin need not give the same plan.
BLINK_CHANCE = 0.02


@inner
def recreate(data: Data, plan: Plan, work: Work, prices: Prices) -> None:
    """Insert the pending sites, and measure the routes that have changed."""
    order_pending(data, work)
    if uniform(work) * max(1, len(plan.visits) / 20) < _WHIM_CHANCE:
        site, route = pop(work), below(work, len(plan.routes))
        added, position = cheapest_position(data, plan, site, route)
        insert(data, plan, site, route, position, added)
        work.touched[route] = True
    while work.pending[0]:
        _insert_cheaply(data, plan, work, prices, pop(work))
    for route in range(len(plan.routes)):
        if work.touched[route]:
            measure(data, plan, route)


@inline
def order_pending(data: Data, work: Work) -> None:
    """Sort the stack by a rule drawn at random: none, or the heaviest, farthest or nearest on top."""
    rule = below(work, 11)
    for height in range(1, work.pending[0] + 1):
        site = work.pending[height]
        if rule < 4:
            key = uniform(work)
        elif rule < 8:
            key = data.demands[site] * (1 + 0.1 * uniform(work))
        else:
            key = data.legs[0, site] if rule < 10 else -data.legs[0, site]
        slot = height
        while slot > 1 and work.keys[slot - 1] > key:
            work.keys[slot], work.pending[slot] = work.keys[slot - 1], work.pending[slot - 1]
            slot -= 1
        work.keys[slot], work.pending[slot] = key, site


@inline
def mark_near_routes(plan: Plan, work: Work, site: int) -> None:
    for route in range(len(plan.routes)):
        work.marked[route] = work.touched[route]
    for rank in range(min(_NEAR_SITES, work.nearest.shape[1])):
        work.marked[plan.visits[work.nearest[site, rank]].route] = True
    idle = idle_route(plan)
    if idle >= 0:
        work.marked[idle] = True


@inline
def _insert_cheaply(data: Data, plan: Plan, work: Work, prices: Prices, site: int) -> None:
    fleet = len(plan.routes)
    if fleet > FEW_ROUTES:
        mark_near_routes(plan, work, site)
    overlooked = below(work, int(1 / BLINK_CHANCE) + fleet) if fleet > 1 else -1
    best, chosen = np.inf, (plan.visits[site].route, 1, 0.0)
    # The site's old route comes first: it is likely to set a price that rules the full routes out.
    route = plan.visits[site].route
    for _ in range(fleet):
        if route != overlooked and (fleet <= FEW_ROUTES or work.marked[route]):
            totals = plan.routes[route]
            overload = min(data.demands[site], max(0.0, totals.load + data.demands[site] - data.load_limit))
            fine = prices.per_load * overload + prices.per_stop * (totals.size >= data.stop_limit)
            if fine < best:
                added, position = cheapest_position(data, plan, site, route)
                rise = fine + value_price(prices, totals.value + added) - value_price(prices, totals.value)
                if rise < best:
                    best, chosen = rise, (route, position, added)
        route = route + 1 if route + 1 < fleet else 0
    insert(data, plan, site, chosen[0], chosen[1], chosen[2])
    work.touched[chosen[0]] = True
