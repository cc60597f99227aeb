"""The search tree, least bound first, so that the run's bound rises as it goes."""

import heapq
import math
from itertools import count
from typing import NamedTuple

from mipmodels.cutting.branching import Brancher
from mipmodels.cutting.goal import Goal
from mipmodels.cutting.node import NodeSolver
from mipmodels.cutting.packing import cannot_be_packed
from mipmodels.cutting.relaxation import Branch
from reliefcore.run import Run


class Node(NamedTuple):
    bound: float  # proven
    estimate: float  # from strong branching; it only breaks ties
    number: int
    branches: tuple[Branch, ...]


class BranchAndCut:
    """Every plan better than the run's lies in an open node, or in one that no LP could settle."""

    def __init__(self, run: Run) -> None:
        self._run = run
        self._goal = Goal(run)
        self._solver = NodeSolver(self._goal)
        self._brancher = Brancher(self._goal, self._solver.lp)
        self._numbers = count(step=-1)  # the newest first among equals
        self._open = [Node(0.0, 0.0, next(self._numbers), ())]
        self._unsettled = math.inf  # the least bound among those nodes

    @property
    def bound(self) -> float:
        """The best that this tree has proven."""
        return self._goal.reported

    @property
    def exhausted(self) -> bool:
        return not self._open

    def solve(self, work: float = math.inf) -> None:
        """Search for about this much of `Run.work`. Another call goes on, with the best plan by then."""
        goal = self._goal
        dive: list[Node] = []
        goal.pause_after(work)
        if not self._run.routes and cannot_be_packed(self._run.problem):
            goal.report(math.inf)
        while (dive or self._open) and not goal.paused:
            children = sorted(self._expand(dive.pop() if dive else heapq.heappop(self._open)))
            if not self._run.routes:  # plans are found deep in the tree, and nothing is pruned without one
                dive, children = children[:1], children[1:]
            for child in children:
                heapq.heappush(self._open, child)
            goal.report(min([self._unsettled, *(node.bound for node in dive + self._open[:1])]))
        for node in dive:
            heapq.heappush(self._open, node)
        if not self._open and not self._run.finished:
            self._run.warn("the numbers are too wide for the linear programs to close the last of the gap")

    def _expand(self, node: Node) -> list[Node]:
        """The nodes that take this one's place."""
        goal = self._goal
        if node.bound >= goal.cutoff:
            return []
        goal.count("nodes")
        bound, point = self._solver.solve(node.branches, node.bound)
        if bound >= goal.cutoff:
            return []
        if goal.paused:
            return [node._replace(bound=bound)]
        if point is None:
            self._unsettled = min(self._unsettled, bound)
            return []
        return [
            Node(bound, estimate, next(self._numbers), (*node.branches, branch))
            for estimate, branch in self._brancher.split(point)
        ]
