"""The optimum of a small problem by dynamic programming over sets of sites.

It shares no arithmetic with the other methods, so that it can disagree with them. `plain` solves the paper's
problem, and `ruled` any problem with rules of the road.
"""

import math
from collections.abc import Callable

import numpy as np

from reliefcore.arrays import Routes
from reliefcore.errors import InputError
from reliefcore.instance import Instance
from reliefcore.problem import Problem
from reliefcore.run import Run
from verify.dp.fronts import TooManyLabels
from verify.dp.plain import best_plan as best_plain_plan
from verify.dp.ruled import MAX_SITES as MAX_SITES_WITH_RULES
from verify.dp.ruled import best_plan as best_ruled_plan
from verify.dp.ruled import steps
from verify.dp.sets import Plan, Stopped

#: The table of single routes has 2^n rows, which take 176 MB at 20 sites.
MAX_SITES = 20

#: Each vehicle after the second costs 3^n steps.
MAX_SITES_WITH_FLEET = 16

_MAX_STEPS = 10**10


def fits(problem: Problem) -> bool:
    """Whether the problem is small enough."""
    return _too_large(problem) is None


def require_fit(problem: Problem) -> None:
    if cause := _too_large(problem):
        raise InputError(f"{cause}; use the method auto")


def optimum(problem: Problem) -> tuple[float, Routes] | None:
    """The least value and a plan that has it, or None if there is no plan."""
    plan = optimal_plan(problem)
    return None if plan is None else (plan.value, plan.routes)


def optimal_plan(problem: Problem, stopped: Callable[[], bool] = lambda: False) -> Plan | None:
    """As `optimum`, with each route's vehicle type. It raises `Stopped` as soon as `stopped()` holds."""
    require_fit(problem)
    return (best_ruled_plan if problem.rules else best_plain_plan)(problem, stopped)


def solve_dp(run: Run) -> None:
    """Report the optimum to the run. Stopped halfway, the program has neither a plan nor a bound."""
    try:
        value, routes, types = optimal_plan(run.problem, lambda: run.finished) or (math.inf, [], [])
    except Stopped:
        return
    except TooManyLabels as error:
        run.warn(str(error))
        return
    if routes:
        run.offer(routes, types)
    # The run adds the same terms in another order, and may differ in the last digits.
    run.raise_bound(run.value if math.isclose(value, run.value, rel_tol=1e-13) else value)


def compile_kernels() -> None:
    for open_routes in (False, True):
        optimum(Problem(Instance.from_matrix(np.ones((4, 4))), vehicles=3, open_routes=open_routes))


def _too_large(problem: Problem) -> str | None:
    sites = problem.sites
    if not problem.rules:
        if sites <= (MAX_SITES if problem.fleet <= 2 else MAX_SITES_WITH_FLEET):
            return None
        return (
            f"dp takes up to {MAX_SITES} sites with one or two vehicles and {MAX_SITES_WITH_FLEET} with "
            f"more, got {sites} sites and {problem.vehicles} vehicle(s)"
        )
    if sites > MAX_SITES_WITH_RULES:
        return f"dp takes up to {MAX_SITES_WITH_RULES} sites with {' and '.join(problem.rules)}, got {sites}"
    if steps(problem) > _MAX_STEPS:
        return f"dp cannot try every way to share {sites} sites among {len(problem.kinds)} vehicle types"
    return None
