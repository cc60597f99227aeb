"""The best of several plans and bounds for one problem, as a checked Result."""

import math
from collections.abc import Iterable
from dataclasses import replace

from reliefcore.arrays import RoutesLike
from reliefcore.problem import Problem
from reliefcore.result import Result, Status
from reliefcore.run import Run
from reliefroute.solving.conclusion import conclude


def proven_bound(result: Result) -> float:
    """The result's bound as a number: infinite if no plan exists, minus infinity if there is no bound."""
    if result.status is Status.INFEASIBLE:
        return math.inf
    return -math.inf if result.bound is None else result.bound


def best_of(problem: Problem, plans: Iterable[RoutesLike | Result], bound: float) -> Result:
    """The best plan that fits the problem, the first among equals. A bound that it disproves is dropped.

    A result of this problem brings its vehicle types. Bare routes get the best assignment.
    """
    run = Run(problem)
    if bound > -math.inf:
        run.raise_bound(bound)
    for plan in plans:
        if isinstance(plan, Result):
            run.offer(plan.routes, plan.route_types)
        else:
            run.offer(plan)
    return replace(conclude(run), seed=None)  # no search was made


def merge(problem: Problem, results: list[Result], plan: RoutesLike | None = None) -> Result:
    """Successive attempts at one problem, and a plan from elsewhere, as one result. Seconds add up."""
    plans: list[RoutesLike | Result] = [*reversed(results), [] if plan is None else plan]
    best, latest = best_of(problem, plans, max(map(proven_bound, results))), results[-1]
    warnings = [w for w in latest.warnings if not w.startswith("interrupted")] + best.warnings
    return replace(
        best,
        method=latest.method,
        start_value=results[0].start_value,
        seconds=sum(result.seconds for result in results),
        warnings=list(dict.fromkeys(warnings)),
        release=latest.release,
        seed=latest.seed,
        trace=latest.trace,
        statistics=latest.statistics,
    )
