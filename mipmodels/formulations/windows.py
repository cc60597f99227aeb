"""How early and how late each site can be reached, for the formulations that need bounds on arrivals."""

import math
from typing import NamedTuple

import numpy as np

from mipmodels.formulations.protocol import Arc
from reliefcore.arrays import Floats
from reliefcore.problem import Problem
from reliefcore.run import ROUND_OFF, SUM_SLACK

#: A known plan's value is raised by this share before it bounds anything, to stay clear of round-off.
_HEADROOM = 1e-4


class Windows(NamedTuple):
    """Indexed by place. Both entries of a depot are the time at which its vehicles leave."""

    earliest: list[float]
    latest: list[float]
    #: The arcs that can be driven within these windows.
    arcs: list[Arc]


def elapsed(problem: Problem) -> Floats:
    """The time from arriving at i to arriving at j without a wait: the service at i and then the leg."""
    times = problem.travel + problem.instance.service[:, None]
    np.fill_diagonal(times, 0)
    return times


def longest_legs(problem: Problem) -> Floats:
    """For each place, the most time that an arc into it takes."""
    return np.where(problem.arcs, elapsed(problem), 0).max(axis=0)


def horizon(problem: Problem) -> float:
    """No arrival is later: after its last wait a route enters at most Q sites, each by its longest leg."""
    instance = problem.instance
    driving = longest_sum(longest_legs(problem)[instance.site_numbers], problem.stop_limit)
    return float(instance.earliest.max()) + driving


def longest_sum(amounts: Floats, count: int) -> float:
    return float(np.sort(amounts)[::-1][:count].sum())


def arrival_windows(problem: Problem, upper: float) -> Windows:
    """Windows that hold in every plan of value at most `upper`.

    A detour can be quicker than the direct leg, so the earliest arrival is a shortest path's length.
    """
    instance, t, last = problem.instance, elapsed(problem), horizon(problem)
    depots, starts = list(instance.depots), {kind.depot: kind.start for kind in problem.kinds if kind.most}
    soonest = _soonest(problem, t, starts, instance.earliest)
    earliest = np.where(np.isfinite(soonest), soonest, instance.earliest)

    latest = np.minimum(last, _by_the_rules(problem, t, last))
    if upper < math.inf:
        latest = np.minimum(latest, _by_the_value(problem, earliest, upper * (1 + _HEADROOM)))
    if all((times == np.floor(times)).all() for times in (t, instance.earliest)):
        latest = np.floor(latest)
    latest = np.maximum(latest, earliest)
    latest[depots] = earliest[depots]

    usable = soonest[:, None] + t <= latest * (1 + ROUND_OFF)
    usable[:, list(starts)] = True
    arcs = [(i, j) for i, j in np.argwhere(usable & problem.arcs).tolist()]
    return Windows(earliest.tolist(), latest.tolist(), arcs)


def _soonest(problem: Problem, legs: Floats, starts: dict[int, float], opening: Floats) -> Floats:
    """Dijkstra from the depots, which are left at their `starts`. No site is reached before it opens."""
    best = np.full(len(legs), math.inf)
    best[list(starts)] = list(starts.values())
    sites, unsettled = problem.instance.site_numbers, np.ones(len(legs), dtype=bool)
    while (waiting := np.where(unsettled, best, math.inf)).min() < math.inf:
        here = int(waiting.argmin())
        unsettled[here] = False
        best[sites] = np.minimum(best, np.maximum(best[here] + legs[here], opening))[sites]
    return best


def _by_the_rules(problem: Problem, t: Floats, last: float) -> Floats:
    """The arrival at each site beyond which no way home is in time: `_soonest`, with time run backwards."""
    ends: dict[int, float] = {}
    for kind in (kind for kind in problem.kinds if kind.most):
        end = min(kind.end, last + longest_legs(problem)[kind.depot]) * (1 + SUM_SLACK)
        ends[kind.depot] = min(-end, ends.get(kind.depot, 0))
    return -_soonest(problem, t.T, ends, -problem.instance.latest * (1 + SUM_SLACK))


def _by_the_value(problem: Problem, earliest: Floats, upper: float) -> Floats:
    """The arrival at each site beyond which a plan's value must exceed `upper`."""
    instance, never = problem.instance, np.full(len(earliest), math.inf)
    if problem.objective == "minsum":
        spare = upper - instance.weights @ earliest  # what is left if every other site is served at once
        return earliest + np.divide(spare, instance.weights, out=never, where=instance.weights > 0)
    home = _soonest(problem, problem.legs.T, dict.fromkeys(instance.depots, 0), np.zeros(len(earliest)))
    if problem.objective == "minmax":
        return upper - home
    cheapest = min(kind.unit_cost for kind in problem.kinds if kind.most)
    unpriced = (instance.service.sum() + instance.earliest.max()) * (1 + _HEADROOM)
    return upper / cheapest + unpriced - home if cheapest > 0 else never
