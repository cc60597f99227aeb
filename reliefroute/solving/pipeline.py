"""`solve`: problem, start, method, check, result."""

import math
from collections.abc import Callable
from functools import partial
from typing import Any

from mipmodels.formulations import FORMULATIONS, is_own
from mipmodels.formulations.protocol import FormulationLike
from reliefcore.errors import InputError
from reliefcore.obstacles import obstacle
from reliefcore.problem import Problem
from reliefcore.result import Progress, Result, Status
from reliefcore.run import Run
from reliefcore.validation import one_of, whole_number
from reliefroute.solving.conclusion import conclude
from reliefroute.solving.methods import METHODS, Request
from reliefroute.solving.preparation import compile_methods, new_run
from reliefroute.solving.starts import Start, accept_start, make_start
from reliefroute.solving.supervision import supervise


def solve(
    problem: Problem,
    method: FormulationLike = "auto",
    time_limit: float | None = 60,
    start: Start = None,
    seed: int = 0,
    threads: int | None = None,
    *,
    solver: str = "highs",
    iterations: int | None = None,
    on_progress: Callable[[Progress], None] | None = None,
    on_compile: Callable[[], None] | None = None,
    certify: bool = False,
) -> Result:
    """Return the best plan and the best valid bound that `method` reaches in `time_limit` seconds.

    - `method`: a name, or your own formulation or changed model, as for `solve_model`.
    - `start`: a list of routes, "paper", "search", or False for a cold start.
    - `threads`: the most cores to use; None takes all.
    - `solver`: the MIP solver of the Pyomo methods.
    - `iterations`: stops `search` after this many, with the same plan in each run.
    - `on_progress` is called several times a second, and `on_compile` if the one-time compile is needed.
    - `certify`: also fill `result.certificate`. The method has half of the time, and certifying the rest.

    Ctrl-C does not raise: the best so far comes back, with `interrupted` set.
    """
    run = new_run(problem, time_limit, seed, threads)
    if is_own(method):
        from reliefroute.solving.custom import solve_model

        if iterations is not None or certify:
            raise InputError("iterations and certify are for the named methods, and not for your own model")
        hooks: dict[str, Any] = {"on_progress": on_progress, "on_compile": on_compile}
        return solve_model(method, time_limit, start, seed, threads, solver=solver, problem=problem, **hooks)
    if certify:
        from reliefroute.solving.certifying import SOLVING_SHARE, certified

        half = run.time_limit * SOLVING_SHARE
        asked = partial(solve, solver=solver, iterations=iterations, on_progress=on_progress)
        result = asked(problem, method, half, start, seed, threads, on_compile=on_compile)
        return certified(result, max(0, run.time_limit - result.seconds), on_progress, on_compile)
    run.method = one_of("method", method, METHODS)
    if iterations is not None:
        iterations = whole_number("iterations", iterations, 1)
        if method != "search":
            raise InputError(f"iterations limits only the method search, not {method}; use time_limit")
    if solver != "highs" and method not in FORMULATIONS:
        raise InputError(f"{method} uses no MIP solver; {solver!r} can solve {', '.join(FORMULATIONS)}")
    chosen, request = METHODS[run.method], Request(run.method, solver, iterations, cold=start is False)
    chosen.require_fit(problem, request)
    heuristic = accept_start(run, start, chosen.start)
    if cause := obstacle(problem):
        run.warn(f"no plan exists: {cause}")
        run.raise_bound(math.inf)
        return conclude(run)

    def prepare() -> None:
        compile_methods(run, [chosen, *([METHODS[heuristic]] if heuristic else [])], on_compile)

    def attempt(run: Run) -> None:
        if heuristic is not None:
            make_start(run, heuristic)
        chosen.solve(run, request)

    def work() -> None:
        attempt(run)
        if run.status is Status.INFEASIBLE:
            from reliefroute.solving.conflict import name_conflict

            name_conflict(run, attempt)

    return conclude(run, interrupted=supervise(run, work, prepare, on_progress))
