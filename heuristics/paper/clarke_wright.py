"""The savings heuristic of Clarke and Wright (1964), for cost."""

import numpy as np
from numpy.typing import NDArray

from heuristics.exchanges import Stretch, exchange, reversal, spare_rows
from heuristics.paper.minsum_insertion import least_addition
from heuristics.paper.steps import Stopped, Watch, insert_all, never, with_objective
from heuristics.plans import Data, Plan, data_of, plan_of, routes_of
from reliefcore.arrays import Floats, Ints, Routes
from reliefcore.compiled import hot
from reliefcore.problem import Problem

#: Up to 1,000 sites this is every pair. Beyond, each site is paired with its nearest.
_MOST_PAIRS = 1_000_000


def clarke_wright(problem: Problem, *, watch: Watch = None, stopped: Stopped = never) -> Routes | None:
    """Start with a route for each site, and join routes end to end, the greatest saving first.

    A join that saves nothing is made only while there are more routes than vehicles. If too many are left
    even so, the lightest are broken up and their sites placed by cheapest insertion.
    """
    problem = with_objective(problem, "cost")
    data = data_of(problem)
    plan = plan_of(data, problem.sites, [[site] for site in range(1, problem.sites + 1)])
    pairs, savings = _savings(data.legs)
    reversible, spare = np.array_equal(data.legs, data.legs.T), spare_rows(data)
    index, count = 0, problem.sites
    while not stopped():
        index = _next_joinable(data, plan, pairs, index, reversible)
        if index == len(pairs) or (savings[index] <= 0 and count <= problem.fleet):
            break
        _join(data, plan, pairs[index, 0], pairs[index, 1], spare)
        count -= 1
        if watch:
            watch(routes_of(plan))
    routes = sorted(routes_of(plan), key=lambda route: (-data.demands[route].sum(), -len(route)))
    return insert_all(problem, routes[: problem.fleet], least_addition, watch, stopped)


def _savings(legs: Floats) -> tuple[Ints, Floats]:
    """Pairs (i, j), and what driving from i to j saves over going by way of the depot, greatest first."""
    sites = len(legs) - 1
    width = min(sites, _MOST_PAIRS // sites)
    ends = np.repeat(np.arange(1, sites + 1), width)
    starts = 1 + np.concatenate([np.sort(row[1:].argpartition(width - 1)[:width]) for row in legs[1:]])
    savings = legs[ends, 0] + legs[0, starts] - legs[ends, starts]
    order = np.argsort(-savings, kind="stable")
    return np.column_stack((ends, starts))[order], savings[order]


@hot
def _next_joinable(data: Data, plan: Plan, pairs: Ints, first: int, reversible: bool) -> int:
    """The next pair that ends one route and starts another, turned round if need be, with room for both."""
    for index in range(first, len(pairs)):
        end, start = plan.visits[pairs[index, 0]], plan.visits[pairs[index, 1]]
        one, other = plan.routes[end.route], plan.routes[start.route]
        if (
            end.route != start.route
            and (end.position == one.size or (reversible and end.position == 1))
            and (start.position == 1 or (reversible and start.position == other.size))
            and one.load + other.load <= data.load_limit
            and one.size + other.size <= data.stop_limit
        ):
            return index
    return len(pairs)


def _join(data: Data, plan: Plan, end: int, start: int, spare: NDArray[np.uint16]) -> None:
    route, other = int(plan.visits[end].route), int(plan.visits[start].route)
    size, other_size = int(plan.routes["size"][route]), int(plan.routes["size"][other])
    if plan.visits[end].position != size:
        exchange(data, plan, *reversal(route, 1, size + 1), spare)
    joined = Stretch(other, 1, other_size + 1, bool(plan.visits[start].position != 1))
    exchange(data, plan, Stretch(route, size + 1, size + 1, False), joined, spare)
