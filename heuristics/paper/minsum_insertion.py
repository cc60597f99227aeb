"""Algorithm 2: insertion for minsum."""

from collections.abc import Iterable

import numpy as np

from heuristics.paper.steps import Insertion, Stopped, Watch, insert_all, never, seed_routes, with_objective
from heuristics.plans import Data, Plan, detour, has_room
from reliefcore.arrays import Ints, Routes
from reliefcore.compiled import hot, inline
from reliefcore.problem import Problem


def minsum_insertion(
    problem: Problem, seeds: Iterable[int] = (), *, watch: Watch = None, stopped: Stopped = never
) -> Routes | None:
    """Again and again, make the insertion that adds least to the sum of arrivals."""
    problem = with_objective(problem, "minsum")
    return insert_all(problem, seed_routes(problem, list(seeds)), least_addition, watch, stopped)


@inline
def addition(data: Data, plan: Plan, site: int, route: int, position: int) -> float:
    """Lines 8 to 10: G = ARR + CHANGE * (|r| - i + 1), with weights in place of counts."""
    before = plan.stops[route, position - 1]
    arrival = plan.visits[before].arrival + data.legs[before, site]
    delayed = plan.routes[route].weight - plan.visits[before].weight
    return data.weights[site] * arrival + detour(data, plan, site, route, position) * delayed


@hot
def least_addition(data: Data, plan: Plan, unassigned: Ints) -> Insertion:
    """Lines 4 to 16."""
    least, chosen = np.inf, Insertion(0, 0, 0)
    for site in unassigned:
        for route in range(len(plan.routes)):
            if not has_room(data, plan, site, route):
                continue
            for position in range(1, plan.routes[route].size + 2):
                g = addition(data, plan, site, route, position)
                if g < least:
                    least, chosen = g, Insertion(site, route, position)
    return chosen
