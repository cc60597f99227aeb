"""`compare_formulations`: each model gets the same problem, the same start and the same time."""

from collections.abc import Callable, Sequence
from functools import partial

from mipmodels.driver import measure_relaxation, require_solver, solve_as_written
from mipmodels.formulations import FORMULATIONS, load_for
from reliefcore.arrays import Routes
from reliefcore.errors import InputError
from reliefcore.obstacles import obstacle
from reliefcore.problem import Problem
from reliefcore.result import Result
from reliefcore.run import Run
from reliefcore.validation import one_of
from reliefroute.ladder.rung import Rung
from reliefroute.ladder.table import Ladder
from reliefroute.solving.conclusion import conclude
from reliefroute.solving.methods import METHODS
from reliefroute.solving.preparation import compile_methods, new_run
from reliefroute.solving.starts import Start, accept_start, make_start
from reliefroute.solving.supervision import supervise


def compare_formulations(
    problem: Problem,
    formulations: Sequence[str] | None = None,
    time_limit: float | None = 10,
    start: Start = None,
    seed: int = 0,
    threads: int | None = 1,
    *,
    solver: str = "highs",
    on_begin: Callable[[str], None] | None = None,
    on_compile: Callable[[], None] | None = None,
) -> Ladder:
    """Measure each formulation's size, LP bound, nodes, seconds and gap.

    - `formulations`: all by default. One that cannot take the problem is in `skipped`, with the reason.
    - `time_limit`: for each solve, and again for each relaxation.
    - `start`: as for `solve`; by default the search's plan. It is made once, outside the models' time.
    - `threads`: one by default, because node counts change with the number of threads.
    - `on_begin` is called with each formulation's name as its turn comes, and `on_compile` as for `solve`.

    Ctrl-C does not raise: the rungs so far come back, with `interrupted` set.
    """
    fresh_run = partial(new_run, problem, time_limit, seed, threads)
    opening = fresh_run()
    require_solver(solver)
    names, skipped = _sort_out(problem, formulations)
    interrupted = _make_start(opening, start, names, on_compile)

    rungs = []
    for name in names:
        if interrupted:
            break
        if on_begin is not None:
            on_begin(name)
        relaxed = fresh_run()
        relaxed.offer(opening.routes)
        if interrupted := supervise(relaxed, partial(measure_relaxation, relaxed, name)):
            break
        result = _solve(fresh_run(), name, opening.routes, solver)
        rungs.append(Rung.of(result, relaxed.statistics))
        interrupted = result.interrupted
    return Ladder(problem, rungs, skipped, interrupted)


def _solve(run: Run, name: str, start: Routes, solver: str) -> Result:
    """Every model goes to the same solver, so that the figures compare models and nothing else."""
    run.method = name
    accept_start(run, start or False, None)
    return conclude(run, interrupted=supervise(run, partial(solve_as_written, run, name, solver)))


def _sort_out(problem: Problem, asked: Sequence[str] | None) -> tuple[list[str], dict[str, str]]:
    """The formulations that take the problem, and why the others do not."""
    if asked is None:
        asked = list(FORMULATIONS)
    names = [
        one_of("formulation", name, FORMULATIONS) for name in ([asked] if isinstance(asked, str) else asked)
    ]
    skipped = {}
    for name in names:
        try:
            load_for(problem, name)
        except InputError as refusal:
            skipped[name] = str(refusal)
    if all(name in skipped for name in names):
        raise InputError(next(iter(skipped.values()), "formulations must name at least one formulation"))
    return [name for name in names if name not in skipped], skipped


def _make_start(run: Run, start: Start, names: list[str], on_compile: Callable[[], None] | None) -> bool:
    """Compile what the rungs need and leave the start in the run. Return whether Ctrl-C cut that short."""
    heuristic = accept_start(run, start, "search")

    def work() -> None:
        run.restart_clock()  # loading the kernels must not use up the time for the start
        if heuristic is not None and not obstacle(run.problem):
            make_start(run, heuristic)

    methods = [METHODS[name] for name in (*names, heuristic) if name]
    return supervise(run, work, prepare=partial(compile_methods, run, methods, on_compile))
