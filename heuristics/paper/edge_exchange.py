"""2-edge exchange (section 6.4): replace two legs of a route, which reverses the sites between them."""

import numpy as np
from numpy.typing import NDArray

from heuristics.exchanges import exchange, reversal, spare_rows, within_route
from heuristics.paper.steps import Stopped, Watch, load_plan, never
from heuristics.plans import Data, Plan, routes_of
from reliefcore.arrays import Routes, RoutesLike
from reliefcore.compiled import hot
from reliefcore.problem import Problem


def exchange_edges(
    problem: Problem, routes: RoutesLike, *, watch: Watch = None, stopped: Stopped = never
) -> Routes:
    """Reverse stretches of routes until no reversal lowers a route's value. The return counts as a leg."""
    data, plan = load_plan(problem, routes)
    spare, improved = spare_rows(data), True
    while improved:
        improved = False
        for site in range(1, problem.sites + 1):
            if not stopped() and _reverse_from(data, plan, site, spare):
                improved = True
                if watch:
                    watch(routes_of(plan))
    return routes_of(plan)


@hot
def _reverse_from(data: Data, plan: Plan, site: int, spare: NDArray[np.uint16]) -> bool:
    """Make the best reversal that begins at this site, if it gains. Each is priced in constant time."""
    route, start = plan.visits[site].route, plan.visits[site].position
    old = plan.routes[route].value
    best, chosen = old, 0
    for end in range(start + 2, plan.routes[route].size + 2):
        gap, stretch = reversal(route, start, end)
        value = within_route(data, plan, gap, stretch).value
        if value < best:
            best, chosen = value, end
    if chosen == 0:
        return False
    gap, stretch = reversal(route, start, chosen)
    exchange(data, plan, gap, stretch, spare)
    if plan.routes[route].value < old:
        return True
    exchange(data, plan, gap, stretch, spare)  # the gain was round-off, and could be gained for ever
    return False
