"""`solve_model`: a model from `build_model`, with the user's own rows, back to routes."""

import math
from collections.abc import Callable
from dataclasses import replace

from mipmodels.driver import require_solver
from mipmodels.driver.changed import require_same_objective, solve_changed
from mipmodels.formulations import formulation_of
from mipmodels.formulations.protocol import Model
from reliefcore.obstacles import obstacle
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
    model: Model,
    time_limit: float | None = 60,
    start: Start = None,
    seed: int = 0,
    threads: int | None = None,
    *,
    solver: str = "highs",
    on_progress: Callable[[Progress], None] | None = None,
) -> Result:
    """Solve a model from `build_model`, with any linear rows and variables added and any variables fixed.

    The arguments are those of `solve`. The status and the bound are those of the changed model. A start that
    the model forbids is dropped with a warning. The model is left as it was, to be changed and solved again.

    If `x` has been relaxed, the bound is the relaxation's optimum, and the plan is most often the start.
    """
    name = formulation_of(model)
    run = new_run(model.problem, time_limit, seed, threads)
    run.method = name
    require_same_objective(model)
    require_solver(solver)
    aside = _Aside(run)
    heuristic = accept_start(aside, start, METHODS[name].start)
    if cause := obstacle(run.problem):
        run.warn(f"no plan exists: {cause}")
        run.raise_bound(math.inf)
        return conclude(run)

    def prepare() -> None:
        compile_methods(run, [METHODS[method] for method in (name, heuristic) if method], None)

    def work() -> None:
        if heuristic is not None:
            make_start(aside, heuristic)
        solve_changed(run, model, aside.routes, solver)

    return _with_lp_bound(conclude(run, interrupted=supervise(run, work, prepare, on_progress)))


def _with_lp_bound(result: Result) -> Result:
    """Whoever relaxes a model wants the LP's own value, which a Run rounds up on whole-number data."""
    lp = result.statistics.get("lp_bound")
    if lp is None or result.bound is None or result.status is Status.OPTIMAL:
        return result
    return result if math.isclose(lp, result.bound) else replace(result, bound=lp)
