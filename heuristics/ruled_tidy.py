"""Tidying under the rules of the road, where no exchange can be priced by subtraction."""

import math
from dataclasses import replace

import numpy as np

from heuristics.search import run_search, work_per_iteration
from reliefcore import measures
from reliefcore.arrays import Routes
from reliefcore.problem import Problem
from reliefcore.run import Run
from reliefcore.vehicles import Kind

#: The most work that goes into the shorter routes of a minmax plan.
_WORK = 0.03


def tidy_ruled(problem: Problem, routes: Routes) -> Routes:
    """Bring arrivals forward. Each step keeps the value, and the caller checks that the whole did."""
    types = measures.best_types(problem, routes) or [0] * len(routes)
    if problem.objective == "minmax":
        return _earliest_within(problem, routes, types)
    if problem.objective == "cost":
        kinds = measures.kinds_of(problem, routes, types)
        return [_better_way_round(problem, *driven) for driven in zip(routes, kinds, strict=True)]
    return routes


def _earliest_within(problem: Problem, routes: Routes, types: list[int]) -> Routes:
    """Search for minsum, with the plan's latest arrival as a deadline for all."""
    instance = problem.instance
    counted = np.arange(instance.places) if problem.count_return else instance.site_numbers
    latest, last = instance.latest.copy(), measures.value(problem, routes, types=types)
    latest[counted] = np.clip(last, instance.earliest[counted], latest[counted])
    run = Run(
        replace(problem, instance=replace(instance, latest=latest), objective="minsum", count_return=False)
    )
    if not run.offer(routes, types):
        return routes
    run_search(run, iterations=min(200 + problem.sites**2, 1 + int(_WORK / work_per_iteration(problem))))
    return run.routes


def _better_way_round(problem: Problem, route: list[int], kind: Kind) -> list[int]:
    def driven(way: list[int]) -> tuple[float, float]:
        arrivals = measures.route_arrivals(problem.instance, way, kind.depot)[:-1]
        travel = math.fsum(measures.route_travel(problem, way, kind.depot))
        return travel, float(problem.instance.weights[way] @ arrivals)

    backwards = route[::-1]
    return min(route, backwards, key=driven) if measures.route_fits(problem, backwards, kind) else route
