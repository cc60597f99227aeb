"""The branch-and-bound tree."""

import math

import numpy as np

from mipmodels.routes.goal import Goal, Unresolved
from mipmodels.routes.labeller import Labeller
from mipmodels.routes.network import Network, Walks, as_walks
from mipmodels.routes.node import Node, NodeSolver
from mipmodels.routes.options import Options
from mipmodels.routes.pricing import LabelPricer
from mipmodels.routes.rows import first_rows
from reliefcore.arrays import Floats

#: Past this many open nodes the search goes depth first, which opens few more.
_MOST_OPEN = 2_000


class Tree:
    def __init__(self, network: Network, goal: Goal, options: Options, walks: Walks, duals: Floats) -> None:
        self.network, self.goal, self.options = network, goal, options
        self.pricer = LabelPricer(Labeller(network, goal, options))
        graph, walks = self.pricer.labeller.graph, walks[network.allows(walks)]
        self.open = [Node(-math.inf, 0, first_rows(network), walks, duals, graph)]
        #: The least bound of the nodes that were given up, and why the search may end without a proof.
        self._unresolved = math.inf
        self._reason = "whole numbers this large are too wide for floating point to add exactly"

    @property
    def bound(self) -> float:
        return min([self._unresolved, *(node.bound for node in self.open)])

    def search(self) -> None:
        """Solve nodes until none is open."""
        if self.network.min_routes > self.network.max_routes:
            self.open = []
        self._report()
        while self.open:
            node = self._next()
            children = []
            if node.bound <= self.goal.cutoff:
                self.goal.count("nodes")
                try:
                    children = NodeSolver(node, self.pricer, self.options, self._report).children()
                except Unresolved as reason:
                    self._unresolved = min(self._unresolved, node.bound)
                    self._reason = str(reason)
            self.open = [other for other in self.open if other is not node] + children
            self._report()
        self.goal.give_up(self._reason)

    def _next(self) -> Node:
        """Least bound first. Depth first where the aim is a first plan, or to finish with a pool's memory."""
        newest = self.open[-1]
        seeking = self.network.counts_routes or not self.goal.run.routes
        if seeking or newest.pool is not None or len(self.open) > _MOST_OPEN:
            return newest
        return min(reversed(self.open), key=lambda node: node.bound)

    def _report(self) -> None:
        self.goal.report(self.bound)


def first_duals(network: Network, routes: list[list[int]]) -> Floats:
    """A guess at the duals: what the plan would save without each site, or else the cost of reaching it."""
    duals = np.zeros(network.places)
    if not routes:
        return network.costs(as_walks([[], *([site] for site in range(1, network.places))])) / 2
    for route in routes:
        costs = network.costs(as_walks([route, *(route[:at] + route[at + 1 :] for at in range(len(route)))]))
        savings = (costs[0] - costs[1:]).clip(0)
        if not network.weights.any():
            savings = savings + (costs[0] - savings.sum()) / len(route)
        duals[route] = savings
    return duals
