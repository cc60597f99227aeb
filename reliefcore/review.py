"""The account of a file, held against the problem that is posed on it and against a plan."""

import math
from itertools import pairwise

from reliefcore.account import Condition
from reliefcore.arrays import RoutesLike
from reliefcore.measures import Types, kinds_of
from reliefcore.problem import Problem


def problem_warnings(problem: Problem) -> list[str]:
    """The file's own warnings, and those of its doubts that matter to this problem."""
    instance = problem.instance
    doubts = () if instance.account is None else instance.account.doubts
    return [*instance.warnings, *(text for condition, text in doubts if _holds(condition, problem))]


def plan_warnings(problem: Problem, routes: RoutesLike, types: Types = None) -> list[str]:
    """What the file's account has to say about a plan. The routes may break any rule."""
    instance, warnings = problem.instance, []
    if instance.account is None:
        return []
    if instance.account.no_road is not None and (
        closed := _closed_legs(problem, routes, types, instance.account.no_road)
    ):
        origin, destination = (repr(instance.names[place][:40]) for place in closed[0])
        warnings.append(
            f"the plan drives {len(closed)} leg(s) whose length seems to stand for no road, "
            f"such as {instance.times[closed[0]]:.15g} from {origin} to {destination}; "
            "Inf in its place closes a leg"
        )
    used = sum(1 for route in routes if len(route))
    if instance.account.fleet_from_name and used > problem.vehicles == instance.vehicles:
        warnings.append(
            f"the fleet of {problem.vehicles} is only the -k{problem.vehicles} in the file's name. In set X "
            f"that is the least number of vehicles, not a limit; --vehicles {used} admits this plan's routes"
        )
    return warnings


def _holds(condition: Condition, problem: Problem) -> bool:
    instance, limited = problem.instance, any(kind.capacity < math.inf for kind in problem.kinds)
    return {
        "no demands": limited and bool((instance.demands[instance.site_numbers] == 1).all()),
        "idle capacity": limited and not problem.capacitated,
        "capacity": limited,
        "weights": problem.objective == "minsum"
        and bool((instance.weights[instance.site_numbers] != 1).any()),
        "returns": not problem.open_routes,
    }[condition]


def _closed_legs(problem: Problem, routes: RoutesLike, types: Types, no_road: float) -> list[tuple[int, int]]:
    """The way home counts under every objective, since the vehicle still has to drive it."""
    places = range(problem.instance.places)
    legs: list[tuple[int, int]] = []
    if not all(site in places for route in routes for site in route):
        return []
    for route, kind in zip(routes, kinds_of(problem, routes, types), strict=True):
        home = [] if problem.open_routes or not len(route) else [kind.depot]
        legs += pairwise([kind.depot, *route, *home])
    least = no_road - 1  # rounding may have shortened it
    return [(i, j) for i, j in legs if least < problem.instance.times[i, j] < math.inf]
