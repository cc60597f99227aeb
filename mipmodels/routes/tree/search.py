"""The branch-and-bound tree. With a second thread, two nodes are solved at once."""

import copy
import math
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress

import numpy as np

from mipmodels.goal import Abandoned, Unresolved
from mipmodels.routes.fleet import Fleet
from mipmodels.routes.goals import LeastValue, Narrowed, Suspended
from mipmodels.routes.master.rows import first_rows
from mipmodels.routes.options import Options
from mipmodels.routes.pricing.graph import Graph
from mipmodels.routes.pricing.pricer import LabelPricer
from mipmodels.routes.tree.first_duals import moats, savings
from mipmodels.routes.tree.memory import Memory
from mipmodels.routes.tree.node import Node, NodeSolver

#: Past this many open nodes the search goes depth first, which opens few more.
_MOST_OPEN = 2_000
#: The root starts from a spanning tree's duals if this share of a plan's worth is a plain sum over arcs.
_MOSTLY = 0.8


class Tree:
    def __init__(self, goal: LeastValue, options: Options, memory: Memory | None = None) -> None:
        self.goal, self.options, self._memory, fleet = goal, options, memory, goal.fleet()
        self._pricer = LabelPricer(fleet, goal, options)
        #: A node stays open while it is being solved, so that its floor counts.
        self.open = [_root(fleet, goal, self._pricer.graph)]
        if memory is not None:
            memory.teach(self.open[0], fleet)
        self._busy: list[Node] = []
        self._changed, self._over = threading.Condition(), False
        #: The least floor of the nodes that were given up, and why the search may end without a proof.
        self._unresolved = math.inf
        self._reason = "whole numbers this large are too wide for floating point to add exactly"

    def search(self) -> None:
        """Solve nodes until none is open."""
        self._over = False
        self._report()
        with ThreadPoolExecutor(1) as pool:
            second = None
            try:
                while node := self._take():
                    if second is None and self.goal.threads > 1 and len(self.open) > 1:
                        second = pool.submit(self._help)
                    self._work_on(node, self._pricer)
            finally:
                self._over = True
        if second is not None:
            second.result()
        self.goal.give_up(self._reason)

    def _help(self) -> None:
        """The second thread has a goal of its own, since it narrows its limits when it is ready to."""

        def pause() -> None:
            goal.run.note_second_core()
            if self._over:
                raise Abandoned

        goal = copy.copy(self.goal)
        goal.pause = pause
        pricer = LabelPricer(goal.fleet(), goal, self.options)
        with suppress(Abandoned):
            while node := self._take():
                self._work_on(node, pricer)

    def _take(self) -> Node | None:
        """Least bound first. Depth first where the aim is a first plan, or to finish with a pool's memory."""
        with self._changed:
            while self.open and not self._over:
                if free := [node for node in self.open if node not in self._busy]:
                    node = free[-1]
                    if self.goal.run.routes and node.pool is None and len(free) <= _MOST_OPEN:
                        node = min(reversed(free), key=lambda node: (node.floor, node.bound))
                    self._busy.append(node)
                    return node
                self._changed.wait(0.1)
        return None

    def _work_on(self, node: Node, pricer: LabelPricer) -> None:
        goal, fleet, children, busy = pricer.goal, pricer.fleet, [node], self._busy
        # A reference to the tree would make a cycle, which keeps the labels' memory long after the search.
        pricer.bench.has_spare_core = lambda: goal.threads > 1 and len(busy) < 2
        try:
            is_wanted = node.bound <= goal.cutoff and fleet.min_routes <= fleet.max_routes
            children = self._solve(node, pricer) if is_wanted else []
        except Suspended:
            raise
        except Narrowed:
            pricer.narrow(goal.fleet())
        except Unresolved as reason:
            with self._changed:
                self._unresolved, self._reason, children = min(self._unresolved, node.floor), str(reason), []
        finally:
            with self._changed:
                self.open = [other for other in self.open if other is not node] + children
                self._busy.remove(node)
                self._changed.notify_all()
        self._report()

    def _solve(self, node: Node, pricer: LabelPricer) -> list[Node]:
        self.goal.count("nodes")
        solver = NodeSolver(node, pricer, self.options, self._report)
        try:
            return solver.children()
        finally:
            if self._memory is not None and node.depth == 0 and node.pool is None:
                self._memory.learn(solver.master, pricer.graph)

    def _report(self) -> None:
        with self._changed:
            floors = (node.floor for node in self.open if node.bound <= self.goal.cutoff)
            self.goal.report(min([self._unresolved, *floors]))


def _root(fleet: Fleet, goal: LeastValue, graph: Graph) -> Node:
    rows, plan = first_rows(fleet), fleet.columns_of(goal.run.routes, goal.run.route_types)
    duals = np.zeros(len(rows))
    tolls = fleet.each(
        plan, lambda network, walks: network.costs(walks) - network.costs(walks, 0 * network.fare)
    )
    if len(plan) and not fleet.counts_routes and tolls.sum() >= _MOSTLY * fleet.costs(plan).sum():
        duals[: fleet.places], rings, widths = moats(fleet, plan)
        rows, duals = rows + rings, np.append(duals, widths)
    else:
        duals[: fleet.places] = savings(fleet, plan).clip(max=goal.cutoff)
    return Node(-math.inf, 0, rows, plan, duals, graph)
