"""Subtour and capacity cuts in one form: the border of a set of sites S is crossed 2 r(S) times or more.

r(S) is the least number of vehicles that can serve S. Sets are rows of a Boolean array over all places,
and `flow` is the symmetric matrix x_ij + x_ji.
"""

import math

import numpy as np

from mipmodels.separation.capacity import crowded_sets
from mipmodels.separation.subtours import thin_sets
from reliefcore.arrays import Flags, Floats
from reliefcore.problem import Problem

#: A cut that is broken by less than this would hardly move the bound.
MIN_VIOLATION = 1e-4

#: Far above the round-off in a sum of demands, so that r(S) is never too high.
_LOAD_MARGIN = 3e-13

_MOST_CROWDED = 50


def vehicles_needed(problem: Problem, sets: Flags) -> Floats:
    """r(S) for each set. It is 1 exactly where one vehicle can serve the set."""
    need = np.ceil(sets.sum(axis=1) / problem.stop_limit)
    if problem.capacitated:
        demands, limit = problem.instance.demands, problem.load_limit
        loads = sets @ demands / limit
        need = np.maximum(need, np.ceil(loads * (1 - _LOAD_MARGIN)))
        for row in np.flatnonzero((need == 1) & (loads > 1 - _LOAD_MARGIN)):
            need[row] += math.fsum(demands[sets[row]]) > limit
    return need


def crossings(sets: Flags, flow: Floats) -> Floats:
    """The flow over each set's border."""
    tails, heads = np.nonzero(np.triu(flow))
    return ((sets[:, tails] != sets[:, heads]) * flow[tails, heads]).sum(axis=1)


def violated_sets(problem: Problem, flow: Floats) -> Flags:
    """Sets whose border carries too little, the worst first.

    This finds one if any subtour cut is broken, or if `flow` is whole and no plan. For capacity cuts on
    fractional flow it is a heuristic.
    """
    found = [thin_sets(flow, 2 - MIN_VIOLATION)]
    if problem.capacitated:
        found.append(crowded_sets(flow, problem.instance.demands.copy(), problem.load_limit, _MOST_CROWDED))
    if problem.stop_limit < problem.sites:
        stops = np.minimum(np.arange(len(flow)), 1.0)
        found.append(crowded_sets(flow, stops, float(problem.stop_limit), _MOST_CROWDED))
    if is_whole(flow):
        found.append(_as_sets(trace_routes(flow), len(flow)))
    sets = distinct(np.concatenate(found))
    violation = 2 * vehicles_needed(problem, sets) - crossings(sets, flow)
    order = np.argsort(-violation, kind="stable")
    return sets[order[violation[order] > MIN_VIOLATION]]


def is_whole(flow: Floats) -> bool:
    return bool(np.abs(flow - np.rint(flow)).max() < 1e-5)


def trace_routes(flow: Floats) -> list[list[int]]:
    """The loops through the depot of a whole flow, each in either direction."""
    left = np.rint(flow)
    routes = []
    while left[0].any():
        route, here = [], 0
        while True:
            after = int(left[here].argmax())
            left[here, after] = left[after, here] = left[here, after] - 1
            if after == 0:
                break
            route.append(here := after)
        routes.append(route)
    return routes


def distinct(sets: Flags) -> Flags:
    """The sets without repeats."""
    return sets[list({row.tobytes(): index for index, row in enumerate(sets)}.values())]


def _as_sets(routes: list[list[int]], places: int) -> Flags:
    sets = np.zeros((len(routes), places), dtype=bool)
    for row, route in zip(sets, routes, strict=True):
        row[route] = True
    return sets
