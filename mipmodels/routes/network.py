"""A problem as the route master sees it: what a route costs and what limits it.

One description serves all three objectives. A route's value is the sum over its arcs of
`toll + pace * (weight still to be served)`: cost and minmax have only tolls, and minsum only pace.
The master minimises that value. For minmax each route has a time limit, and the master may count the routes
instead.
"""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from mipmodels.separation.capacity import vehicles_needed
from reliefcore import paths
from reliefcore.arrays import Flags, Floats, Routes, RoutesLike
from reliefcore.compiled import kernel
from reliefcore.problem import Problem
from reliefcore.run import ROUND_OFF, SUM_SLACK

#: Routes as the rows of one array, each ended by at least one 0. An ng-route may visit a site twice.
Walks: TypeAlias = NDArray[np.int16]

_LONG_ROUTE = 12


@dataclass(frozen=True)
class Network:
    problem: Problem
    toll: Floats
    pace: Floats
    #: What an arc costs in the master, besides its pace.
    fare: Floats
    #: Zero unless the objective is minsum. The depot's entry is the weight of the return.
    weights: Floats
    #: Zero unless the capacity binds.
    demands: Floats
    load_limit: float
    arcs: Flags
    #: What an arc adds to a route's clock. It is zero unless there is a time limit.
    elapsed: Floats
    time_limit: float
    #: The least time from the depot to each place, and back.
    outward: Floats
    homeward: Floats
    #: The most stops on a route, and on an ng-route. They are equal if the problem itself limits the stops.
    max_stops: int
    longest_walk: int
    min_routes: int
    max_routes: int
    #: Whether the master minimises the number of routes, and not their value.
    counts_routes: bool

    @property
    def places(self) -> int:
        return len(self.toll)

    @property
    def stops_are_scarce(self) -> bool:
        return self.max_stops == self.longest_walk and self.max_stops * self.max_routes < 1.5 * self.places

    @property
    def has_long_routes(self) -> bool:
        return has_long_routes(
            self.places - 1, max(self.min_routes, self.max_routes * (not self.demands.any()))
        )

    @property
    def legs(self) -> Floats:
        return self.toll + self.pace

    @cached_property
    def reversible(self) -> bool:
        """Whether each route is as good backwards as forwards."""
        return not self.weights.any() and all((m == m.T).all() for m in (self.toll, self.elapsed, self.arcs))

    def costs(self, walks: Walks) -> Floats:
        return sum_arcs(walks, self.fare, self.pace, self.weights)

    def allows(self, walks: Walks) -> Flags:
        return (
            (np.count_nonzero(walks, axis=1) <= self.longest_walk)
            & (self.demands[walks].sum(axis=1) <= self.load_limit)
            & (sum_arcs(walks, self.elapsed, self.pace, 0 * self.weights) <= self.time_limit)
        )

    def surely_fit(self, walks: Walks) -> Flags:
        """`load_limit` errs towards allowing. Where that matters, this adds a load as the checker does."""
        fit, limit = np.ones(len(walks), bool), self.problem.load_limit
        if self.demands.any():
            for row in np.flatnonzero(self.demands[walks].sum(axis=1) > limit * (1 - ROUND_OFF / 2)):
                fit[row] = math.fsum(self.demands[walks[row]]) <= limit
        return fit


def has_long_routes(sites: int, routes: int) -> bool:
    return sites >= _LONG_ROUTE * routes


def network_of(problem: Problem, time_limit: float = math.inf, counts_routes: bool = False) -> Network:
    """`time_limit` is for minmax alone: the latest arrival that a route may have."""
    legs, nothing = problem.legs, np.zeros_like(problem.legs)
    toll, pace = (nothing, legs) if problem.objective == "minsum" else (legs, nothing)
    fare, weights = toll, np.zeros(len(legs))
    if counts_routes:
        fare = nothing.copy()
        fare[0, 1:] = 1
    if problem.objective == "minsum":
        weights = np.array([problem.count_return, *problem.instance.weights[1:]], dtype=float)
        pace = pace if weights.any() else nothing  # labels have slopes only where there are weights
    demands = problem.instance.demands * problem.capacitated
    demands[0] = 0
    load_limit = problem.load_limit * (1 + SUM_SLACK) if problem.capacitated else math.inf
    time_limit = time_limit + 0.5 if problem.integral and time_limit < 2**51 else time_limit * (1 + SUM_SLACK)
    elapsed = problem.elapsed if time_limit < math.inf else nothing
    shortest_entries = np.where(problem.arcs, elapsed, np.inf).min(axis=0)
    implied = min(_most_within(demands, load_limit), _most_within(shortest_entries, time_limit))
    max_stops = min(problem.stop_limit, implied)
    return Network(
        *(problem, toll, pace, fare, weights, demands, load_limit, problem.arcs, elapsed, time_limit),
        outward=paths.from_depot(problem.elapsed),
        homeward=paths.to_depot(problem.elapsed),
        max_stops=max_stops,
        longest_walk=max_stops if max_stops < implied else 2 * max_stops,
        min_routes=max(vehicles_needed(demands.sum(), load_limit), math.ceil(problem.sites / max_stops)),
        max_routes=problem.fleet,
        counts_routes=counts_routes,
    )


def _most_within(amounts: Floats, limit: float) -> int:
    """How many sites' amounts can fit the limit together; at least 1."""
    return max(1, int((np.cumsum(np.sort(amounts[1:])) <= limit).sum()))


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
