"""The optimum of a tiny problem from a list of all its plans: too plain to be wrong, and very slow."""

from collections.abc import Iterator
from itertools import product

from reliefcore.arrays import Routes
from reliefcore.errors import InputError
from reliefcore.problem import Problem
from verify.checker import check

#: Eight sites have 394,353 plans.
MAX_SITES = 8


def all_plans(sites: int, vehicles: int) -> Iterator[Routes]:
    """Each way to put sites 1..n in order on at most this many routes, once, whatever the loads."""
    if sites == 0:
        yield []
        return
    for plan in all_plans(sites - 1, vehicles):
        if len(plan) < vehicles:
            yield [*plan, [sites]]
        for index, route in enumerate(plan):
            for position in range(len(route) + 1):
                yield [*plan[:index], [*route[:position], sites, *route[position:]], *plan[index + 1 :]]


def all_typed_plans(problem: Problem) -> Iterator[tuple[Routes, tuple[int, ...]]]:
    """Each plan in place numbers, with each way to give its routes vehicle types, feasible or not."""
    numbers, types = problem.instance.site_numbers.tolist(), range(len(problem.vehicle_types))
    for plan in all_plans(problem.sites, problem.vehicles):
        routes = [[numbers[site - 1] for site in route] for route in plan]
        for assignment in product(types, repeat=len(routes)):
            yield routes, assignment


def optimum(problem: Problem) -> tuple[float, Routes] | None:
    """The least value that the checker gives a feasible plan and that plan, or None if there is none."""
    if problem.sites > MAX_SITES:
        raise InputError(f"listing all plans takes up to {MAX_SITES} sites, got {problem.sites}; use dp")
    checked = ((check(problem, plan, types), plan) for plan, types in all_typed_plans(problem))
    feasible = ((found.value, plan) for found, plan in checked if found.feasible and found.value is not None)
    return min(feasible, default=None)
