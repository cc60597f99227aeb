"""The prover for minsum with one or two vehicles and no limits: minimum latency, or the repairman's problem.

A Lagrangian relaxation over paths, indexed by the weight still to be served, gives bounds. A dynamic program
over sets of sites, pruned by that relaxation, finishes. It needs no LP. Start reading at `tree`.
"""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from functools import cache

from mipmodels.bounds import cheap_bound
from mipmodels.goal import Abandoned, Goal
from mipmodels.latency import screens
from mipmodels.latency.options import Options
from mipmodels.latency.tree import Tree
from reliefcore.errors import InputError
from reliefcore.generated import uniform
from reliefcore.obstacles import obstacle
from reliefcore.problem import Problem
from reliefcore.run import Run

#: There is an arc for each pair of sites and each position, and a site's number is one byte.
MAX_SITES = 250


def takes(problem: Problem) -> bool:
    unlimited = not (problem.capacitated or problem.rules) and problem.stop_limit == problem.sites
    return problem.objective == "minsum" and problem.fleet <= 2 and unlimited and problem.sites <= MAX_SITES


def solve_latency(run: Run, options: Options | None = None, pause: Callable[[], None] = lambda: None) -> None:
    """Improve the run's plan and bound until they meet or the run is finished. It needs no start.

    `pause` is called between steps, and may spend time on other work, such as a search for better plans.
    """
    if not takes(run.problem):
        raise InputError("the latency prover takes minsum for one or two vehicles with no limits; use auto")
    run.raise_bound(float("inf") if obstacle(run.problem) else cheap_bound(run.problem))
    with ThreadPoolExecutor(1) as pool:
        while not run.finished:
            with suppress(Abandoned):
                Tree(Goal(run, pause), options or Options(), pool if run.threads > 1 else None).search()
                return


@cache
def compile_kernels() -> None:
    """Solve a problem from a plan so poor, and with so little memory, that the whole search runs."""
    run = Run(Problem(uniform(6)))
    run.offer([range(1, 7)])
    solve_latency(run, Options(neighbours=0, labels=1000, states=1000))
    screens.compile_kernel()
