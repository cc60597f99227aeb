"""`solve_model`: a model that the user wrote or changed, back to routes."""

import math
import time
from collections.abc import Callable
from dataclasses import replace

from mipmodels.driver import require_solver
from mipmodels.driver.changed import solve_changed
from mipmodels.formulations import as_model
from mipmodels.formulations.own import require_objective
from mipmodels.formulations.protocol import FormulationLike, Model
from reliefcore.obstacles import obstacle
from reliefcore.problem import Problem
from reliefcore.result import Progress, Result, Status
from reliefcore.run import Run
from reliefroute.solving.conclusion import conclude
from reliefroute.solving.methods import METHODS
from reliefroute.solving.preparation import compile_methods, new_run
from reliefroute.solving.starts import Start, accept_start, make_start
from reliefroute.solving.supervision import supervise


class _Aside(Run):
    """Where the start is made: on the run's clock, but kept from the run until the model has accepted it."""

    def __init__(self, run: Run) -> None:
        super().__init__(run.problem, run.time_limit, run.seed, run.threads)
        self._run = run

    @property
    def seconds_left(self) -> float:
        return self._run.seconds_left


def solve_model(
    model: FormulationLike,
    time_limit: float | None = 60,
    start: Start = None,
    seed: int = 0,
    threads: int | None = None,
    *,
    solver: str = "highs",
    on_progress: Callable[[Progress], None] | None = None,
    on_compile: Callable[[], None] | None = None,
    problem: Problem | None = None,
) -> Result:
    """Solve a model from `build_model`, with any linear rows and variables added and any variables fixed.

    The arguments are those of `solve`. The status and the bound are those of the changed model. A start that
    the model forbids is dropped with a warning. The model is left as it was, to be changed and solved again.

    If `x` has been relaxed, the bound is the relaxation's optimum, and the plan is most often the start.

    With `problem`, the model may also be a formulation of your own, or a model that you wrote from nothing.
    """
    began = time.monotonic()
    built: Model = as_model(model, problem)  # here and not under supervision: its errors are the caller's
    run = new_run(built.problem if problem is None else problem, time_limit, seed, threads)
    run.time_limit = max(0, run.time_limit - (time.monotonic() - began))
    run.method, base = built.as_built.name, built.as_built.base
    require_objective(built)
    require_solver(solver)
    aside = _Aside(run)
    heuristic = accept_start(aside, start, METHODS[base].start if base else "search")
    if cause := obstacle(run.problem):
        run.warn(f"no plan exists: {cause}")
        run.raise_bound(math.inf)
        return conclude(run)

    def prepare() -> None:
        compile_methods(run, [METHODS[method] for method in (base, heuristic) if method], on_compile)

    def work() -> None:
        if heuristic is not None:
            make_start(aside, heuristic)
        solve_changed(run, built, aside, solver)

    return _with_lp_bound(conclude(run, interrupted=supervise(run, work, prepare, on_progress)))


def _with_lp_bound(result: Result) -> Result:
    """Whoever relaxes a model wants the LP's own value, which a Run rounds up on whole-number data."""
    lp = result.statistics.get("lp_bound")
    if lp is None or result.bound is None or result.status is Status.OPTIMAL:
        return result
    return result if math.isclose(lp, result.bound) else replace(result, bound=lp)
