"""Thinned problems for minmax: the latest arrival is often decided by far fewer sites than there are.

Leave sites out of any plan, and let each leg take the shortest way through those left out. No route gets
longer or fuller, so the thinned problem's optimum is a lower bound, with or without the triangle inequality.
"""

from collections.abc import Sequence

import numpy as np

from reliefcore import paths
from reliefcore.arrays import Routes
from reliefcore.instance import Instance
from reliefcore.limits import MAX_NUMBER
from reliefcore.problem import Problem


def thinned(problem: Problem, places: Sequence[int]) -> Problem:
    """The minmax problem on these places, the depot first. Its legs hold the service and any return."""
    legs = paths.among(problem.legs, places).clip(max=MAX_NUMBER)  # a time plus a service may pass it
    instance = Instance.from_matrix(legs, problem.instance.demands[list(places)])
    return Problem(
        instance, "minmax", problem.vehicles, problem.capacity, problem.max_stops, count_return=True
    )


def hardest_to_add(problem: Problem, routes: Routes, count: int) -> list[int]:
    """The `count` sites that do a plan for other sites most harm, each given those before it.

    A site's harm is the length of the shortest route that could take it. Loads are ignored.
    """
    legs, added = problem.legs, []
    tours = [[0, *route, 0] for route in routes] + [[0, 0] for _ in range(problem.fleet - len(routes))]
    waiting = np.setdiff1d(np.arange(len(legs)), np.concatenate(tours))
    for _ in range(min(count, len(waiting))):
        gaps = [(tour, position) for tour in tours for position in range(1, len(tour))]
        tails, heads = np.array([tour[position - 1 : position + 1] for tour, position in gaps]).T
        lengths = np.repeat([legs[tour[:-1], tour[1:]].sum() for tour in tours], [len(t) - 1 for t in tours])
        longer = legs[tails][:, waiting] + legs[:, heads][waiting].T + (lengths - legs[tails, heads])[:, None]
        hardest = int(longer.min(axis=0).argmax())
        tour, position = gaps[longer[:, hardest].argmin()]
        added.append(int(waiting[hardest]))
        tour.insert(position, added[-1])
        waiting = np.delete(waiting, hardest)
    return added
