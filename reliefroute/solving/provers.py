"""Which of our own provers suits a problem."""

from collections.abc import Callable

import numpy as np

from mipmodels import cutting, latency
from mipmodels.routes import solve_routes
from mipmodels.routes.fleet import fleet_of
from reliefcore.problem import Problem
from reliefcore.run import Run
from reliefroute.solving.packages import CUTTING, LATENCY, ROUTES

#: With more sites than this on an average route, labelling cannot keep up with cutting on edges.
_LONG_ROUTE = 25
_MANY_SITES = 35


def over_routes(problem: Problem) -> tuple[str, ...]:
    """The packages behind the method `routes`, in the order in which they run.

    `latency` is at its best with one vehicle. With two it wins on many clustered sites of equal weight, and
    where it does not, it soon stalls.
    """
    if not latency.takes(problem):
        return (ROUTES,)
    if problem.fleet == 1:
        return (LATENCY,)
    many_alike = problem.sites > _MANY_SITES and not np.ptp(problem.instance.weights[1:])
    return (LATENCY, ROUTES) if many_alike else (ROUTES,)


def prove_over_routes(run: Run, pause: Callable[[], None] = lambda: None) -> None:
    provers = over_routes(run.problem)
    if LATENCY in provers:
        latency.solve_latency(run, latency.Options(persists=ROUTES not in provers), pause)
    if ROUTES in provers:
        solve_routes(run, pause=pause)


def provers_for(problem: Problem) -> tuple[str, ...]:
    """The packages that `auto` uses. For cost on short routes two race: `cuts` wins on clustered sites."""
    if not cutting.takes(problem):
        return over_routes(problem)
    fewest_routes = 1 if problem.fleet == 1 else fleet_of(problem).min_routes
    return (
        (CUTTING,) if fewest_routes == 1 or problem.sites / fewest_routes > _LONG_ROUTE else (ROUTES, CUTTING)
    )
