"""Solving problems, each from the plan that is to be measured."""

import time
from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from dataclasses import replace
from os import PathLike
from typing import Any, TypeAlias

from reliefcore.arrays import RoutesLike
from reliefcore.errors import InputError
from reliefcore.problem import Problem
from reliefcore.result import Result
from reliefroute.batch.runner import Interrupted, Job, run_jobs, saved_outcomes
from reliefroute.formats.plan import Plan
from reliefroute.gaps.gap import Gap
from reliefroute.gaps.table import GapTable
from reliefroute.solving import solve

Heuristic: TypeAlias = Callable[[Problem], RoutesLike | Result]


def measure_gap(
    problem: Problem, plan: Plan | RoutesLike, solve: Callable[..., Result] = solve, **settings: Any
) -> Gap:
    """Say how far a plan is from the optimum. `settings`, such as `time_limit`, go to `solve`.

    The plan is a list of routes, or what `read_plan` returns. If it is infeasible, `fault` says why.
    """
    _require_problem(problem)
    given = plan if isinstance(plan, Plan) else _as_plan(plan)
    gap = Gap.of_plan(problem.instance.name, problem, given)
    return gap if gap.fault else replace(gap, result=solve(problem, start=gap.routes, **settings))


def benchmark(
    heuristic: Heuristic, problems: Iterable[Problem] | Mapping[str, Problem], **settings: Any
) -> GapTable:
    """Run `heuristic(problem) -> routes` on each problem, and measure each plan's gap.

    The function runs here, so a lambda or a notebook's function will do. If it raises, or its plan is
    infeasible, that row says so and the others go on. The `settings` are those of `measure_gaps`.
    """
    if not callable(heuristic):
        raise InputError(f"benchmark takes a function and then the problems; got {heuristic!r:.80} first")
    if isinstance(problems, Problem):
        problems = [problems]
    named = list(problems.items() if isinstance(problems, Mapping) else (("", p) for p in problems))
    for _, problem in named:
        _require_problem(problem)
    gaps = [
        _attempt(str(name) or problem.instance.name or f"problem {position}", problem, heuristic)
        for position, (name, problem) in enumerate(named, 1)
    ]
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
) -> GapTable:
    """Solve `jobs` problems at once, each for up to `time_limit` seconds and by default on one thread.

    Solves saved in `folder` serve later calls too, whatever the plans. Ctrl-C does not raise: the table so
    far comes back, with `interrupted` set.
    """
    work = {
        row: Job(gap.problem, method, time_limit, gap.routes, seed, 1 if threads is None else threads, solver)
        for row, gap in enumerate(gaps)
        if gap.problem is not None and gap.fault is None
    }
    interrupted = False
    try:
        outcomes = run_jobs(work.values(), folder, workers=jobs, scheduler=scheduler, progress=progress)
    except Interrupted as stop:
        outcomes, interrupted = stop.outcomes, True
    except KeyboardInterrupt:  # before any solve began
        outcomes, interrupted = saved_outcomes(work.values(), folder), True
    measured = list(gaps)
    for row, outcome in zip(work, outcomes, strict=True):
        if outcome.result is None:
            measured[row] = replace(gaps[row], fault=f"not solved: {outcome.error or 'interrupted'}")
        else:
            remarks = list(dict.fromkeys([*gaps[row].remarks, *outcome.result.warnings]))
            measured[row] = replace(gaps[row], result=outcome.result, remarks=remarks)
    return GapTable(measured, interrupted)


def _require_problem(problem: object) -> None:
    if not isinstance(problem, Problem):
        raise InputError(f"each problem must be a Problem, such as Problem(instance); got {problem!r:.80}")


def _as_plan(plan: RoutesLike | Result) -> Plan:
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
