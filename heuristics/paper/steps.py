"""What the paper's heuristics share: their hooks, the check of their input, and the loop of insertion."""

from collections.abc import Callable
from typing import NamedTuple, TypeAlias

import numpy as np

from heuristics.packing import complete
from heuristics.plans import Data, Plan, data_of, insert, measure, missing_sites, plan_of, routes_of
from reliefcore import measures
from reliefcore.arrays import Ints, Routes, RoutesLike
from reliefcore.compiled import hot
from reliefcore.errors import InputError
from reliefcore.obstacles import obstacle
from reliefcore.problem import Problem

#: Called with the routes after each step, to show a heuristic at work.
Watch: TypeAlias = Callable[[Routes], object] | None

#: Asked between steps. Once it says yes, the heuristic hands in a plan as soon as it can.
Stopped: TypeAlias = Callable[[], bool]


def never() -> bool:
    return False


class Insertion(NamedTuple):
    """The paper's j*, r* and i*. Site 0 says that no site fits anywhere."""

    site: int
    route: int
    position: int


def with_objective(problem: Problem, objective: str) -> Problem:
    if problem.objective == objective:
        return problem
    limits = (problem.vehicles, problem.capacity, problem.max_stops, problem.count_return)
    return Problem(problem.instance, objective, *limits)


def load_plan(problem: Problem, routes: RoutesLike) -> tuple[Data, Plan]:
    """A feasible plan in compiled form. Kernels do not check indices, so nothing else may reach them."""
    used = [list(route) for route in routes if len(route)]
    if not measures.is_feasible(problem, used):
        raise InputError("the routes to improve are not a feasible plan; check() says why")
    data = data_of(problem)
    return data, plan_of(data, problem.fleet, used)


def seed_routes(problem: Problem, seeds: list[int]) -> Routes:
    sites = range(1, problem.sites + 1)
    if len(seeds) > problem.fleet or len(set(seeds)) < len(seeds) or any(seed not in sites for seed in seeds):
        raise InputError(
            f"seeds must be up to {problem.fleet} different sites of 1..{sites[-1]}, got {seeds}"
        )
    return [[seed] for seed in seeds]


def insert_all(
    problem: Problem,
    begun: Routes,
    choose: Callable[[Data, Plan, Ints], Insertion],
    watch: Watch,
    stopped: Stopped,
) -> Routes | None:
    """Add sites to the routes `begun` as `choose` says. Returns None if no feasible plan was found.

    The paper does not say what to do when no route has room for the sites that are left. We put them in
    all the same, and repair the loads.
    """
    if obstacle(problem):
        return None
    data = data_of(problem)
    plan = plan_of(data, problem.fleet, begun)
    unassigned = missing_sites(plan)
    while len(unassigned) and not stopped():
        step = choose(data, plan, unassigned)
        if step.site == 0:
            break
        insert_and_measure(data, plan, step)
        unassigned = np.delete(unassigned, unassigned.searchsorted(step.site))
        if watch:
            watch(routes_of(plan))
    if not complete(data, plan, stopped):
        return None
    if watch and len(unassigned):
        watch(routes_of(plan))
    return routes_of(plan)


@hot
def insert_and_measure(data: Data, plan: Plan, step: Insertion) -> None:
    insert(data, plan, step.site, step.route, step.position, 0.0)
    measure(data, plan, step.route)
