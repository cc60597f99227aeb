"""Between a plan and the values of a model's first columns."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from mipmodels.driver.linear import LinearModel
from reliefcore import measures
from reliefcore.arrays import Floats, Routes, RoutesLike
from reliefcore.problem import Problem


def encode(problem: Problem, model: LinearModel, routes: RoutesLike, types: measures.Types) -> Floats | None:
    """The values of the model's choices, or None if it lacks one that the plan needs."""
    if types is None and (types := measures.best_types(problem, routes)) is None:
        return None
    x, starts = np.zeros((model.places, model.places)), np.zeros((model.places, len(problem.kinds)))
    for route, index in zip(routes, types, strict=True):
        depot, starts[route[0], index] = problem.kinds[index].depot, 1
        for arc in pairwise([depot, *route, depot]):
            x[arc] = 1
    arcs, departures = x[tuple(model.arcs.T)], starts[tuple(model.departures.T)]
    if arcs.sum() < x.sum() or (len(departures) and departures.sum() < len(routes)):
        return None
    return np.append(arcs, departures)


def plan_in(problem: Problem, model: LinearModel, values: Floats) -> tuple[Routes, list[int] | None]:
    """A solution's routes and their types. If the model chooses none, the best assignment will do."""
    routes = decode(model.arc_values(values), problem.instance.depots)
    if not len(model.departures):
        return routes, None
    starts = np.zeros((model.places, len(problem.kinds)))
    starts[tuple(model.departures.T)] = values[len(model.arcs) : model.choices]
    return routes, [int(starts[route[0]].argmax()) for route in routes]


def decode(x: Floats, depots: Sequence[int] = (0,)) -> Routes:
    """The routes from the depots. Sites on a loop of their own are missing, so a Run refuses such routes."""
    driven = x > 0.5  # a solver's 1 is not exactly 1
    following = driven.argmax(axis=1)
    routes = []
    for site in np.nonzero(driven[list(depots)])[1]:
        route: list[int] = []
        while site not in depots and len(route) < len(x):
            route.append(int(site))
            site = following[site]
        routes.append(route)
    return [route for route in routes if route]
