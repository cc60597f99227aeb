"""A model's own optimum, with none of the driver's corrections: for testing the model, not for a proof."""

import math
from dataclasses import replace
from typing import NamedTuple

from mipmodels.driver import plans
from mipmodels.driver.changed import with_exact_arrivals
from mipmodels.driver.with_highs import Attempt, solve_with_highs
from mipmodels.formulations.protocol import Arc, Model
from reliefcore.arrays import Routes
from reliefcore.run import Run


class Answer(NamedTuple):
    #: Infinite if the model has no solution, and minus infinity if it has no least one.
    value: float
    #: The arcs whose x is not 0, each with its value.
    x: dict[Arc, float]
    routes: Routes
    types: list[int] | None = None


def solve_unaided(run: Run, model: Model, presolve: bool = True) -> Answer | None:
    """None if the run's time is up first."""
    linear, separate = with_exact_arrivals(model), model.as_built.separate
    while not run.finished:
        outcome = solve_with_highs(Attempt(linear, run, presolve=presolve))
        if not outcome.complete or outcome.values is None:
            # HiGHS does not always tell "unbounded" from "infeasible". Without an objective, it must.
            any_solution = solve_with_highs(
                Attempt(replace(linear, cost=0 * linear.cost), run, None, presolve)
            )
            if run.finished or not any_solution.complete:
                return None
            return Answer(math.inf if any_solution.values is None else -math.inf, {}, [])
        values = outcome.values
        if separate and (cuts := separate(run.problem, linear.arc_values(values).round())):
            linear = linear.with_cuts(cuts)
            continue
        x = {(i, j): float(share) for (i, j), share in zip(linear.arcs.tolist(), values, strict=False)}
        used = {arc: share for arc, share in x.items() if abs(share) > 1e-4}
        value = float(linear.cost @ values + linear.offset)
        return Answer(value, used, *plans.plan_in(run.problem, linear, values))
    return None
