"""Window cuts, for layered routes: any |T| + 1 stops in a row include a site outside the set T.

On clustered sites the LP mixes a route that circles in one cluster for too long with one that leaves it too
soon. ng-sets as large as the cluster would forbid that, at a price that doubles with each site. These rows
forbid it too, and only change the prices of arcs, position by position.
"""

import numpy as np

from mipmodels.routes.master import Solution
from mipmodels.routes.network import Network, Walks
from mipmodels.routes.rows import WINDOW, Rows, window_count
from reliefcore.arrays import Flags, Floats
from reliefcore.compiled import hot, kernel

#: Pricing then needs a matrix of prices for each position.
_MOST_PLACES = 130
_MOST_CUTS = 25
_LARGEST_SET = 32
_LEAST_VIOLATION = 0.05


def window_cuts(network: Network, solution: Solution) -> Rows:
    """Each route of a plan meets each window, so the right side is the fleet."""
    if not (network.layered and network.weights.any() and network.places <= _MOST_PLACES):
        return Rows.none(network.places)
    sets, violations = _crowded_windows(solution.walks, solution.shares, network.places, network.max_stops)
    tops = np.argsort(-violations, kind="stable")[:_MOST_CUTS]
    tops = tops[violations[tops] > _LEAST_VIOLATION]
    outside = ~sets[tops] & (np.arange(network.places) > 0)
    return Rows.of_kind(WINDOW, sets[tops], outside, network.min_routes, np.inf, tops)


@kernel
def _crowded_windows(walks: Walks, shares: Floats, places: int, stops: int) -> tuple[Flags, Floats]:
    """For each top of a window, the most violated set that grows from a site that some route has there."""
    sets, violations = np.zeros((stops + 1, places), np.bool_), np.zeros(stops + 1)
    inside, links, tried = np.zeros(places, np.bool_), np.zeros(places), np.zeros(places, np.int64)
    for top in range(3, stops + 1):
        for site in walks[:, stops - top].astype(np.int64):
            if tried[site] == top:
                continue
            tried[site] = top
            for other in range(places):
                inside[other] = False
            for size in range(1, min(top, _LARGEST_SET + 1)):
                inside[site] = True
                violation = 0.0
                for route in range(len(walks)):
                    violation += shares[route] * (1 - window_count(walks[route], inside, stops - top, size))
                if violation > violations[top] + 1e-6:
                    violations[top] = violation
                    for other in range(places):
                        sets[top, other] = inside[other]
                site = _most_linked(walks, shares, inside, stops - top, min(size + 1, top - 1), links)
                if site == 0:
                    break
    return sets, violations


@hot
def _most_linked(walks: Walks, shares: Floats, inside: Flags, first: int, arcs: int, links: Floats) -> int:
    """The site outside the set with the most flow to and from it on these arcs of the walks, or 0."""
    for site in range(len(links)):
        links[site] = 0
    for route in range(len(walks)):
        for position in range(first, first + arcs):
            here, there = walks[route, position], walks[route, position + 1]
            if inside[here] != inside[there]:
                links[there if inside[here] else here] += shares[route]
    best = 0
    for site in range(1, len(links)):
        if links[site] > links[best]:
            best = site
    return best
