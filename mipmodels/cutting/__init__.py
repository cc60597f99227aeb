"""Branch and cut on edges, for the problems whose value is a sum of legs.

It is the model of `formulations/cuts.py`, searched by a tree of our own: HiGHS cannot add cuts within its.
"""

from reliefcore.errors import InputError
from reliefcore.problem import Problem
from reliefcore.run import Run

#: Every pair of places is priced as an edge, so time and memory grow with the square of this.
MAX_SITES = 1_500


def is_sum_of_legs(problem: Problem) -> bool:
    return problem.objective == "cost" or (problem.objective == "minmax" and problem.fleet == 1)


def takes(problem: Problem) -> bool:
    """Whether `solve_cuts` accepts the problem: cost, or minmax for one vehicle, within MAX_SITES."""
    return is_sum_of_legs(problem) and not problem.rules and problem.sites <= MAX_SITES


def solve_cuts(run: Run) -> None:
    """Improve the run's plan and bound until they meet or the run is finished. It needs no start."""
    from mipmodels.cutting.tree import BranchAndCut

    if not takes(run.problem):
        raise InputError(
            f"branch and cut takes cost, or minmax for one vehicle, up to {MAX_SITES:,} sites; use auto"
        )
    if not run.finished:
        BranchAndCut(run).solve()


def compile_kernels() -> None:
    """Compile the kernels, or load them from the cache, by calling each on a tiny problem."""
    from mipmodels.cutting.warm_up import call_kernels

    call_kernels()
