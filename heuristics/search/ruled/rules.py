"""A problem with rules, in the form that the kernels read.

Places are renumbered: depot 0, the sites from 1 to n, and then the other depots. So the moves of the plain
search, which know nothing of depots, work as they are.
"""

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from heuristics.neighbours import nearest_sites
from heuristics.plans import Data, record
from reliefcore.arrays import Ints
from reliefcore.problem import Problem
from reliefcore.vehicles import tolerated

PLACE = record("", "service earliest latest")
KIND = record("most stop_limit depot", "load_limit start end fixed_cost unit_cost")

#: Numba compiles a function once more for each literal argument. It does not take these for literals.
ONE: Any = np.int64(1)
NO: Any = np.bool_(False)

#: In the distance between two sites, what a unit of unavoidable waiting counts for beside one of lateness.
_PER_WAITING = 0.2


class Rules(NamedTuple):
    #: Its `legs` are travel alone. Under the cost objective all its `weights` are 0.
    data: Data
    places: NDArray[Any]
    kinds: NDArray[Any]
    #: A missing leg is given this length, which is more than any two real legs together.
    no_road: float
    #: Infinite under the cost objective, whose search lowers the cost anyway.
    cost_limit: float
    is_cost: bool
    counts_return: bool
    #: Whether the clock matters, to the objective or to a limit.
    is_timed: bool


def place_order(problem: Problem) -> Ints:
    """The problem's number for each place of the search."""
    instance = problem.instance
    return np.array([0, *instance.site_numbers, *(depot for depot in instance.depots if depot)])


def rules_of(problem: Problem) -> Rules:
    instance, order, objective = problem.instance, place_order(problem), problem.objective
    legs = problem.travel[np.ix_(order, order)]
    no_road = math.inf
    if instance.has_missing_legs:
        no_road = 2.01 * float(legs.max(where=np.isfinite(legs), initial=0)) or 1.0
        np.minimum(legs, no_road, out=legs)
    weights = instance.weights[order] * (objective == "minsum")
    weights[0] = objective == "minmax" or (objective == "minsum" and problem.count_return)
    demands, is_minmax = instance.demands[order], objective == "minmax"
    data = Data(legs, weights, demands, float(problem.load_limit), problem.stop_limit, is_minmax)

    places = np.zeros(len(order), PLACE)
    places["service"], places["earliest"] = instance.service[order], instance.earliest[order]
    places["latest"] = tolerated(instance.latest[order])
    kinds = np.zeros(len(problem.kinds), KIND)
    for field in KIND.names or ():
        kinds[field] = [getattr(kind, field) for kind in problem.kinds]
    kinds["depot"], kinds["end"] = np.argsort(order)[kinds["depot"]], tolerated(kinds["end"])

    is_cost = objective == "cost"
    is_timed = not is_cost or instance.has_windows or bool(np.isfinite(kinds["end"]).any())
    cost_limit = math.inf if is_cost else problem.cost_limit
    return Rules(data, places, kinds, no_road, cost_limit, is_cost, problem.count_return, is_timed)


def near_sites(rules: Rules, sites: int, count: int) -> NDArray[np.uint16]:
    """Two sites are near if one can well follow the other, in space and in time."""
    legs, places = rules.data.legs[: sites + 1, : sites + 1], rules.places[: sites + 1]
    apart = legs.copy()
    if places["earliest"][1:].any():
        for site, place in enumerate(places):
            steps = place.service + legs[site]
            apart[site] += np.maximum(0, place.earliest + steps - places["latest"])
            apart[site] += _PER_WAITING * np.maximum(0, places["earliest"] - steps - place.latest)
    return nearest_sites(rules.data._replace(legs=np.minimum(apart, apart.T)), count)
