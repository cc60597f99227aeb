"""The whole problem as the route master sees it: a network for each kind of vehicle, and what ties them."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from mipmodels.routes.network import Aim, Network, network_of
from mipmodels.routes.walks import Columns, Walks, as_routes, as_walks
from mipmodels.separation.capacity import vehicles_needed
from reliefcore.arrays import Flags, Floats, Routes, RoutesLike
from reliefcore.problem import Problem
from reliefcore.run import ROUND_OFF

_LONG_ROUTE = 12


@dataclass(frozen=True)
class Fleet:
    problem: Problem
    networks: tuple[Network, ...]
    aim: Aim

    @property
    def places(self) -> int:
        return self.networks[0].places

    @property
    def counts_routes(self) -> bool:
        return self.aim is Aim.ROUTES

    @cached_property
    def roomiest(self) -> Network:
        """The network with the largest capacity."""
        return max(self.networks, key=lambda network: network.load_limit)

    @cached_property
    def max_stops(self) -> int:
        return max(network.max_stops for network in self.networks)

    @cached_property
    def longest_walk(self) -> int:
        return max(network.longest_walk for network in self.networks)

    @cached_property
    def min_routes(self) -> int:
        by_load = vehicles_needed(self.roomiest.demands.sum(), self.roomiest.load_limit)
        limits = sorted((each.load_limit for each in self.networks for _ in range(each.most)), reverse=True)
        too_few = int((np.cumsum(limits) < self.roomiest.demands.sum()).sum())
        return max(by_load, too_few + 1, math.ceil((self.places - 1) / self.max_stops))

    @property
    def max_routes(self) -> int:
        return self.problem.fleet

    @cached_property
    def budget(self) -> float:
        """The most that the routes may spend together, where that is a row of the master."""
        is_a_row = self.aim in (Aim.VALUE, Aim.ROUTES) and self.problem.objective != "cost"
        return self.problem.cost_limit * (1 + ROUND_OFF) if is_a_row else math.inf

    @cached_property
    def stops_are_scarce(self) -> bool:
        return self.max_stops == self.longest_walk and self.max_stops * self.max_routes < 1.5 * self.places

    @cached_property
    def legs(self) -> Floats:
        """How far apart the places are, for heuristic choices."""
        return np.asarray(np.minimum.reduce([network.legs for network in self.networks]))

    def has_long_routes(self, plan: RoutesLike) -> bool:
        """The limits tell how many routes there will be. Under rules of the road, a plan tells better."""
        routes = max(self.min_routes, self.max_routes * (not self.roomiest.demands.any()))
        return has_long_routes(self.places - 1, len(plan) if self.problem.rules and plan else routes)

    def each(self, columns: Columns, measure: Callable[[Network, Walks], NDArray[Any]]) -> NDArray[Any]:
        """A measure of each column in its own network."""
        if len(self.networks) == 1:
            return measure(self.networks[0], columns.walks)
        order = columns.networks.argsort(kind="stable")
        parts = [
            measure(each, columns.walks[columns.networks == at]) for at, each in enumerate(self.networks)
        ]
        measures = np.concatenate(parts)
        measures[order] = measures.copy()
        return measures

    def costs(self, columns: Columns) -> Floats:
        return self.each(columns, Network.costs)

    def spending(self, columns: Columns) -> Floats:
        return self.each(columns, Network.spending)

    def allows(self, columns: Columns) -> Flags:
        return self.each(columns, Network.allows)

    def columns_of(self, routes: RoutesLike, types: Sequence[int]) -> Columns:
        sites = self.problem.instance.site_numbers
        numbers = {network.vehicle_type: at for at, network in enumerate(self.networks)}
        walks = as_walks([(1 + np.searchsorted(sites, route)).tolist() for route in routes])
        return Columns.of(walks, [numbers[index] for index in types])

    def plan_of(self, columns: Columns) -> tuple[Routes, list[int]]:
        """The routes, with the problem's own place numbers, and their vehicle types."""
        sites = self.problem.instance.site_numbers.tolist()
        routes = [[sites[site - 1] for site in route] for route in as_routes(columns.walks)]
        return routes, [self.networks[at].vehicle_type for at in columns.networks]


def fleet_of(
    problem: Problem, last_arrival: float = math.inf, aim: Aim = Aim.VALUE, price: float = 0
) -> Fleet:
    types = [index for index, kind in enumerate(problem.kinds) if kind.most]
    networks = [network_of(problem, index, last_arrival, aim, price) for index in types]
    most = max(network.max_stops for network in networks)
    least = problem.sites - (problem.fleet - 1) * most
    # Labels with too few stops cannot stand in for others. For minsum that costs more than the LP gains.
    if 2 * least > most and problem.objective != "minsum":
        networks = [replace(network, min_stops=least) for network in networks]
    return Fleet(problem, tuple(networks), aim)


def has_long_routes(sites: int, routes: int) -> bool:
    return sites >= _LONG_ROUTE * routes
