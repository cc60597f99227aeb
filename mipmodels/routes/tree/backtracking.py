"""Settles a small pool by backtracking, which is quicker than a tree of LPs and adds plans' costs exactly.

A plan costs at least the certificate's bound plus, for each of its routes, the excess of its reduced cost
over the least. So the excesses of a plan that is wanted add up to no more than the gap.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from mipmodels.bits import pack
from mipmodels.goal import Goal
from mipmodels.routes.master.certificate import Certificate
from mipmodels.routes.pricing.pool import Pool
from mipmodels.routes.walks import Walks
from reliefcore.arrays import Flags, Floats, Ints
from reliefcore.compiled import hot, kernel

_NO_PLAN, _GAVE_UP = 0, -1


class _Routes(NamedTuple):
    walks: Walks
    sets: Ints
    stops: Ints
    costs: Floats
    excess: Floats
    spending: Floats
    networks: NDArray[np.int16]


class _Limits(NamedTuple):
    sites: int
    routes: int
    #: The most routes of each network.
    each: Ints
    budget: float
    cost: float
    excess: float
    work: int
    stop: Flags


def settles(pool: Pool, certificate: Certificate, goal: Goal, most_work: int) -> bool:
    """Offer ever better plans from the pool. Return whether it is certain that no better one is left."""
    fleet = pool.fleet
    excess = pool.reduced_costs(certificate.rows, certificate.duals) - certificate.least
    order = excess.argsort(kind="stable")
    columns = pool.columns[order]
    walks = columns.walks
    visits = np.zeros((len(walks), fleet.places), bool)
    np.put_along_axis(visits, walks, True, axis=1)
    sets, stops = pack(visits[:, 1:]), np.count_nonzero(walks, axis=1)
    routes = _Routes(
        walks, sets, stops, fleet.costs(columns), excess[order], fleet.spending(columns), columns.networks
    )
    chosen = np.zeros(fleet.max_routes, np.int64)
    fixed = (
        fleet.places - 1,
        fleet.max_routes,
        np.array([each.most for each in fleet.networks]),
        fleet.budget,
    )
    while True:
        cutoff = goal.cutoff
        gap = cutoff - certificate.bound
        limits = _Limits(*fixed, cutoff, gap, most_work, goal.run.stop_flag)
        size = _find_plan(routes, limits, chosen)
        if size in (_NO_PLAN, _GAVE_UP):
            return size == _NO_PLAN
        goal.offer(*fleet.plan_of(columns[chosen[:size]]))
        goal.check()
        if goal.cutoff >= cutoff:
            return False


@kernel
def _find_plan(routes: _Routes, limits: _Limits, chosen: Ints) -> int:
    """Write a plan within the limits into `chosen` and return its number of routes.

    Invariant at each depth: `left[depth, :count[depth]]` are the routes that fit with those chosen, and
    those before `cursor[depth]` have been tried for the site `needy[depth]`, which has the fewest.
    """
    left = np.empty((limits.routes + 1, len(routes.costs)), np.int64)
    count, cursor, needy, served = np.zeros((4, limits.routes + 1), np.int64)
    cost, excess, spent = np.zeros((3, limits.routes + 1))
    offers = np.zeros((2, limits.sites + 1))
    for route in range(len(routes.costs)):
        left[0, route] = route
    count[0] = len(routes.costs)
    needy[0] = _neediest(routes, left[0, : count[0]], offers, limits.sites, limits.routes, limits.excess)
    depth = work = 0
    while depth >= 0:
        if needy[depth] == 0 or cursor[depth] == count[depth]:
            depth -= 1
            continue
        route, bit = left[depth, cursor[depth]], needy[depth] - 1
        cursor[depth] += 1
        if not routes.sets[route, bit >> 6] >> (bit & 63) & 1:
            continue
        chosen[depth], below, alike = route, depth + 1, 0
        for earlier in chosen[:below]:
            alike += routes.networks[earlier] == routes.networks[route]
        spent[below] = spent[depth] + routes.spending[route]
        if alike > limits.each[routes.networks[route]] or spent[below] > limits.budget:
            continue
        served[below] = served[depth] + routes.stops[route]
        cost[below], excess[below] = cost[depth] + routes.costs[route], excess[depth] + routes.excess[route]
        if served[below] == limits.sites and cost[below] <= limits.cost:
            return below
        if served[below] < limits.sites and below < limits.routes:
            allowance = limits.excess - excess[below]
            count[below] = _fitting(routes, route, left[depth, : count[depth]], left[below], allowance)
            unserved, vehicles = limits.sites - served[below], limits.routes - below
            needy[below] = _neediest(
                routes, left[below, : count[below]], offers, unserved, vehicles, allowance
            )
            work += count[depth] + 10 * count[below] + limits.sites
            if work > limits.work or limits.stop[0]:
                return _GAVE_UP
            cursor[below], depth = 0, below
    return _NO_PLAN


@hot
def _fitting(routes: _Routes, taken: int, candidates: Ints, kept: Ints, allowance: float) -> int:
    """Copy the candidates that share no site with `taken` and whose excess is allowed; count them."""
    count = 0
    for route in candidates:
        if routes.excess[route] > allowance:
            break
        shared = 0
        for word in range(routes.sets.shape[1]):
            shared |= routes.sets[route, word] & routes.sets[taken, word]
        kept[count] = route
        count += shared == 0
    return count


@hot
def _neediest(
    routes: _Routes, candidates: Ints, offers: Floats, unserved: int, vehicles: int, allowance: float
) -> int:
    """The unserved site with the fewest candidates, or 0 if the candidates cannot finish the plan."""
    choices, cheapest = offers[0], offers[1]
    for site in range(len(choices)):
        choices[site], cheapest[site] = 0, np.inf
    longest = 0
    for route in candidates:
        longest = max(longest, routes.stops[route])
        share = routes.excess[route] / routes.stops[route]
        for site in routes.walks[route, : routes.stops[route]]:
            choices[site] += 1
            cheapest[site] = min(cheapest[site], share)
    needy, reached, excess = 0, 0, 0.0
    for site in range(1, len(choices)):
        if choices[site] > 0:
            reached, excess = reached + 1, excess + cheapest[site]
            if needy == 0 or choices[site] < choices[needy]:
                needy = site
    return needy if reached == unserved <= vehicles * longest and excess <= allowance else 0
