"""The dynamic program under the rules of the road.

With windows or a cost limit, no one way through a set of sites is best: a dearer one may be earlier. So
each state keeps a Pareto front of value, cost and time. Dropping a label that is no better in any of the
three is safe, because a vehicle may wait, and nothing gets cheaper or earlier by starting later.

There are three steps: the paths of each kind of vehicle, its whole routes, and the plans.
"""

import math
from collections.abc import Callable
from functools import cache
from typing import NamedTuple

import numpy as np

from reliefcore.arrays import Flags, Floats, Ints
from reliefcore.compiled import hot
from reliefcore.problem import Problem
from reliefcore.vehicles import Kind, tolerated
from verify.dp.fronts import Fronts, Shelf, keep
from verify.dp.sets import Plan, servable

#: A path is written in one 64-bit number, with four bits for each site.
MAX_SITES = 16


class _Vehicle(NamedTuple):
    """The problem as one kind sees it. Places 0 to n - 1 are the sites, and place n is its depot."""

    servable: Flags
    legs: Floats
    service: Floats
    earliest: Floats
    latest: Floats
    #: What each unit of an arrival's time adds to the value.
    weights: Floats
    fixed_cost: float
    unit_cost: float
    budget: float
    #: 1 or 0: whether cost counts in the value, whether it has a limit, and whether the time matters at all.
    valued: float
    budgeted: float
    timed: float
    is_minmax: bool
    count_return: bool


def steps(problem: Problem) -> int:
    """A rough count of the work. It grows with the ways in which the scarce types can be used up."""
    kinds, sites = [kind for kind in problem.kinds if kind.most], problem.sites
    ways = [1] + [0] * problem.fleet  # by the number of scarce vehicles used
    for most in (kind.most for kind in kinds if kind.most < problem.fleet):
        ways = [sum(ways[max(0, used - most) : used + 1]) for used in range(len(ways))]
    calls = 3000  # what a table costs in Python, however small it is
    plans = sum(sum(ways[: used + 1]) * (3 ** (sites - used) + calls) for used in range(1, len(ways)))
    return int(len(kinds) * (plans + 2**sites * sites**2))


def best_plan(problem: Problem, stopped: Callable[[], bool]) -> Plan | None:
    sites, kinds, fleet = problem.sites, problem.kinds, problem.fleet
    plans, singles = Shelf(stopped), {}
    for index, kind in enumerate(kinds):
        if kind.most:
            vehicle, paths = _vehicle(problem, kind), Shelf(stopped)
            paths.add(sites << sites, _extend, vehicle)
            singles[index] = plans.add(1 << sites, _close, vehicle, paths.fronts, index)

    @cache
    def table(used: int, left: tuple[int, ...]) -> int:
        """The plans for each set, once `used` vehicles have gone and so many of each kind are left."""
        choices = []
        for index, single in singles.items():
            if left[index]:
                # More of one kind than the whole plan has room for are all the same.
                after = (min(count - (at == index), fleet - used - 1) for at, count in enumerate(left))
                choices.append((single, table(used + 1, tuple(after))))
        given = (np.array(choices, np.int64).reshape(-1, 2), used, problem.objective == "minmax")
        return plans.add(1 << (sites - used), _join, *given, problem.cost_limit)

    whole = table(0, tuple(min(kind.most, fleet) for kind in kinds)) + (1 << sites) - 1
    return _read_back(problem, plans.fronts, whole)


def _vehicle(problem: Problem, kind: Kind) -> _Vehicle:
    instance, objective = problem.instance, problem.objective
    places = [*instance.site_numbers, kind.depot]
    legs = np.ascontiguousarray(instance.times[np.ix_(places, places)])
    if problem.open_routes:
        legs[:, -1] = 0
    latest = tolerated(np.append(instance.latest[places[:-1]], kind.end))
    return _Vehicle(
        servable(problem, kind),
        legs,
        instance.service[places],
        instance.earliest[places],
        latest,
        np.append(instance.weights[places[:-1]], problem.count_return) * (objective == "minsum"),
        float(kind.fixed_cost),
        float(kind.unit_cost),
        problem.cost_limit,
        valued=float(objective == "cost"),
        budgeted=float(problem.max_cost < math.inf),
        timed=float(objective != "cost" or np.isfinite(latest).any()),
        is_minmax=objective == "minmax",
        count_return=problem.count_return,
    )


@hot
def _extend(paths: Fronts, table: int, first: int, end: int, vehicle: _Vehicle) -> None:
    """Front S * n + j has the paths from the depot through the set S that end at j."""
    starts, amounts, links = paths
    depot = len(vehicle.legs) - 1
    for front in range(first, end):
        starts[front + 1] = starts[front]
        sites, there = front // depot, front % depot
        if not (sites >> there & 1 and vehicle.servable[sites]):
            continue
        before = sites ^ (1 << there)
        for here in range(depot if before == 0 else 0, depot + 1 if before == 0 else depot):
            leg = vehicle.legs[here, there]
            if leg == np.inf:
                continue
            origin = before * depot + here
            for label in range(starts[origin] if before else 0, starts[origin + 1] if before else 1):
                if before:
                    value, cost, time = amounts[label, 0], amounts[label, 1], amounts[label, 2]
                    trail = links[label, 0]
                else:
                    value, cost = vehicle.fixed_cost * vehicle.valued, vehicle.fixed_cost * vehicle.budgeted
                    time, trail = vehicle.earliest[depot], 0
                time = max(time + (vehicle.service[here] + leg), vehicle.earliest[there])
                cost += vehicle.unit_cost * leg * vehicle.budgeted
                value += vehicle.unit_cost * leg * vehicle.valued + vehicle.weights[there] * time
                if time <= vehicle.latest[there] and cost <= vehicle.budget:
                    keep(paths, front, value, cost, time * vehicle.timed, trail << 4 | there, sites)


@hot
def _close(
    plans: Fronts, table: int, first: int, end: int, vehicle: _Vehicle, paths: Fronts, kind: int
) -> None:
    """Front S has the whole routes through the set S."""
    starts, amounts, links = paths
    depot = len(vehicle.legs) - 1
    for sites in range(first, end):
        plans.starts[table + sites + 1] = plans.starts[table + sites]
        for last in range(depot):
            leg, origin = vehicle.legs[last, depot], sites * depot + last
            if leg == np.inf:
                continue
            for label in range(starts[origin], starts[origin + 1]):
                value, cost, time = amounts[label, 0], amounts[label, 1], amounts[label, 2]
                back = time + (vehicle.service[last] + leg)
                cost += vehicle.unit_cost * leg * vehicle.budgeted
                value += vehicle.unit_cost * leg * vehicle.valued + vehicle.weights[depot] * back
                if vehicle.is_minmax:
                    value = back if vehicle.count_return else time
                if back <= vehicle.latest[depot] and cost <= vehicle.budget:
                    keep(plans, table + sites, value, cost, 0.0, links[label, 0], kind << MAX_SITES | sites)


@hot
def _join(
    plans: Fronts, table: int, first: int, end: int, choices: Ints, used: int, is_minmax: bool, budget: float
) -> None:
    """The plans for each set: a route through its lowest site, and a plan for the rest.

    Each route takes the lowest site that is left, so after `used` routes the first `used` sites are gone,
    and the set S is at front S >> used. Each of `choices` is a kind's routes, and the table that follows it.
    """
    starts, amounts = plans.starts, plans.amounts
    for at in range(first, end):
        front, sites = table + at, at << used
        starts[front + 1] = starts[front]
        if sites == 0:
            keep(plans, front, 0.0, 0.0, 0.0, sites - 1, sites - 1)
        elif used > 0 or sites & (sites + 1) == 0:  # of the first table, only all sites together are read
            lowest = sites & -sites
            for choice in range(len(choices)):
                own = sites
                while own:
                    mine, theirs = (
                        choices[choice, 0] + own,
                        choices[choice, 1] + ((sites ^ own) >> (used + 1)),
                    )
                    for route in range(starts[mine], starts[mine + 1] if own & lowest else 0):
                        for rest in range(starts[theirs], starts[theirs + 1]):
                            one, other = amounts[route, 0], amounts[rest, 0]
                            value = max(one, other) if is_minmax else one + other
                            cost = amounts[route, 1] + amounts[rest, 1]
                            if cost <= budget:
                                keep(plans, front, value, cost, 0.0, route, rest)
                    own = (own - 1) & sites


def _read_back(problem: Problem, plans: Fronts, front: int) -> Plan | None:
    starts, amounts, links = plans
    label = min(range(starts[front], starts[front + 1]), key=lambda at: amounts[at, 0], default=None)
    if label is None:
        return None
    plan, numbers = Plan(float(amounts[label, 0]), [], []), problem.instance.site_numbers.tolist()
    while links[label, 0] >= 0:
        route, label = links[label]
        trail, tag = links[route].tolist()
        kind, sites = divmod(tag, 1 << MAX_SITES)
        plan.routes.append([numbers[trail >> 4 * back & 15] for back in reversed(range(sites.bit_count()))])
        plan.types.append(kind)
    return plan
