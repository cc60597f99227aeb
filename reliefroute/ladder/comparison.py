"""`compare_formulations`: each model gets the same problem, the same start and the same time."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import partial
from typing import Any, TypeAlias

from mipmodels.driver import measure_relaxation, require_solver, solve_as_written
from mipmodels.driver.changed import measure_changed, solve_changed
from mipmodels.formulations import FORMULATIONS, is_own, load_for, write_model
from mipmodels.formulations.own import adopt, is_model, name_of, require_objective
from mipmodels.formulations.protocol import FormulationLike, Model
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

#: One formulation, several, or several with the names that the table is to show.
Asked: TypeAlias = FormulationLike | Sequence[FormulationLike] | Mapping[str, FormulationLike] | None


def compare_formulations(
    problem: Problem,
    formulations: Asked = None,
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

    - `formulations`: all by default. Names may be mixed with your own formulations and changed models, in a
      list or in a dict that labels them. One that cannot take the problem is in `skipped`, with the reason.
    - `time_limit`: for each solve, and again for each relaxation.
    - `start`: as for `solve`; by default the search's plan. It is made once, outside the models' time.
    - `threads`: one by default, because node counts change with the number of threads.
    - `on_begin` is called with each formulation's name as its turn comes, and `on_compile` as for `solve`.

    Ctrl-C does not raise: the rungs so far come back, with `interrupted` set.
    """
    fresh_run = partial(new_run, problem, time_limit, seed, threads)
    opening = fresh_run()
    require_solver(solver)
    entries, skipped = _sort_out(problem, formulations)
    bases = [entry if isinstance(entry, str) else entry.as_built.base for entry in entries.values()]
    interrupted = _make_start(opening, start, bases, on_compile)

    rungs = []
    for name, entry in entries.items():
        if interrupted:
            break
        if on_begin is not None:
            on_begin(name)
        relaxed = fresh_run()
        if interrupted := supervise(relaxed, partial(_relax, relaxed, entry, opening)):
            break
        result = _solve(fresh_run(), name, entry, opening, solver)
        rungs.append(Rung.of(result, relaxed.statistics))
        interrupted = result.interrupted
    return Ladder(problem, rungs, skipped, interrupted)


def _relax(run: Run, entry: str | Model, start: Run) -> None:
    if isinstance(entry, str):
        run.offer(start.routes, start.route_types)
        measure_relaxation(run, entry)
    else:
        measure_changed(run, entry)


def _solve(run: Run, name: str, entry: str | Model, start: Run, solver: str) -> Result:
    """Every model goes to the same solver, so that the figures compare models and nothing else."""
    run.method = name
    if not isinstance(entry, str):
        return conclude(run, interrupted=supervise(run, partial(solve_changed, run, entry, start, solver)))
    if run.offer(start.routes, start.route_types):
        run.start_value = run.value
    return conclude(run, interrupted=supervise(run, partial(solve_as_written, run, entry, solver)))


def _sort_out(problem: Problem, asked: Asked) -> tuple[dict[str, str | Model], dict[str, str]]:
    """The formulations that take the problem, a user's already built; and why the others do not."""
    entries, skipped = {}, {}
    for name, entry in _labelled(asked).items():
        if not is_own(entry):
            one_of("formulation", entry, FORMULATIONS)
        try:
            written = write_model(problem, entry) if is_own(entry) else load_for(problem, str(entry))
        except InputError as refusal:
            skipped[name] = str(refusal)
            continue
        if is_own(entry):
            require_objective(entry := adopt(problem, entry, written))
        entries[name] = entry
    if not entries:
        raise InputError(next(iter(skipped.values()), "formulations must name at least one formulation"))
    return entries, skipped


def _labelled(asked: Asked) -> dict[str, FormulationLike]:
    if isinstance(asked, Mapping):
        return {str(name): entry for name, entry in asked.items()}
    if asked is None:
        asked = list(FORMULATIONS)
    is_one = isinstance(asked, str) or is_own(asked) or not isinstance(asked, Iterable)
    listed: Any = [asked] if is_one else asked
    labelled: dict[str, FormulationLike] = {}
    for entry in listed:
        name = name_of(entry) + ", changed" * (is_model(entry) and name_of(entry) in FORMULATIONS)
        labelled[f"{name} ({len(labelled) + 1})" if name in labelled else name] = entry
    return labelled


def _make_start(
    run: Run, start: Start, names: list[str | None], on_compile: Callable[[], None] | None
) -> bool:
    """Compile what the rungs need and leave the start in the run. Return whether Ctrl-C cut that short."""
    heuristic = accept_start(run, start, "search")

    def work() -> None:
        run.restart_clock()  # loading the kernels must not use up the time for the start
        if heuristic is not None and not obstacle(run.problem):
            make_start(run, heuristic)

    methods = [METHODS[name] for name in (*names, heuristic) if name]
    return supervise(run, work, prepare=partial(compile_methods, run, methods, on_compile))
