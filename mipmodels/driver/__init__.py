"""Solves the Pyomo formulations: build, translate to arrays, scale, solve, and check the answer."""

from collections.abc import Callable
from functools import partial

from mipmodels.driver.child import run_in_child
from mipmodels.driver.linear import LinearModel, translate
from mipmodels.driver.narrowing import ABSURD, WIDE, coarsened, has_wide_charges, is_too_wide, shortened
from mipmodels.driver.proof import Proof
from mipmodels.driver.relaxation import relax
from mipmodels.driver.with_highs import Solver, solve_with_highs
from mipmodels.formulations import load, load_for
from mipmodels.formulations.protocol import Separator
from reliefcore.problem import Problem
from reliefcore.run import Run

#: Up to this size a model is built in a moment and HiGHS stops when told to, so a child would only cost time.
MOST_VARIABLES_IN_PROCESS = 5_000


def require_fit(problem: Problem, name: str, solver: str = "highs") -> None:
    """Raise InputError if the formulation cannot take the problem or the solver is missing."""
    load_for(problem, name)
    require_solver(solver)


def require_solver(solver: str) -> None:
    if solver != "highs":
        from mipmodels.driver.with_pyomo import find_solver

        find_solver(solver)


def solve_formulation(run: Run, name: str, solver: str = "highs") -> None:
    """Solve by the named formulation, from the run's plan if it has one, within the run's time."""
    if (own_way := load(name).solve) is not None and solver == "highs":
        own_way(run)
    else:
        solve_as_written(run, name, solver)


def solve_as_written(run: Run, name: str, solver: str = "highs") -> None:
    """Build the Pyomo model and give it to the solver, even if the formulation has a faster way."""
    dispatch(run, partial(_build_and_solve, name, solver), load(name).variables(run.problem), solver)


def measure_relaxation(run: Run, name: str) -> None:
    """Put the model's size, and `lp_bound` if the time suffices, in the run's statistics."""
    dispatch(run, partial(_build_and_relax, name), load(name).variables(run.problem))


def dispatch(run: Run, task: Callable[[Run], None], variables: int, solver: str = "highs") -> None:
    """Do the task here if it is sure to stop in time, and otherwise where it can be killed."""
    run.raise_bound(0)  # no time is negative
    if run.finished:
        return
    if solver == "highs" and variables <= MOST_VARIABLES_IN_PROCESS:
        task(run)
    else:
        run_in_child(run, task, None if solver == "highs" else solver)


def solver_named(name: str) -> Solver:
    if name == "highs":
        return solve_with_highs
    from mipmodels.driver.with_pyomo import solve_with_pyomo

    return partial(solve_with_pyomo, name)


def _build(name: str, run: Run) -> LinearModel:
    return translate(load(name).build(coarsened(shortened(run.problem, run.value)), run.value))


def _build_and_solve(name: str, solver: str, run: Run) -> None:
    def proof() -> Proof:
        short = shortened(run.problem, run.value)
        trusted, wide = not has_wide_charges(coarsened(short)), is_too_wide(short, WIDE)
        return Proof(run, _build(name, run), load(name).separate, solver_named(solver), trusted, wide)

    # Where the numbers are wide, a first plan or a far better one may show that the largest do not matter.
    while not run.finished and is_too_wide(shortened(run.problem, before := run.value)):
        proof().solve_once()
        if not run.value < before / ABSURD:
            break
    if not run.finished:
        proof().pursue()


def _build_and_relax(name: str, run: Run) -> None:
    record_relaxation(_build(name, run), load(name).separate, run)


def record_relaxation(model: LinearModel, separate: Separator | None, run: Run) -> None:
    run.statistics.update(variables=len(model.cost), rows=len(model.row_lower))
    relaxation = relax(model, run, separate)
    run.statistics["rows"] += len(relaxation.cuts)
    if relaxation.value is not None:
        run.statistics["lp_bound"] = relaxation.value
