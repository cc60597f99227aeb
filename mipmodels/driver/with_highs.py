"""One solve with HiGHS, which reports plans and bounds as it finds them."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple, TypeAlias

import highspy
import numpy as np

from mipmodels.driver import plans
from mipmodels.driver.linear import LinearModel
from mipmodels.highs import new_highs, set_options
from reliefcore.arrays import Floats, RoutesLike
from reliefcore.measures import Types
from reliefcore.run import Run

_Status = highspy.HighsModelStatus
_NO_SOLUTION = (_Status.kInfeasible, _Status.kUnboundedOrInfeasible)  # no objective here can fall below 0
_STOPPED = (_Status.kTimeLimit, _Status.kInterrupt, _Status.kSolutionLimit)


@dataclass(frozen=True)
class Attempt:
    """What a solver is asked to do. The run gives it the time and the threads."""

    model: LinearModel
    run: Run
    #: A value for every variable. HiGHS would spend time on completing a partial start.
    start: Floats | None = None
    presolve: bool = True
    on_solution: Callable[[Floats], object] = lambda values: None
    on_bound: Callable[[float], object] = lambda bound: None


class Outcome(NamedTuple):
    """What a solver claims, in the units of the model that it was given."""

    values: Floats | None = None
    #: Infinite if the model has no solution.
    bound: float = -math.inf
    #: Whether the solver came to the end of its search.
    complete: bool = False
    #: None if the solver does not say.
    nodes: int | None = None


Solver: TypeAlias = Callable[[Attempt], Outcome]


def solve_with_highs(attempt: Attempt, **options: bool | int | float | str) -> Outcome:
    # Never set `objective_bound`: on a MIP, HiGHS 1.16 ignores it and 1.15 gave a false proof with it.
    run = attempt.run
    highs = new_highs(run.threads)
    set_options(highs, random_seed=run.seed % 2**31, presolve="choose" if attempt.presolve else "off")
    attempt.model.pass_to(highs)
    set_options(highs, time_limit=run.seconds_left, **options)
    if attempt.start is not None:  # last, because any later edit of the model discards it
        highs.setSolution(len(attempt.start), np.arange(len(attempt.start), dtype=np.int32), attempt.start)
    errors = _subscribe(highs, attempt)
    highs.run()
    if errors:
        raise errors[0]

    status, info = highs.getModelStatus(), highs.getInfo()
    nodes = max(info.mip_node_count, 0)
    if status == _Status.kMemoryLimit:
        raise MemoryError
    if status in _NO_SOLUTION:
        return Outcome(bound=math.inf, complete=True, nodes=nodes)
    found = info.primal_solution_status == highspy.SolutionStatus.kSolutionStatusFeasible
    values = np.array(highs.getSolution().col_value) if found else None
    bound = info.mip_dual_bound if status == _Status.kOptimal or status in _STOPPED else -math.inf
    return Outcome(values, bound, status == _Status.kOptimal, nodes)


def _subscribe(highs: highspy.Highs, attempt: Attempt) -> list[Exception]:
    """An exception in a callback would lose the incumbent, so it is kept in the list and stops the solve."""
    errors: list[Exception] = []

    def guarded(report: Callable[[Any], object], news: Any) -> None:
        try:
            report(news)
        except Exception as error:
            errors.append(error)

    def improved(event: Any) -> None:  # fires for an accepted start too
        guarded(attempt.on_solution, np.array(event.data_out.mip_solution))

    def poll(event: Any) -> None:
        if math.isfinite(bound := event.data_out.mip_dual_bound):
            guarded(attempt.on_bound, bound)
        event.interrupt(bool(errors) or attempt.run.finished)

    highs.cbMipImprovingSolution.subscribe(improved)
    highs.cbMipInterrupt.subscribe(poll)
    return errors


def completed(
    model: LinearModel, routes: RoutesLike, run: Run, types: Types = None, presolve: bool = True
) -> Outcome:
    """Values for all variables that go with this plan. The bound is infinite if the model forbids it."""
    choices = plans.encode(run.problem, model, routes, types)
    if choices is None:
        return Outcome(bound=math.inf, complete=True)
    return solve_with_highs(Attempt(model.with_choices_fixed(choices), run, presolve=presolve))
