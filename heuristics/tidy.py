"""Among plans of equal value, move to one with earlier arrivals.

Cost does not care which way round a route is driven, and minmax cares only about the longest route. A person
does. So this is a descent on two measures: the objective first, and then the sum of arrivals.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from heuristics.exchanges import Stretch, exchange, replaced, spare_rows, within_route
from heuristics.neighbours import CANDIDATES, Link, candidate, idle_route, nearest_sites, possible
from heuristics.plans import Data, Plan, data_of, plan_of, routes_of, sample_problem
from heuristics.ruled_tidy import tidy_ruled
from heuristics.scope import is_plain
from reliefcore import measures
from reliefcore.arrays import Routes, RoutesLike
from reliefcore.compiled import hot, inline, inner
from reliefcore.problem import Problem
from reliefcore.run import ROUND_OFF

#: The descent ends after about this many exchanges have been priced, whatever the size of the problem.
_EFFORT = 1_500_000

#: A smaller gain, as a share of the routes' value, may be round-off.
_LEAST_GAIN = 1e-9


class _View(NamedTuple):
    """The plan, measured in one way."""

    data: Data
    plan: Plan


class _Task(NamedTuple):
    objective: _View
    arrivals: _View
    nearest: NDArray[np.uint16]
    spare: NDArray[np.uint16]
    #: The share by which two equal values may differ.
    noise: float


def tidy(problem: Problem, routes: RoutesLike) -> Routes:
    """A plan whose value is no worse than this feasible plan's, with arrivals as early as a descent finds."""
    given = [[int(site) for site in route] for route in routes if len(route)]
    value = measures.value(problem, given)
    noise = min(ROUND_OFF / 10, 0.1 / max(value, 1)) if problem.integral else ROUND_OFF / 10
    result = _descended(problem, given, noise) if is_plain(problem) else tidy_ruled(problem, given)
    # Prices come from differences of sums, which lose digits if the times span many orders of magnitude.
    holds = measures.is_feasible(problem, result) and measures.value(problem, result) <= value * (1 + noise)
    return result if holds else given


def _descended(problem: Problem, routes: Routes, noise: float) -> Routes:
    data = data_of(problem)
    objective, arrivals = (
        _View(d, plan_of(d, problem.fleet, routes)) for d in (data, _arrivals(problem, data))
    )
    nearest = nearest_sites(data, max(4, min(30, 20_000 // problem.sites)))
    _descend(_Task(objective, arrivals, nearest, spare_rows(data), noise))
    return routes_of(objective.plan)


def compile_kernels() -> None:
    tidy(sample_problem(), [[1, 2, 3]])


def _arrivals(problem: Problem, data: Data) -> Data:
    """The second measure: minsum, or where that is the objective, minsum without weights."""
    instance, legs = problem.instance, data.legs
    if problem.objective == "cost" and instance.service.any():
        legs = legs + instance.service[:, None]
    weights = np.ones(len(legs)) if problem.objective == "minsum" else instance.weights.copy()
    weights[0] = 0
    return data._replace(legs=legs, weights=weights, is_minmax=False)


@hot
def _descend(task: _Task) -> None:
    plan, sites = task.objective.plan, len(task.nearest) - 1
    effort, improved = 0, True
    while improved and effort < _EFFORT:
        improved = False
        # Whole routes come first, so that they are turned round even if the effort runs out.
        for turn in range(len(plan.routes) + sites):
            whole_route = turn < len(plan.routes)
            site = plan.stops[turn, 1] if whole_route else turn - len(plan.routes) + 1
            if site != 0 and (whole_route or effort < _EFFORT):
                width = 0 if whole_route else task.nearest.shape[1]
                effort += 2 * CANDIDATES * (width + 3) + len(plan.routes) // 16
                if _improve_at(task, site, width):
                    improved = True
                    effort += plan.routes[plan.visits[site].route].size


@inline
def _improve_at(task: _Task, site: int, width: int) -> bool:
    """Make the best exchange that links the site to a near site, an end of its route or an idle vehicle."""
    plan = task.objective.plan
    route, position = plan.visits[site].route, plan.visits[site].position
    idle, latest = idle_route(plan), 0.0
    for other_route in range(len(plan.routes) if task.objective.data.is_minmax else 0):
        latest = max(latest, plan.routes[other_route].value)
    best, chosen = (0.0, 0.0), (Stretch(route, 1, 1, False), Stretch(route, 1, 1, False))
    for rank in range(-3 if idle >= 0 and width else -2, width):
        if rank >= 0:
            visit = plan.visits[task.nearest[site, rank]]
            to_route, to_position = visit.route, visit.position
        else:
            to_route = idle if rank == -3 else route
            to_position = plan.routes[route].size + 1 if rank == -1 else 0
        for number in range(2 * CANDIDATES):
            link = Link(route, position, number & 1 == 0, to_route, to_position)
            one, other = candidate(plan, link, number >> 1)
            if possible(plan, one, other):
                gains = _gains(task, one, other, latest)
                if gains > best:
                    best, chosen = gains, (one, other)
    if best > (0.0, 0.0):
        for view in (task.objective, task.arrivals):
            exchange(view.data, view.plan, chosen[0], chosen[1], task.spare)
    return best > (0.0, 0.0)


@inline
def _gains(task: _Task, one: Stretch, other: Stretch, latest: float) -> tuple[float, float]:
    """What an exchange gains in the objective and in arrivals. Minmax need only keep within `latest`."""
    before, after, longest = _values(task.objective, one, other)
    if task.objective.data.is_minmax:
        if longest > latest * (1 + task.noise):
            return -1.0, 0.0
    elif after > before * (1 + task.noise):
        return -1.0, 0.0
    elif after < before * (1 - _LEAST_GAIN):
        return before - after, 0.0
    before, after, _ = _values(task.arrivals, one, other)
    return 0.0, before * (1 - _LEAST_GAIN) - after


@inner
def _values(view: _View, one: Stretch, other: Stretch) -> tuple[float, float, float]:
    """The changed routes' total before and after, and the greater of them after: infinite past a limit."""
    data, plan = view
    if one.route == other.route:
        value = within_route(data, plan, one, other).value
        return plan.routes[one.route].value, value, value
    before = plan.routes[one.route].value + plan.routes[other.route].value
    first, second = replaced(data, plan, one, other), replaced(data, plan, other, one)
    if max(first.load, second.load) > data.load_limit or max(first.size, second.size) > data.stop_limit:
        return before, np.inf, np.inf
    return before, first.value + second.value, max(first.value, second.value)
