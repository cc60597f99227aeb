"""The whole frontier of cost against minmax.

Of the routes through one set of sites that end at one site, the shortest is both the cheapest and the soonest
over. So a table of those, by dynamic programming, holds every route that an undominated plan needs.
"""

import math
from typing import NamedTuple

import numpy as np

from mipmodels.front import Front
from mipmodels.paired.sets import fitting, sums
from reliefcore.arrays import Flags, Floats, Ints
from reliefcore.compiled import hot, inner
from reliefcore.generated import uniform
from reliefcore.problem import Problem
from reliefcore.run import Run


class _Table(NamedTuple):
    #: By [set, last site]: the least travel from the depot. The empty set's row is for an idle vehicle.
    travel: Floats
    #: By set: its service in all, whether one vehicle can take it, and its least cost and last arrival.
    service: Floats
    fits: Flags
    cheapest: Floats
    soonest: Floats
    #: By last site: what the cost and the last arrival have besides the travel and the set's service.
    home: Floats
    extra: Floats


def settle_all(run: Run, front: Front) -> None:
    """Add to the front every plan that it lacks, and rule its boxes out."""
    table = _tabulate(front.problem, run.stop_flag)
    while not run.finished:
        boxes = front.boxes()
        corners, found = np.array(boxes), np.full((len(boxes), 3), -1)
        _cheapest_in_each(table, front.problem.fleet, corners[:, 0].copy(), corners[:, 1].copy(), found)
        everyone, times = len(table.fits) - 1, front.problem.instance.times
        plans = [
            [_route(table, times, *end) for end in ((sites, last), (everyone ^ sites, other)) if end[0]]
            for sites, last, other in found.tolist()
            if sites >= 0
        ]
        if not front.take_search(boxes, plans):
            return


def compile_kernels() -> None:
    problem = Problem(uniform(3), "minmax", 2)
    settle_all(Run(problem), Front(problem))


def _tabulate(problem: Problem, stop: Flags) -> _Table:
    instance, sites, fits = problem.instance, problem.sites, fitting(problem)
    home = instance.times[1:, 0].copy()
    extra = home if problem.count_return else -instance.service[1:]
    travel, (cheapest, soonest) = np.full((len(fits), sites), math.inf), np.full((2, len(fits)), math.inf)
    table = _Table(travel, sums(instance.service), fits, cheapest, soonest, home, extra)
    cheapest[0] = soonest[0] = 0
    _fill(table, instance.times[0, 1:].copy(), instance.times[1:, 1:].T.copy(), stop)
    return table


@hot
def _fill(table: _Table, out: Floats, into: Floats, stop: Flags) -> None:
    for sites in range(1, len(table.fits)):
        if stop[0]:
            return
        for last in range(len(out) if table.fits[sites] else 0):
            if sites >> last & 1:
                before = sites ^ 1 << last
                best = np.inf if before else out[last]
                for previous in range(len(out)):
                    best = min(best, table.travel[before, previous] + into[last, previous])
                table.travel[sites, last] = best
                table.cheapest[sites] = min(table.cheapest[sites], best + table.home[last])
                table.soonest[sites] = min(
                    table.soonest[sites], best + table.service[sites] + table.extra[last]
                )


@hot
def _cheapest_in_each(table: _Table, fleet: int, costs: Floats, values: Floats, found: Ints) -> None:
    """For each box, the set and the two last sites of a cheap plan in it. The values fall from box to box."""
    everyone, ends = len(table.fits) - 1, len(table.home)
    for sites in range(everyone if fleet == 1 else len(table.fits) // 2, len(table.fits)):
        rest = everyone ^ sites
        least, first = (
            table.cheapest[sites] + table.cheapest[rest],
            max(table.soonest[sites], table.soonest[rest]),
        )
        for box in range(len(costs) if least < np.inf else 0):
            if values[box] < first:
                break
            if least > costs[box]:
                continue
            cost, last = _cheapest_by(table, sites, ends, values[box])
            more, other = _cheapest_by(table, rest, ends, values[box]) if rest else (0.0, 0)
            if cost + more <= costs[box] and cost + more < np.inf:
                costs[box], found[box, 0], found[box, 1], found[box, 2] = cost + more, sites, last, other


@inner
def _cheapest_by(table: _Table, sites: int, ends: int, deadline: float) -> tuple[float, int]:
    best, chosen = np.inf, 0
    for last in range(ends):
        travel = table.travel[sites, last]
        if travel + table.service[sites] + table.extra[last] <= deadline and travel + table.home[last] < best:
            best, chosen = travel + table.home[last], last
    return best, chosen


def _route(table: _Table, times: Floats, sites: int, last: int) -> list[int]:
    route = [last + 1]
    while sites := sites ^ 1 << last:
        last = int((table.travel[sites] + times[1:, last + 1]).argmin())
        route.append(last + 1)
    return route[::-1]
