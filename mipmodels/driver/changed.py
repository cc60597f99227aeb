"""Solves a model that its user has changed.

The Run values plans by the problem's rules and knows nothing of the user's rows. So a plan reaches it only
by way of the model, the start included. Until then the start bounds nothing and prunes nothing.
"""

import math
from functools import partial

import pyomo.environ as pyo
from pyomo.core.expr.compare import compare_expressions

from mipmodels.driver import dispatch, solver_named
from mipmodels.driver.fractional import solve_fractional
from mipmodels.driver.linear import LinearModel, translate
from mipmodels.driver.narrowing import WIDE, is_too_wide
from mipmodels.driver.proof import Proof
from mipmodels.driver.scaling import scaled
from mipmodels.driver.with_highs import completed
from mipmodels.formulations import formulation_of, load
from mipmodels.formulations.arrivals import no_waiting_rows
from mipmodels.formulations.protocol import Model, Separator
from reliefcore.arrays import Routes
from reliefcore.errors import InputError
from reliefcore.run import Run


def require_same_objective(model: Model) -> None:
    """A bound on another objective would say nothing about the problem's."""
    active = list(model.component_data_objects(pyo.Objective, active=True))
    same = len(active) == 1 and active[0] is model.component("objective") and active[0].is_minimizing()
    if not (same and compare_expressions(active[0].expr, model.as_built[1])):
        raise InputError(
            f"the model's objective is no longer the problem's {model.problem.objective}, so its bounds "
            "would mean nothing; change only rows and variables, or export the model and solve it yourself"
        )


def solve_changed(run: Run, model: Model, start: Routes, solver: str = "highs") -> None:
    """`run` holds no plan yet. `start` is a plan of the unchanged problem, or empty."""
    could_wait = isinstance(model.component("a"), pyo.Var) and hasattr(model, "t")
    linear = translate(model, *([no_waiting_rows(model)] if could_wait else []))
    separate = load(formulation_of(model)).separate
    relaxed = any(not (x.is_integer() or x.fixed) for x in model.x.values())
    task = partial(_start_and_solve, linear, translate(model) if relaxed else None, start, separate, solver)
    dispatch(run, task, len(linear.cost), solver)


def _start_and_solve(
    model: LinearModel,
    relaxed: LinearModel | None,
    start: Routes,
    separate: Separator | None,
    solver: str,
    run: Run,
) -> None:
    if start:
        outcome = completed(scaled(model, math.inf)[0], start, run)
        if outcome.values is not None:
            run.offer(start)
            run.start_value = run.value
        elif outcome.complete:
            run.warn("the start breaks a constraint of the changed model, so it was dropped")
        else:
            run.warn("the time ran out before the start was checked against the model, so it was dropped")
    if relaxed is not None:
        solve_fractional(run, relaxed, model, separate, solver_named(solver))
        return
    # The user's rows are in the problem's own numbers, so those cannot be narrowed.
    trusted, wide = not is_too_wide(run.problem), is_too_wide(run.problem, WIDE)
    Proof(run, model, separate, solver_named(solver), trusted, wide).pursue()
