"""The dynamic program for the paper's problem, in which one number for each set and place is enough.

First comes the best single route through each set, then the best way to split all sites among the vehicles.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from reliefcore.arrays import Floats, Routes
from reliefcore.compiled import hot
from reliefcore.problem import Problem
from verify.dp.sets import Plan, Stopped, servable, set_sums

_SETS_PER_CALL = 1 << 15


class _Tables(NamedTuple):
    #: `into[j, i]` is the time that going from i to j takes, as the objective counts it.
    into: Floats
    #: How many times a leg counts while this set is still to be served: for minsum, the weight that waits.
    waiting: Floats
    #: `rest[S, i]` is the least that serving S and then ending the route adds, for a vehicle at place i.
    rest: Floats


def best_plan(problem: Problem, stopped: Callable[[], bool]) -> Plan | None:
    found = _best_plan(problem, _tabulate(problem, stopped))
    return None if found is None else Plan(*found, [0] * len(found[1]))


def _tabulate(problem: Problem, stopped: Callable[[], bool]) -> _Tables:
    instance, sets = problem.instance, 1 << problem.sites
    into = instance.times.T.copy()
    if problem.objective != "cost":
        into += instance.service
        into[0] *= problem.count_return
    is_minsum = problem.objective == "minsum"
    waiting = set_sums(instance.weights[1:]) + problem.count_return if is_minsum else np.ones(sets)
    tables = _Tables(into, waiting, np.empty((sets, problem.sites + 1)))
    tables.rest[0] = into[0]
    for first in range(1, sets, _SETS_PER_CALL):
        if first > 1 and stopped():
            raise Stopped
        _fill_rest(tables, first, min(first + _SETS_PER_CALL, sets))
    return tables


@hot
def _fill_rest(tables: _Tables, first: int, end: int) -> None:
    """rest[S, i] = min over j in S of leg(i, j) * waiting[S] + rest[S - j, j]. Smaller sets are filled."""
    into, waiting, rest = tables
    places = len(into)
    for sites in range(first, end):
        for place in range(places):
            rest[sites, place] = np.inf
        for site in range(1, places):
            bit = 1 << (site - 1)
            if sites & bit:
                weight, later = waiting[sites], rest[sites ^ bit, site]
                for place in range(places):
                    rest[sites, place] = min(rest[sites, place], into[site, place] * weight + later)


def _best_plan(problem: Problem, tables: _Tables) -> tuple[float, Routes] | None:
    single = np.where(servable(problem, problem.kinds[0]), tables.rest[:, 0], np.inf)
    is_minmax = problem.objective == "minmax"

    # fleets[v][S] is the least value of serving S with at most v vehicles.
    fleets = [np.where(np.arange(len(single)) == 0, 0, np.inf), single]
    while len(fleets) < problem.fleet:
        fleets.append(fleets[-1].copy())
        if (fleets[-2] < fleets[-3]).any():  # once a vehicle has helped no set, no further one will
            _add_vehicle(single, fleets[-2], is_minmax, fleets[-1])

    left = len(single) - 1
    values, routes = [], []
    for others in reversed(fleets[: problem.fleet]):
        value, chosen = _best_split(single, others, is_minmax, left)
        if value == math.inf:
            return None
        values.append(value)
        routes.append(_route_through(tables, chosen))
        left ^= chosen
    return values[0], [route for route in routes if route]


@hot
def _best_split(single: Floats, others: Floats, is_minmax: bool, sites: int) -> tuple[float, int]:
    """The least value of serving `sites` with one more vehicle than `others`, and that vehicle's set."""
    if sites == 0:
        return 0.0, 0
    lowest = sites & -sites  # some vehicle serves this site, and vehicles are alike
    best, chosen = np.inf, 0
    own = sites
    while own:
        if own & lowest:
            mine, theirs = single[own], others[sites ^ own]
            value = max(mine, theirs) if is_minmax else mine + theirs
            if value < best:
                best, chosen = value, own
        own = (own - 1) & sites
    return best, chosen


@hot
def _add_vehicle(single: Floats, others: Floats, is_minmax: bool, result: Floats) -> None:
    for sites in range(len(single)):
        result[sites] = _best_split(single, others, is_minmax, sites)[0]


def _route_through(tables: _Tables, sites: int) -> list[int]:
    """Read the best route through a set back from the table."""
    into, waiting, rest = tables
    route = [0]
    while sites:
        _, site = min(
            (into[site, route[-1]] * waiting[sites] + rest[sites ^ (1 << (site - 1)), site], site)
            for site in range(1, len(into))
            if sites >> (site - 1) & 1
        )
        route.append(site)
        sites ^= 1 << (site - 1)
    return route[1:]
