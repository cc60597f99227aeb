"""Solves a model that its user has written or changed.

The Run values plans by the problem's rules and knows nothing of the user's rows. So a plan reaches it only
by way of the model, the start included. Until then the start bounds nothing and prunes nothing.
"""

import math
import pickle
from collections.abc import Callable
from functools import partial

from mipmodels.driver import dispatch, record_relaxation, solver_named
from mipmodels.driver.fractional import solve_fractional
from mipmodels.driver.linear import LinearModel, translate
from mipmodels.driver.narrowing import WIDE, is_too_wide
from mipmodels.driver.proof import Proof
from mipmodels.driver.scaling import scaled
from mipmodels.driver.with_highs import completed
from mipmodels.formulations.arrivals import no_idling_rows
from mipmodels.formulations.protocol import Model, Separator
from reliefcore.arrays import Routes
from reliefcore.errors import InputError
from reliefcore.run import Run


def solve_changed(run: Run, model: Model, start: Run, solver: str = "highs") -> None:
    """`run` holds no plan yet. `start` holds a plan of the unchanged problem, or none."""
    origin = model.as_built
    if origin.base is None:
        run.warn(f"the bound holds only if {origin.name} is a right model; check_formulation tests that")
    linear = with_exact_arrivals(model)
    relaxed = any(not (x.is_integer() or x.fixed) for x in model.x.values())
    written, plan = translate(model) if relaxed else None, (start.routes, start.route_types)
    task = partial(_start_and_solve, linear, written, plan, origin.separate, solver)
    _dispatch(run, task, linear, origin.separate, solver)


def with_exact_arrivals(model: Model) -> LinearModel:
    return translate(model, *([no_idling_rows(model)] if hasattr(model, "arrivals_may_lag") else []))


def measure_changed(run: Run, model: Model) -> None:
    """As `measure_relaxation`, for the model as it stands."""
    linear, separate = translate(model), model.as_built.separate
    _dispatch(run, partial(record_relaxation, linear, separate), linear, separate, "highs")


def _dispatch(
    run: Run, task: Callable[[Run], None], model: LinearModel, separate: Separator | None, solver: str
) -> None:
    """A function from a notebook cannot be sent to a child process, so it is used here whatever the size."""
    try:
        portable = b"__main__" not in pickle.dumps(separate)
    except (pickle.PicklingError, AttributeError, TypeError):
        portable = False
    if not portable and solver != "highs":
        raise InputError(
            f"{solver} runs in another process, which cannot import your function that separates rows; "
            "move the function to a module, or use highs"
        )
    dispatch(run, task, len(model.cost) if portable else 0, solver)


def _start_and_solve(
    model: LinearModel,
    relaxed: LinearModel | None,
    start: tuple[Routes, list[int]],
    separate: Separator | None,
    solver: str,
    run: Run,
) -> None:
    routes, types = start
    if routes:
        outcome = completed(scaled(model, math.inf)[0], routes, run, types)
        if outcome.values is not None:
            run.offer(routes, types)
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
