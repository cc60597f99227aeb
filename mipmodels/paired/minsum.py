"""Every undominated plan within a box of cost and minsum.

An *ending* is a route from one of its sites on, with time counted from the arrival there. Its *worth* is its
minsum plus a price times its cost. One table has the least worth of the endings of each set and first site,
and then the least that the rest of a plan adds. So only the endings of plans that could lie in a box are
made, and of those with one set and first site only the undominated.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from mipmodels.front import Box, Front
from mipmodels.paired.sets import fitting, sums
from reliefcore.arrays import Flags, Floats, Ints
from reliefcore.compiled import hot, inline
from reliefcore.generated import uniform
from reliefcore.problem import Problem
from reliefcore.run import SUM_SLACK, Run

_MOST_ENDINGS = 5_000_000


class _Task(NamedTuple):
    #: By [from, to], with the depot last: the time from one arrival to the next, and the cost.
    pace: Floats
    toll: Floats
    #: By set: the weight that waits for the leg to it, and whether one vehicle can take it.
    waiting: Floats
    fits: Flags
    price: float
    #: The most that a plan in a box is worth.
    cutoff: float
    fleet: int
    stop: Flags


class _Table(NamedTuple):
    #: By [set, first site]. Once `_fill_rests` has run, it is set only where `alive` has that site's bit.
    worth: Floats
    #: By set: the least worth of a whole route.
    routes: Floats
    alive: NDArray[np.int32]


class _Endings(NamedTuple):
    """Those of a set begin at `starts[set]`. The whole routes come last, with the depot as their `first`."""

    cost: Floats
    value: Floats
    first: NDArray[np.int8]
    rest: NDArray[np.int32]
    starts: NDArray[np.int32]


def settle(run: Run, front: Front, box: Box, price: float, most_endings: int = _MOST_ENDINGS) -> None:
    """Add to the front what it lacks within a finite box, and if memory allows, rule the rest of it out."""
    worths = (corner.value + price * corner.cost for corner in front.open_within(box))
    cutoff = max(worths, default=0) * (1 + SUM_SLACK)
    task = _task(front.problem, price, cutoff, run.stop_flag)
    endings = _endings(task, most_endings)
    while endings is not None and not run.finished and (boxes := front.open_within(box)):
        limits, found = np.array(boxes), np.full((len(boxes), 2), -1)
        _cheapest_in_each(endings, len(task.pace) - 1, limits[:, 0].copy(), limits[:, 1].copy(), found)
        plans = [[_route(endings, end) for end in pair if end] for pair in found.tolist() if pair[0] >= 0]
        if not front.take_search(boxes, plans):
            return


def compile_kernels() -> None:
    problem = Problem(uniform(3), "minsum", 2)
    settle(Run(problem), Front(problem), Box(1e9, 1e9), 1.0, 100)


def _task(problem: Problem, price: float, cutoff: float, stop: Flags) -> _Task:
    pace, toll = (np.roll(legs, -1, (0, 1)) for legs in (problem.legs, problem.instance.times))
    waiting = sums(problem.instance.weights) + problem.count_return
    return _Task(pace, toll, waiting, fitting(problem), float(price), float(cutoff), problem.fleet, stop)


def _endings(task: _Task, most: int) -> _Endings | None:
    sets, sites = len(task.fits), len(task.pace) - 1
    table = _Table(np.full((sets, sites), math.inf), np.full(sets, math.inf), np.zeros(sets, np.int32))
    _fill_endings(task, task.pace[:-1, :-1].copy(), task.price * task.toll[:-1, :-1], table)
    _fill_rests(task, table)
    # Ending 0 is the empty one. It starts at the depot, so it is also the route of an idle vehicle.
    links = np.zeros(most, np.int8), np.zeros(most, np.int32), np.ones(sets + 1, np.int32)
    endings = _Endings(np.zeros(most), np.zeros(most), *links)
    endings.first[0], endings.starts[0] = sites, 0
    return endings if not task.stop[0] and _make_endings(task, table, endings) else None


@inline
def _leg(task: _Task, tail: int, head: int, sites: int) -> float:
    """The worth of the leg to an ending of these sites."""
    return task.pace[tail, head] * task.waiting[sites] + task.price * task.toll[tail, head]


@hot
def _fill_endings(task: _Task, pace: Floats, fare: Floats, table: _Table) -> None:
    depot, table.routes[0] = len(pace), 0
    for sites in range(1, len(task.fits)):
        for first in range(depot if task.fits[sites] and not task.stop[0] else 0):
            if sites >> first & 1:
                rest = sites ^ 1 << first
                best, waiting = np.inf if rest else _leg(task, first, depot, 0), task.waiting[rest]
                for second in range(depot):
                    best = min(
                        best, table.worth[rest, second] + pace[first, second] * waiting + fare[first, second]
                    )
                table.worth[sites, first] = best
                table.routes[sites] = min(table.routes[sites], best + _leg(task, depot, first, sites))


@hot
def _fill_rests(task: _Task, table: _Table) -> None:
    """Where a plan within the cutoff has such an ending, replace its worth by the least of the rest."""
    depot, everyone = len(task.pace) - 1, len(task.fits) - 1
    for sites in range(everyone, 0, -1):
        other, befores = table.routes[everyone ^ sites] if task.fleet > 1 or sites == everyone else np.inf, 0
        for before in range(depot):
            befores |= table.alive[sites | 1 << before] & 1 << before
        for first in range(depot if befores or table.routes[sites] + other <= task.cutoff else 0):
            best = other + _leg(task, depot, first, sites)
            for before in range(depot):
                if befores >> before & 1:
                    best = min(
                        best, table.worth[sites | 1 << before, before] + _leg(task, before, first, sites)
                    )
            if table.worth[sites, first] + best <= task.cutoff:
                table.worth[sites, first] = best
                table.alive[sites] |= 1 << first


@hot
def _make_endings(task: _Task, table: _Table, endings: _Endings) -> bool:
    """Return False if memory or time ran out."""
    depot, everyone, count = len(task.pace) - 1, len(task.fits) - 1, 1
    for sites in range(1, everyone + 1):
        for first in range(depot + 1 if table.alive[sites] else 0):
            if first == depot:
                rest, end = sites, count
                beyond = table.routes[everyone ^ sites] if task.fleet > 1 or sites == everyone else np.inf
            elif table.alive[sites] >> first & 1:
                rest = sites ^ 1 << first
                end, beyond = endings.starts[rest + 1], table.worth[sites, first]
            else:
                continue
            rivals = count
            for old in range(endings.starts[rest], end):
                second = endings.first[old]
                cost = endings.cost[old] + task.toll[first, second]
                value = endings.value[old] + task.pace[first, second] * task.waiting[rest]
                if (second < depot or rest == 0) and value + task.price * cost + beyond <= task.cutoff:
                    if count == len(endings.cost) or task.stop[0]:
                        return False
                    endings.cost[count], endings.value[count] = cost, value
                    endings.first[count], endings.rest[count] = first, old
                    count = _admit(endings, rivals, count)
        endings.starts[sites + 1] = count
    return True


@inline
def _admit(endings: _Endings, rivals: int, new: int) -> int:
    """Keep the undominated of the endings from `rivals` to `new`, and return where they end."""
    cost, value, kept = endings.cost[new], endings.value[new], rivals
    for at in range(rivals, new):
        if endings.cost[at] <= cost and endings.value[at] <= value:
            return new
    for at in range(rivals, new + 1):
        if at == new or endings.cost[at] < cost or endings.value[at] < value:
            endings.cost[kept], endings.value[kept] = endings.cost[at], endings.value[at]
            endings.first[kept], endings.rest[kept] = endings.first[at], endings.rest[at]
            kept += 1
    return kept


@hot
def _cheapest_in_each(endings: _Endings, depot: int, costs: Floats, values: Floats, found: Ints) -> None:
    """For each box, the two routes of a cheapest plan in it."""
    everyone = len(endings.starts) - 2
    for sites in range(everyone // 2 + 1, everyone + 1):
        for one in range(endings.starts[sites], endings.starts[sites + 1]):
            others = endings.starts[everyone ^ sites :]
            for other in range(others[0], others[1 if endings.first[one] == depot else 0]):
                cost, value = (
                    endings.cost[one] + endings.cost[other],
                    endings.value[one] + endings.value[other],
                )
                for box in range(len(costs) if endings.first[other] == depot else 0):
                    if cost <= costs[box] and value <= values[box]:
                        costs[box], found[box, 0], found[box, 1] = cost, one, other


def _route(endings: _Endings, end: int) -> list[int]:
    route = []
    while end := endings.rest[end]:
        route.append(int(endings.first[end]) + 1)
    return route
