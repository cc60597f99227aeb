"""From a finished run to a Result, by way of the independent checker."""

import math

from reliefcore import measures
from reliefcore.errors import SolverFault
from reliefcore.result import Result, plain
from reliefcore.review import plan_warnings, problem_warnings
from reliefcore.run import Run
from reliefroute.version import __version__
from verify.checker import check


def conclude(run: Run, interrupted: bool = False) -> Result:
    problem = run.problem
    with run.lock:
        routes, types, status, now = run.routes, run.route_types, run.status, run.progress()
        trace, warnings = [*run.trace, now], [*problem_warnings(problem), *run.warnings]
    warnings += plan_warnings(problem, routes or [], types)
    if interrupted:
        warnings.append("interrupted; this is the best that was found so far")
    arrivals, metrics = None, None
    if routes and now.value is not None:
        verdict = check(problem, routes, types)
        if verdict.violations or verdict.value is None or not math.isclose(verdict.value, now.value):
            raise SolverFault(f"the checker rejects the plan {routes} of value {now.value}: {verdict}")
        arrivals = [plain(time) for time in measures.arrivals(problem, routes, types)]
        metrics = {name: plain(number) for name, number in measures.metrics(problem, routes, types).items()}
    return Result(
        status=status,
        objective=problem.objective,
        method=run.method,
        value=_plain(now.value),
        bound=_plain(now.bound),
        start_value=_plain(run.start_value),
        seconds=now.seconds,
        routes=routes,
        names=list(problem.instance.names),
        arrivals=arrivals,
        metrics=metrics,
        warnings=warnings,
        interrupted=interrupted,
        trace=trace,
        statistics=dict(run.statistics),
        problem=problem,
        route_types=types,
        release=__version__,
        seed=run.seed,
    )


def _plain(number: float | None) -> float | None:
    return None if number is None else plain(number)
