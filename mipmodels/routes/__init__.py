"""The method `routes`: branch-cut-and-price over a set-partitioning master. docs/methods.md is its map."""

from collections.abc import Callable
from contextlib import suppress

from mipmodels.bounds import cheap_bound
from mipmodels.goal import Abandoned
from mipmodels.routes.goals import LeastValue, WithinLimit, aim_for_minmax
from mipmodels.routes.options import Options
from mipmodels.routes.tree.memory import Memory
from mipmodels.routes.tree.search import Tree
from reliefcore.obstacles import obstacle
from reliefcore.run import Run

#: The master and the pricing arrays grow with the square of this. Larger problems get only the cheap bound.
MAX_SITES = 1_200


def solve_routes(
    run: Run,
    options: Options | None = None,
    pause: Callable[[], None] = lambda: None,
    memory: Memory | None = None,
) -> None:
    """Improve the run's plan and bound until they meet or the run is finished. It needs no start.

    `pause` is called between steps, and may spend time on other work, such as a search for better plans.
    A `memory` carries columns and cuts from one problem to the next.
    """
    problem, options = run.problem, options or Options()
    run.raise_bound(float("inf") if obstacle(problem) else cheap_bound(problem))
    if run.finished:
        return
    if problem.sites > MAX_SITES:
        run.warn(f"column generation is limited to {MAX_SITES:,} sites, so the bound is a simple one")
        return
    while not run.finished:
        goal = LeastValue(run, pause)
        if problem.objective == "minmax":
            goal = WithinLimit(run, pause, aim_for_minmax(run, options))
        with suppress(Abandoned):
            Tree(goal, options, memory).search()
            return


def compile_kernels() -> None:
    from mipmodels.routes.warm_up import call_kernels

    call_kernels()
