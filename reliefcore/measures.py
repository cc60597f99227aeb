"""The measures of a plan: its three objective values and how unequal its arrivals are."""

import math
from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from reliefcore.arrays import Floats, RoutesLike
from reliefcore.instance import Instance
from reliefcore.problem import Problem


def route_arrivals(instance: Instance, route: Sequence[int]) -> Floats:
    """The arrival at each site of the route in turn, and lastly back at the depot."""
    origins = [0, *route]
    return np.cumsum(instance.service[origins] + instance.times[origins, [*route, 0]])


def arrivals(instance: Instance, routes: RoutesLike) -> Floats:
    """The arrival at each place. The depot's entry is 0."""
    times = np.zeros(instance.sites + 1)
    for route in routes:
        times[list(route)] = route_arrivals(instance, route)[:-1]
    return times


def value(problem: Problem, routes: RoutesLike, objective: str | None = None) -> float:
    """The plan's value under the problem's objective, or under another."""
    instance, objective = problem.instance, objective or problem.objective
    if objective == "cost":
        return math.fsum(instance.times[leg] for route in routes for leg in pairwise([0, *route, 0]))
    counted = slice(None) if problem.count_return else slice(-1)
    times = np.concatenate([route_arrivals(instance, route)[counted] for route in routes])
    if objective == "minmax":
        return float(times.max())
    weights = np.concatenate([np.append(instance.weights[list(route)], 1)[counted] for route in routes])
    return math.fsum(times * weights)


def upper_semideviation(times: Floats) -> float:
    """The mean lateness beyond the mean arrival (section 7.3 of the paper)."""
    return float(np.maximum(times - times.mean(), 0).mean())


def gini(times: Floats) -> float:
    """Half the mean difference between two arrivals, as a share of the mean arrival."""
    total, count = float(times.sum()), len(times)
    ranks = 2 * np.arange(count) - count + 1
    return max(0.0, float(ranks @ np.sort(times)) / (count * total)) if total > 0 else 0.0


def metrics(problem: Problem, routes: RoutesLike) -> dict[str, float]:
    """Every measure. The two of inequality count each site once, whatever its weight, and no return."""
    times = arrivals(problem.instance, routes)[1:]
    return {
        "cost": value(problem, routes, "cost"),
        "minsum": value(problem, routes, "minsum"),
        "minmax": value(problem, routes, "minmax"),
        "upper_semideviation": upper_semideviation(times),
        "gini": gini(times),
    }


def is_feasible(problem: Problem, routes: RoutesLike) -> bool:
    """Whether the routes are a plan for the problem. `verify.checker` says why not, independently."""
    return (
        len(routes) <= problem.vehicles
        and sorted(site for route in routes for site in route) == list(range(1, problem.sites + 1))
        and all(0 < len(route) <= problem.stop_limit for route in routes)
        and all(math.fsum(problem.instance.demands[list(route)]) <= problem.load_limit for route in routes)
    )
