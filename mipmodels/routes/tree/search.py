"""The branch-and-bound tree."""

import math
from dataclasses import replace

import numpy as np

from mipmodels.goal import Unresolved
from mipmodels.routes.cuts.subsets import capacity_rows
from mipmodels.routes.fleet import Fleet
from mipmodels.routes.goals import LeastValue, Narrowed
from mipmodels.routes.master.lp import Master
from mipmodels.routes.master.rows import CAPACITY, Rows, first_rows
from mipmodels.routes.options import Options
from mipmodels.routes.pricing.graph import Graph
from mipmodels.routes.pricing.pricer import LabelPricer
from mipmodels.routes.tree.first_duals import moats, savings
from mipmodels.routes.tree.node import Node, NodeSolver
from mipmodels.routes.walks import Columns
from reliefcore.arrays import Flags

#: Past this many open nodes the search goes depth first, which opens few more.
_MOST_OPEN = 2_000


class Memory:
    """What a root has learnt that holds for the same sites and vehicles under any deadlines and aim."""

    def __init__(self) -> None:
        self._known: tuple[Rows, Columns, Flags] | None = None

    def learn(self, master: Master, graph: Graph) -> None:
        self._known = master.rows, master.columns, graph.remembers

    def teach(self, root: Node, fleet: Fleet) -> None:
        if self._known is not None:
            rows, columns, remembers = self._known
            cuts = capacity_rows(fleet, rows.heads[rows.kind == CAPACITY])
            root.rows, root.duals = root.rows + cuts, np.pad(root.duals, (0, len(cuts)))
            root.columns, root.graph = root.columns + columns, replace(root.graph, remembers=remembers)


class Tree:
    def __init__(self, goal: LeastValue, options: Options, memory: Memory | None = None) -> None:
        self.goal, self.options, fleet = goal, options, goal.fleet()
        self.pricer, rows = LabelPricer(fleet, goal, options), first_rows(fleet)
        plan, duals = fleet.columns_of(goal.run.routes, goal.run.route_types), np.zeros(len(rows))
        if len(plan) and not fleet.counts_routes and not fleet.networks[0].weights.any():
            duals[: fleet.places], rings, widths = moats(fleet, plan)
            rows, duals = rows + rings, np.append(duals, widths)
        else:
            duals[: fleet.places] = savings(fleet, plan).clip(max=goal.cutoff)
        self.open = [Node(-math.inf, 0, rows, plan, duals, self.pricer.graph)]
        self._memory = memory
        if memory is not None:
            memory.teach(self.open[0], fleet)
        #: The least floor of the nodes that were given up, and why the search may end without a proof.
        self._unresolved = math.inf
        self._reason = "whole numbers this large are too wide for floating point to add exactly"

    def search(self) -> None:
        """Solve nodes until none is open."""
        self._report()
        while self.open:
            node = self._next()
            children, fleet = [], self.pricer.fleet
            if node.bound <= self.goal.cutoff and fleet.min_routes <= fleet.max_routes:
                self.goal.count("nodes")
                try:
                    children = self._solve(node)
                except Narrowed:
                    self.pricer.narrow(self.goal.fleet())
                    continue
                except Unresolved as reason:
                    self._unresolved = min(self._unresolved, node.floor)
                    self._reason = str(reason)
            self.open = [other for other in self.open if other is not node] + children
            self._report()
        self.goal.give_up(self._reason)

    def _solve(self, node: Node) -> list[Node]:
        solver = NodeSolver(node, self.pricer, self.options, self._report)
        try:
            return solver.children()
        finally:
            if self._memory is not None and node.depth == 0 and node.pool is None:
                self._memory.learn(solver.master, self.pricer.graph)

    def _next(self) -> Node:
        """Least bound first. Depth first where the aim is a first plan, or to finish with a pool's memory."""
        newest = self.open[-1]
        if not self.goal.run.routes or newest.pool is not None or len(self.open) > _MOST_OPEN:
            return newest
        return min(reversed(self.open), key=lambda node: (node.floor, node.bound))

    def _report(self) -> None:
        floors = (node.floor for node in self.open if node.bound <= self.goal.cutoff)
        self.goal.report(min([self._unresolved, *floors]))
