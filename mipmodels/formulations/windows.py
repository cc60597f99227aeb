"""How early and how late each site can be reached, for the formulations that need bounds on arrivals."""

import math
from typing import NamedTuple

import numpy as np

from mipmodels.formulations.protocol import Arc
from reliefcore import paths
from reliefcore.arrays import Floats
from reliefcore.problem import Problem

#: A known plan's value is raised by this share before it bounds anything, to stay clear of round-off.
_HEADROOM = 1e-4


class Windows(NamedTuple):
    """Indexed by place. Vehicles leave the depot at time 0, so both of its entries are 0."""

    earliest: list[float]
    latest: list[float]
    #: The arcs that can be driven within these windows.
    arcs: list[Arc]


def elapsed(problem: Problem) -> Floats:
    """The time from arriving at i to arriving at j: the service at i and then the leg."""
    times = problem.instance.times + problem.instance.service[:, None]
    np.fill_diagonal(times, 0)
    return times


def horizon(problem: Problem) -> float:
    """No arrival is later than this: a route enters at most Q sites, each at worst by its longest leg."""
    return longest_sum(elapsed(problem)[:, 1:].max(axis=0), problem.stop_limit)


def longest_sum(amounts: Floats, count: int) -> float:
    return float(np.sort(amounts)[::-1][:count].sum())


def arrival_windows(problem: Problem, upper: float) -> Windows:
    """Windows that hold in every plan of value at most `upper`.

    A detour can be quicker than the direct leg, so the earliest arrival is a shortest path's length.
    """
    t = elapsed(problem)
    earliest = paths.from_depot(t)
    latest = np.minimum(horizon(problem), _deadlines(problem, earliest, upper * (1 + _HEADROOM)))
    if (t == np.floor(t)).all():
        latest = np.floor(latest)
    latest = np.maximum(latest, earliest)
    latest[0] = 0

    usable = earliest[:, None] + t <= latest * (1 + 1e-12)
    usable[:, 0] = True
    np.fill_diagonal(usable, False)
    return Windows(earliest.tolist(), latest.tolist(), [(i, j) for i, j in np.argwhere(usable).tolist()])


def _deadlines(problem: Problem, earliest: Floats, upper: float) -> Floats:
    """The arrival at each site beyond which a plan's value must exceed `upper`."""
    instance = problem.instance
    if problem.objective == "minsum":
        spare = upper - instance.weights @ earliest  # what is left if every other site is served at once
        never = np.full(len(earliest), math.inf)
        return earliest + np.divide(spare, instance.weights, out=never, where=instance.weights > 0)
    unpriced = instance.service.sum() * (1 + _HEADROOM) if problem.objective == "cost" else 0
    return upper + unpriced - paths.to_depot(problem.legs)
