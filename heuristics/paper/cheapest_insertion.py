"""Cheapest insertion, the usual construction for cost."""

from heuristics.paper.minsum_insertion import least_addition
from heuristics.paper.steps import Stopped, Watch, insert_all, never, with_objective
from reliefcore.arrays import Routes
from reliefcore.problem import Problem


def cheapest_insertion(problem: Problem, *, watch: Watch = None, stopped: Stopped = never) -> Routes | None:
    """Again and again, make the insertion with the shortest detour.

    Under cost only the return has weight, so Algorithm 2's G is the detour and its loop serves here too.
    """
    return insert_all(with_objective(problem, "cost"), [], least_addition, watch, stopped)
