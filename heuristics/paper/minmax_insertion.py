"""Algorithm 1: insertion for minmax."""

from collections.abc import Iterable

import numpy as np

from heuristics.paper.steps import Insertion, Stopped, Watch, insert_all, never, seed_routes, with_objective
from heuristics.plans import Data, Plan, detour, has_room
from reliefcore.arrays import Ints, Routes
from reliefcore.compiled import hot
from reliefcore.problem import Problem


def minmax_insertion(
    problem: Problem, seeds: Iterable[int] = (), *, watch: Watch = None, stopped: Stopped = never
) -> Routes | None:
    """Make the cheapest insertion that keeps the latest arrival, or else the one that delays it least."""
    problem = with_objective(problem, "minmax")
    return insert_all(problem, seed_routes(problem, list(seeds)), _choose, watch, stopped)


@hot
def _choose(data: Data, plan: Plan, unassigned: Ints) -> Insertion:
    """Lines 5 to 21. A route's value is its LATEST."""
    route_max = 0.0
    for route in range(len(plan.routes)):
        route_max = max(route_max, plan.routes[route].value)
    least_g1, least_g2 = np.inf, np.inf
    by_g1 = by_g2 = Insertion(0, 0, 0)
    for site in unassigned:
        for route in range(len(plan.routes)):
            if not has_room(data, plan, site, route):
                continue
            for position in range(1, plan.routes[route].size + 2):
                g2 = detour(data, plan, site, route, position)
                g1 = max(route_max, plan.routes[route].value + g2) - route_max
                if g1 < least_g1:
                    least_g1, by_g1 = g1, Insertion(site, route, position)
                if g1 == 0 and g2 < least_g2:
                    least_g2, by_g2 = g2, Insertion(site, route, position)
    return by_g2 if least_g2 < np.inf else by_g1
