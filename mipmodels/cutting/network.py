"""A problem as a choice of edges, each with a cost, such that every place has the right degree.

An edge joins two *ports*, and each port has one degree row. With one-way times a place has two ports, one
to leave by and one to enter by. Where the direction makes no difference it has one, of degree 2, which
halves the columns and spares the search from finding every route twice.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from mipmodels.separation.borders import vehicles_needed
from reliefcore.arrays import Flags, Floats, Ints, Routes
from reliefcore.problem import Problem

_NEIGHBOURS = 5


class Edges(NamedTuple):
    tail: Ints  # a port
    head: Ints
    cost: Floats
    most: Floats  # 1, or 2 where a route to one site uses the edge both ways

    def take(self, which: Ints | Flags | slice) -> "Edges":
        return Edges(self.tail[which], self.head[which], self.cost[which], self.most[which])


@dataclass(frozen=True)
class Network:
    problem: Problem
    place: Ints  # of each port
    least_degree: Floats
    most_degree: Floats
    #: A plan's value is the cost of its edges plus the sum of these.
    constants: Floats

    @property
    def exact(self) -> Flags:
        """The ports whose degree row is an equation: all but those of a depot whose fleet may vary."""
        return self.least_degree == self.most_degree

    def flow(self, edges: Edges, x: Floats) -> Floats:
        """The symmetric matrix of how much is driven between each two places, in either direction."""
        flow = np.zeros((self.problem.sites + 1,) * 2)
        np.add.at(flow, (self.place[edges.tail], self.place[edges.head]), x)
        return flow + flow.T


def build_network(problem: Problem) -> tuple[Network, Edges]:
    places = problem.sites + 1
    everywhere = np.arange(places)
    costs, constants = _costs(problem)
    symmetric = np.array_equal(costs, costs.T)
    if symmetric or (problem.fleet == 1 and np.array_equal(costs[1:, 1:], costs[1:, 1:].T)):
        tail, head = np.triu_indices(places, 1)
        place = everywhere
        if not symmetric:  # a path: only its two ends have a direction, so the depot alone gets two ports
            place = np.append(everywhere, 0)
            tail, head = np.append(tail, everywhere[1:]), np.append(head, np.full(problem.sites, places))
    else:
        tail, head = np.divmod(np.flatnonzero(everywhere[:, None] != everywhere), places)
        place, head = np.tile(everywhere, 2), head + places
    degree = 2.0 / np.bincount(place)[place]
    fewest = min(problem.fleet, vehicles_needed(problem, everywhere[None] > 0)[0])
    least, most = (np.where(place == 0, count * degree, degree) for count in (fewest, problem.fleet))
    there_and_back = symmetric and (problem.fleet > 1 or places == 2)
    edges = Edges(tail, head, costs[place[tail], place[head]], 1.0 + there_and_back * (tail == 0))
    return Network(problem, place, least, most, constants), edges


def _costs(problem: Problem) -> tuple[Floats, Floats]:
    """The cost of each leg, and the constants to add.

    Service times would make two-way legs differ. Every service is paid once, whatever the order, so they
    are taken out; but the last is not paid unless the return counts, and the way home refunds it.
    """
    if problem.objective == "cost":
        return problem.legs, np.zeros(0)
    costs, service = problem.instance.times.copy(), problem.instance.service
    if not problem.count_return:
        costs[1:, 0] = -service[1:]
    return costs, service[service > 0]


def likely_edges(network: Network, edges: Edges, routes: Routes) -> Ints:
    """The positions of the edges to begin with: the cheapest at each port, and those of a plan or tour."""
    place, places = network.place, network.problem.sites + 1
    costs = np.full((len(place), len(place)), np.inf)
    costs[edges.tail, edges.head] = costs[edges.head, edges.tail] = edges.cost
    near = np.zeros(costs.shape, dtype=bool)
    np.put_along_axis(near, np.argsort(costs, axis=1)[:, :_NEIGHBOURS], True, axis=1)
    driven = np.zeros((places, places), dtype=bool)
    for route in routes or [list(range(1, places))]:
        driven[[0, *route], [*route, 0]] = True
    wanted = near | driven[np.ix_(place, place)]
    return np.flatnonzero((wanted | wanted.T)[edges.tail, edges.head])
