"""Solving problems, each from the plan that is to be measured."""

import inspect
import time
from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from os import PathLike
from typing import Any, TypeAlias

from reliefcore.arrays import RoutesLike
from reliefcore.errors import InputError
from reliefcore.problem import Problem
from reliefcore.result import Result
from reliefcore.validation import one_of, whole_number
from reliefroute.batch.runner import Interrupted, Job, run_jobs, saved_outcomes
from reliefroute.formats.plan import Plan
from reliefroute.gaps.gap import Gap
from reliefroute.gaps.runs import by_problem
from reliefroute.gaps.shipped import shipped_optimum
from reliefroute.gaps.table import GapTable
from reliefroute.solving import solve
from reliefroute.solving.methods import METHODS
from reliefroute.solving.preparation import new_run
from verify.checker import check

Heuristic: TypeAlias = Callable[..., RoutesLike | Result]


def measure_gap(
    problem: Problem,
    plan: Plan | RoutesLike | Result,
    solve: Callable[..., Result] = solve,
    *,
    route_types: Sequence[int] | None = None,
    shipped: bool = True,
    **settings: Any,
) -> Gap:
    """Say how far a plan is from the optimum. `settings`, such as `time_limit`, go to `solve`.

    The plan is a list of routes, a Result, or what `read_plan` returns. If it is infeasible, `fault` says
    why. Routes without `route_types` get the best assignment of vehicles. If we ship the optimum of this very
    problem, nothing is solved, unless `shipped` is False or a certificate is asked for.
    """
    _require_problem(problem)
    given = _as_plan(plan)
    if route_types is not None:
        check(problem, given.routes, route_types)  # refuses types that are no list of the problem's
        given = replace(given, route_types=list(route_types))
    gap = Gap.of_plan(problem.instance.name, problem, given)
    if gap.fault:
        return gap
    if shipped and not settings.get("certify") and (known := shipped_optimum(problem, gap.routes)):
        _require_settings(problem, settings)
        return replace(gap, result=known)
    return replace(gap, result=solve(problem, start=gap.routes, **settings))


def benchmark(
    heuristic: Heuristic,
    problems: Iterable[Problem] | Mapping[str, Problem],
    *,
    runs: int = 1,
    **settings: Any,
) -> GapTable:
    """Run `heuristic(problem) -> routes` on each problem, and measure each plan's gap.

    The function runs here, so a lambda or a notebook's function will do. It may return a Result, whose
    vehicle types then count. If it raises, or its plan is infeasible, that row says so and the others go on.

    With several `runs` it is called that often on each problem, with `seed=0`, `seed=1` and so on if it has
    such a parameter. `by_problem()` of the table then gives the best, the mean and the spread.
    The `settings` are those of `measure_gaps`.
    """
    runs = whole_number("runs", runs, 1)
    if not callable(heuristic):
        raise InputError(f"benchmark takes a function and then the problems; got {heuristic!r:.80} first")
    if isinstance(problems, Problem):
        problems = [problems]
    named = list(problems.items() if isinstance(problems, Mapping) else (("", p) for p in problems))
    for _, problem in named:
        _require_problem(problem)
    gaps = []
    for position, (name, problem) in enumerate(named, 1):
        subject = str(name) or problem.instance.name or f"problem {position}"
        for run in range(runs):
            call = partial(heuristic, seed=run) if runs > 1 and _takes_seed(heuristic) else heuristic
            gap = _attempt(f"{subject}, run {run}" if runs > 1 else subject, problem, call)
            gaps.append(replace(gap, problem_name=subject))
    return measure_gaps(gaps, **settings)


def measure_gaps(
    gaps: list[Gap],
    *,
    method: str = "auto",
    time_limit: float = 60,
    seed: int = 0,
    solver: str = "highs",
    threads: int | None = None,
    jobs: int | None = None,
    scheduler: str | None = None,
    folder: str | PathLike[str] | None = None,
    progress: bool = False,
    shipped: bool = True,
) -> GapTable:
    """Solve `jobs` problems at once, each for up to `time_limit` seconds and by default on one thread.

    A problem is solved once, from its best plan, and not at all if we ship its optimum, unless `shipped` is
    False. Solves saved in `folder` serve later calls too, whatever the plans. Ctrl-C does not raise: the
    table so far comes back, with `interrupted` set.
    """
    measured, work = list(gaps), {}
    for rows in by_problem(gaps):
        rows = [row for row in rows if gaps[row].problem is not None and gaps[row].fault is None]
        best = min((gaps[row] for row in rows), key=lambda gap: gap.value or 0, default=None)
        if best is None or best.problem is None:
            continue
        job = Job(
            best.problem, method, time_limit, best.routes, seed, 1 if threads is None else threads, solver
        )
        if shipped and (known := shipped_optimum(best.problem, best.routes)):
            for row in rows:
                measured[row] = _with_result(gaps[row], known)
        else:
            work[tuple(rows)] = job
    interrupted = False
    try:
        outcomes = run_jobs(work.values(), folder, workers=jobs, scheduler=scheduler, progress=progress)
    except Interrupted as stop:
        outcomes, interrupted = stop.outcomes, True
    except KeyboardInterrupt:  # before any solve began
        outcomes, interrupted = saved_outcomes(work.values(), folder), True
    for waiting, outcome in zip(work, outcomes, strict=True):
        for row in waiting:
            if outcome.result is None:
                measured[row] = replace(gaps[row], fault=f"not solved: {outcome.error or 'interrupted'}")
            else:
                measured[row] = _with_result(gaps[row], outcome.result)
    return GapTable(measured, interrupted)


def _with_result(gap: Gap, result: Result) -> Gap:
    return replace(gap, result=result, remarks=list(dict.fromkeys([*gap.remarks, *result.warnings])))


def _require_settings(problem: Problem, settings: dict[str, Any]) -> None:
    """A wrong setting is refused alike whether or not the problem has to be solved."""
    if isinstance(method := settings.get("method"), str):
        one_of("method", method, METHODS)
    new_run(problem, settings.get("time_limit"), settings.get("seed", 0), settings.get("threads"))


def _takes_seed(heuristic: Heuristic) -> bool:
    try:
        return "seed" in inspect.signature(heuristic).parameters
    except ValueError:  # a compiled function may not say
        return False


def _require_problem(problem: object) -> None:
    if not isinstance(problem, Problem):
        raise InputError(f"each problem must be a Problem, such as Problem(instance); got {problem!r:.80}")


def _as_plan(plan: Plan | RoutesLike | Result) -> Plan:
    if isinstance(plan, Plan):
        return plan
    if isinstance(plan, Result):
        return Plan(plan.routes, route_types=plan.route_types)
    if not isinstance(plan, str):
        with suppress(TypeError):
            return Plan([list(route) for route in plan])
    raise InputError(f"a plan must be routes like [[1, 3], [2]], or what read_plan returns; got {plan!r:.60}")


def _attempt(name: str, problem: Problem, heuristic: Heuristic) -> Gap:
    began = time.perf_counter()
    try:
        answer = heuristic(problem)
    except Exception as error:
        return Gap(name, problem, fault=f"the function raised {error!r:.200}")
    seconds = time.perf_counter() - began
    try:
        plan = _as_plan(answer)
    except InputError:
        return Gap(
            name, problem, fault=f"the function returned {answer!r:.60}, not routes like [[1, 3], [2]]"
        )
    return replace(Gap.of_plan(name, problem, plan), seconds=seconds)
