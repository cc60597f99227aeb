"""A problem as the route master sees it: what a route costs and what limits it.

One description serves all three objectives. A route's value is the sum over its arcs of
`toll + pace * (weight still to be served)`: cost and minmax have only tolls, and minsum only pace.
The master minimises that value for cost and minsum. For minmax it counts routes within a limit on it.
"""

import math
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from mipmodels.separation.capacity import vehicles_needed
from reliefcore import paths
from reliefcore.arrays import Flags, Floats, Routes, RoutesLike
from reliefcore.compiled import kernel
from reliefcore.problem import Problem
from reliefcore.run import ROUND_OFF

#: Routes as the rows of one array, each ended by at least one 0. An ng-route may visit a site twice.
Walks: TypeAlias = NDArray[np.int16]


@dataclass(frozen=True)
class Network:
    toll: Floats
    pace: Floats
    #: What an arc costs in the master, besides its pace.
    fare: Floats
    #: Zero unless the objective is minsum. The depot's entry is the weight of the return.
    weights: Floats
    #: Zero unless the capacity binds.
    demands: Floats
    load_limit: float
    #: Infinite unless the objective is minmax.
    length_limit: float
    #: The least sum of legs from the depot to each place, and back.
    outward: Floats
    homeward: Floats
    min_stops: int
    max_stops: int
    min_routes: int
    max_routes: int

    @property
    def places(self) -> int:
        return len(self.toll)

    @property
    def counts_routes(self) -> bool:
        return math.isfinite(self.length_limit)

    @property
    def layered(self) -> bool:
        """Whether all routes have one number of stops, so that an arc can be dropped position by position."""
        return self.min_stops == self.max_stops

    @property
    def legs(self) -> Floats:
        return self.toll + self.pace

    def costs(self, walks: Walks) -> Floats:
        return sum_arcs(walks, self.fare, self.pace, self.weights)

    def allows(self, walks: Walks) -> Flags:
        stops = np.count_nonzero(walks, axis=1)
        return (
            (stops >= self.min_stops)
            & (stops <= self.max_stops)
            & (self.demands[walks].sum(axis=1) <= self.load_limit)
            & (sum_arcs(walks, self.toll, self.pace, self.weights) <= self.length_limit)
        )


def network_of(problem: Problem, length_limit: float = math.inf) -> Network:
    """`length_limit` is for minmax alone: the latest arrival that a route may have."""
    legs, nothing = problem.legs, np.zeros_like(problem.legs)
    toll, pace = (nothing, legs) if problem.objective == "minsum" else (legs, nothing)
    fare, weights = toll, np.zeros(len(legs))
    if problem.objective == "minmax":
        fare = nothing.copy()
        fare[0, 1:] = 1
    if problem.objective == "minsum":
        weights = np.array([problem.count_return, *problem.instance.weights[1:]], dtype=float)
    demands = problem.instance.demands * problem.capacitated
    load_limit = problem.load_limit if problem.capacitated else math.inf
    length_limit *= 1 if problem.integral else 1 + ROUND_OFF
    shortest_entries = np.where(np.eye(len(legs), dtype=bool), np.inf, legs).min(axis=0)
    max_stops = min(problem.stop_limit, _most_within(demands, load_limit))
    max_stops = min(max_stops, _most_within(shortest_entries, length_limit))
    min_routes = max(vehicles_needed(demands.sum(), load_limit), math.ceil(problem.sites / max_stops))
    return Network(
        *(toll, pace, fare, weights, demands, load_limit, length_limit),
        outward=paths.from_depot(legs),
        homeward=paths.to_depot(legs),
        min_stops=max(1, problem.sites - (problem.fleet - 1) * max_stops),
        max_stops=max_stops,
        min_routes=min_routes,
        max_routes=problem.fleet,
    )


def _most_within(amounts: Floats, limit: float) -> int:
    """How many sites' amounts can fit the limit together; at least 1."""
    return max(1, int((np.cumsum(np.sort(amounts[1:])) <= limit * (1 + ROUND_OFF)).sum()))


def as_walks(routes: RoutesLike) -> Walks:
    walks = np.zeros((len(routes), max(map(len, routes), default=0) + 1), np.int16)
    for walk, route in zip(walks, routes, strict=True):
        walk[: len(route)] = route
    return walks


def as_routes(walks: Walks) -> Routes:
    return [walk[walk > 0].tolist() for walk in walks]


def stack(top: Walks, bottom: Walks) -> Walks:
    walks = np.zeros((len(top) + len(bottom), max(top.shape[1], bottom.shape[1])), np.int16)
    walks[: len(top), : top.shape[1]] = top
    walks[len(top) :, : bottom.shape[1]] = bottom
    return walks


def arc_flows(walks: Walks, shares: Floats, places: int) -> Floats:
    """How much of each arc the walks use, when each is taken in its share."""
    tails = np.roll(walks, 1, axis=1).astype(np.int64)
    flows = np.bincount((tails * places + walks).ravel(), np.repeat(shares, walks.shape[1]), places**2)
    flows[0] = 0
    return flows.reshape(places, places).astype(float)


@kernel
def sum_arcs(walks: Walks, price: Floats, pace: Floats, weights: Floats) -> Floats:
    """For each walk, the prices of its arcs plus its weighted arrivals."""
    totals = np.zeros(len(walks))
    for row in range(len(walks)):
        here, clock = 0, 0.0
        for there in walks[row]:
            clock += pace[here, there]
            totals[row] += price[here, there] + clock * weights[there]
            here = there
            if here == 0:
                break
    return totals
