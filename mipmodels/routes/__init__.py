"""The method `routes`: branch-cut-and-price over a set-partitioning master. docs/methods.md is its map."""

from collections.abc import Callable
from contextlib import suppress

from mipmodels.bounds import cheap_bound
from mipmodels.routes.goal import Abandoned, Goal
from mipmodels.routes.minmax import MinmaxSearch
from mipmodels.routes.network import as_walks, network_of
from mipmodels.routes.options import Options
from mipmodels.routes.tree import Tree, first_duals
from reliefcore.run import Run

#: The master and the pricing arrays grow with the square of this. Larger problems get only the cheap bound.
MAX_SITES = 1_200


def solve_routes(run: Run, options: Options | None = None, pause: Callable[[], None] = lambda: None) -> None:
    """Improve the run's plan and bound until they meet or the run is finished. It needs no start.

    `pause` is called between steps, and may spend time on other work, such as a search for better plans.
    """
    problem, options = run.problem, options or Options()
    run.raise_bound(float("inf") if problem.obstacle() else cheap_bound(problem))
    if run.finished:
        return
    if problem.sites > MAX_SITES:
        run.warn(f"column generation is limited to {MAX_SITES:,} sites, so the bound is a simple one")
    elif problem.objective == "minmax":
        MinmaxSearch(run, options, pause).solve()
    else:
        network = network_of(problem)
        while not run.finished:
            goal = Goal(run, pause)
            duals = first_duals(network, run.routes).clip(max=goal.cutoff)
            with suppress(Abandoned):
                Tree(network, goal, options, as_walks(run.routes), duals).search()
                return


def compile_kernels() -> None:
    from mipmodels.routes.warm_up import call_kernels

    call_kernels()
