"""Settles a small pool by backtracking, which is quicker than a tree of LPs and adds plans' costs exactly.

A plan costs at least the certificate's bound plus, for each of its routes, the excess of its reduced cost
over the least. So the excesses of a plan that is wanted add up to no more than the gap.
"""

from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from mipmodels.bits import pack, signed
from mipmodels.routes.goals import LeastValue
from mipmodels.routes.master.certificate import Certificate
from mipmodels.routes.network import Network
from mipmodels.routes.pricing.pool import Pool
from mipmodels.routes.walks import Walks
from reliefcore.arrays import Flags, Floats, Ints
from reliefcore.compiled import hot, inner

_NO_PLAN, _GAVE_UP = 0, -1
_SECONDS_PER_WORK = 2e-9
_Indices: TypeAlias = NDArray[np.int32]


class _Routes(NamedTuple):
    walks: Walks
    sets: Ints
    stops: Ints
    costs: Floats
    excess: Floats
    spending: Floats
    values: Floats
    networks: NDArray[np.int16]


class _Limits(NamedTuple):
    sites: int
    routes: int
    #: The most routes of each network.
    each: Ints
    budget: float
    corners: Floats
    cost: float
    excess: float
    work: int
    stop: Flags


class _Path(NamedTuple):
    """Where the search stands, by depth, so that it can go on after each plan that it finds.

    Invariant: `left[depth, :size[depth]]` are the routes that fit with those chosen, and those before
    `cursor[depth]` have been tried for the site `needy[depth]`, which has the fewest.
    """

    left: _Indices
    chosen: Ints
    size: Ints
    cursor: Ints
    needy: Ints
    served: Ints
    cost: Floats
    excess: Floats
    spent: Floats
    value: Floats
    #: The depth, and the work so far.
    tally: Ints
    offers: Floats


def settles(pool: Pool, certificate: Certificate, goal: LeastValue, most_work: int) -> bool:
    """Offer ever better plans from the pool. Return whether it is certain that no better one is left."""
    fleet = pool.fleet
    excess = pool.reduced_costs(certificate.rows, certificate.duals) - certificate.least
    order = excess.argsort(kind="stable")
    columns = pool.columns[order]
    walks = columns.walks
    visits = np.zeros((len(walks), fleet.places), bool)
    np.put_along_axis(visits, walks, True, axis=1)
    sets, stops = pack(visits[:, 1:]), np.count_nonzero(walks, axis=1)
    amounts = (
        fleet.costs(columns),
        excess[order],
        fleet.spending(columns),
        fleet.each(columns, Network.values),
    )
    routes, depths = _Routes(walks, sets, stops, *amounts, columns.networks), fleet.max_routes + 1
    arrays: list[Any] = [*np.zeros((5, depths), np.int64), *np.zeros((4, depths)), np.zeros(2, np.int64)]
    arrays.append(np.zeros((2, fleet.places)))
    path = _Path(np.empty((depths, len(walks)), np.int32), *arrays)
    path.left[0], path.size[0] = np.arange(len(walks)), len(walks)
    fixed = (
        fleet.places - 1,
        fleet.max_routes,
        np.array([each.most for each in fleet.networks]),
        fleet.budget,
    )
    while True:
        cutoff = goal.cutoff
        limits = _Limits(
            *fixed, goal.corners, cutoff, cutoff - certificate.bound, most_work, goal.run.stop_flag
        )
        before, size = int(path.tally[1]), _find_plan(routes, limits, path)
        goal.run.spend(_SECONDS_PER_WORK * (path.tally[1] - before))
        if size in (_NO_PLAN, _GAVE_UP):
            return size == _NO_PLAN
        taken = goal.offer(*fleet.plan_of(columns[path.chosen[:size]]))
        goal.check()
        if (
            not taken and goal.cutoff >= cutoff
        ):  # it breaks a limit by a hair, and may stand for one that does not
            return False


@hot
def _find_plan(routes: _Routes, limits: _Limits, path: _Path) -> int:
    """Go on to the next plan within the limits. Return its number of routes, which are in `path.chosen`."""
    left, chosen, size, cursor, needy, served, cost, excess, spent, value, tally, offers = path
    depth = tally[0]
    if tally[1] == 0:
        needy[0] = _neediest(routes, left[0, : size[0]], offers, limits.sites, limits.routes, limits.excess)
        tally[1] = 1
    while depth >= 0:
        if needy[depth] == 0 or cursor[depth] == size[depth]:
            depth -= 1
            continue
        route, bit = signed(left[depth, cursor[depth]]), needy[depth] - 1
        cursor[depth] += 1
        if not routes.sets[route, bit >> 6] >> (bit & 63) & 1:
            continue
        chosen[depth], below, alike = route, depth + 1, 0
        for earlier in chosen[:below]:
            alike += routes.networks[earlier] == routes.networks[route]
        spent[below], value[below] = (
            spent[depth] + routes.spending[route],
            value[depth] + routes.values[route],
        )
        if alike > limits.each[routes.networks[route]] or spent[below] > limits.budget:
            continue
        served[below] = served[depth] + routes.stops[route]
        cost[below], excess[below] = cost[depth] + routes.costs[route], excess[depth] + routes.excess[route]
        if served[below] == limits.sites and cost[below] <= limits.cost:
            for corner in range(len(limits.corners)):
                if spent[below] <= limits.corners[corner, 0] and value[below] <= limits.corners[corner, 1]:
                    tally[0] = depth
                    return below
        if served[below] < limits.sites and below < limits.routes:
            allowance = limits.excess - excess[below]
            size[below], looked_at = _fitting(
                routes, route, left[depth, : size[depth]], left[below], allowance
            )
            unserved, vehicles = limits.sites - served[below], limits.routes - below
            needy[below] = _neediest(
                routes, left[below, : size[below]], offers, unserved, vehicles, allowance
            )
            tally[1] += looked_at + 10 * size[below] + limits.sites
            if tally[1] > limits.work or limits.stop[0]:
                return _GAVE_UP
            cursor[below], depth = 0, below
    return _NO_PLAN


@inner
def _fitting(
    routes: _Routes, taken: int, candidates: _Indices, kept: _Indices, allowance: float
) -> tuple[int, int]:
    """Copy the candidates that share no site with `taken` and whose excess is allowed.

    Return how many there are, and how many were looked at.
    """
    count = looked_at = 0
    for route in candidates:
        if routes.excess[route] > allowance:
            break
        shared = 0
        for word in range(routes.sets.shape[1]):
            shared |= routes.sets[route, word] & routes.sets[taken, word]
        kept[count] = route
        count, looked_at = count + (shared == 0), looked_at + 1
    return count, looked_at


@inner
def _neediest(
    routes: _Routes, candidates: _Indices, offers: Floats, unserved: int, vehicles: int, allowance: float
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
