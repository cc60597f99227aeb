"""The plan that an exact method starts from."""

import math
from typing import Literal, TypeAlias

from reliefcore.arrays import RoutesLike
from reliefcore.errors import InputError
from reliefcore.run import Run
from verify.checker import check

HEURISTICS = ("paper", "search")

#: A plan, a heuristic's name, False for a cold start, or None for the method's own choice.
Start: TypeAlias = RoutesLike | str | Literal[False] | None

#: A heuristic that only gives a start gets the work that fits about this share of the time limit.
_START_SHARE = 0.4


def accept_start(run: Run, start: Start, default: str | None) -> str | None:
    """Hand a given plan to the run, or else return the heuristic that is to make one."""
    if start is None:
        return "search" if default == "paper" and run.problem.rules else default
    if start is False:
        return None
    if isinstance(start, str) or start is True:
        if start not in HEURISTICS:
            raise InputError(f"start must be routes, False or one of {', '.join(HEURISTICS)}; got {start!r}")
        if start == "paper":
            run.problem.require_no_rules("paper")
        return str(start)
    if violations := check(run.problem, start).violations:
        raise InputError(f"the start is not a feasible plan: {'; '.join(violations[:5])}")
    run.offer(start)
    run.start_value = run.value
    return None


def make_start(run: Run, heuristic: str, effort: float = 1) -> None:
    """Run a heuristic for a time in proportion to the problem."""
    if heuristic == "paper":
        from heuristics.paper import run_paper

        run_paper(run)
    else:
        from heuristics.search import run_search, work_per_iteration

        affordable = _START_SHARE * run.time_limit / work_per_iteration(run.problem)
        iterations = math.ceil(min(effort * 10 * run.problem.sites**2, affordable))
        run_search(run, seconds=run.seconds_left, iterations=iterations)
    if run.routes and run.start_value is None:
        run.start_value = run.value
