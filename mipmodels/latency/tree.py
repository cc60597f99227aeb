"""The search. Each round raises the multipliers, drops arcs, tries to finish, and remembers more.

Every bound is the value of the relaxation under some multipliers, less a margin for round-off, or a level up
to which the dynamic program has seen all routes. A node whose rounds stall is split by a site's position.
"""

import math
from concurrent.futures import Executor
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from mipmodels.goal import Goal, Unresolved
from mipmodels.latency.ascent import Ascent
from mipmodels.latency.finishing import WORK_PER_STATE, best_below
from mipmodels.latency.graph import Graph
from mipmodels.latency.multipliers import stretched
from mipmodels.latency.options import Options
from mipmodels.latency.paths import Paths
from mipmodels.latency.plans import repaired, savings
from mipmodels.latency.scale import Scale, scale_of
from reliefcore.arrays import Floats, Ints

_STEPS_PER_ROUND, _PATHS_HEEDED = 60, 40
#: The dynamic program may work as long as so many steps, and at least this long.
_FINISH_STEPS, _LEAST_FINISH_WORK = 20, 1_000_000
#: A round that leaves more than this share of the gap doubles that. Once it is of no use to, the node splits.
_STALLED, _MOST_BOOST = 0.9, 8
#: The program is worth a try below this gap, or with so few sites.
_NARROW, _FEW_SITES = 0.06, 25
#: With so few sites the whole program fits, so it is better to wait for that than for the bound.
_TINY = 18
#: A scale is too coarse once the best plan's undercharge is this share of the gap.
_COARSE = 0.4
_MOST_LEVELS_PER_SITE, _MOST_ARCS = 40, 12_000_000


class _Stalled(Exception):
    """The search leaves the run to another prover."""


@dataclass
class Node:
    bound: float
    graph: Graph
    duals: Floats


class Tree:
    def __init__(self, goal: Goal, options: Options, pool: Executor | None) -> None:
        self._goal, self._options, self._pool, run = goal, options, pool, goal.run
        problem = run.problem
        if not run.routes:
            run.offer(repaired(problem, []))
        scale = scale_of(problem, min(options.levels_per_site * problem.sites, self._most_levels), run.routes)
        self._use(scale)
        duals = np.zeros((len(self._paths.hierarchy.size), scale.total + 1))
        duals[0, : problem.sites + 1] = savings(problem, run.routes)
        self._open = [Node(-math.inf, Graph.complete(problem, scale, options.neighbours), duals)]
        #: At the latest multipliers: the least that all routes of a plan but one are charged.
        self._others = 0.0
        #: How far above the relaxation's value the dynamic program is next asked to look.
        self._reach = math.inf

    def search(self) -> None:
        goal, reason = self._goal, "whole numbers this large are too wide for floating point to add exactly"
        try:
            while self._open:
                node = min(reversed(self._open), key=lambda node: node.bound)
                goal.count("nodes")
                children = self._solve(node) if node.bound <= goal.cutoff else []
                self._open = [other for other in self._open if other is not node] + children
                self._report()
        except Unresolved as cause:
            reason = str(cause)
        except _Stalled:
            return
        goal.give_up(reason)

    @property
    def _most_levels(self) -> int:
        sites = self._goal.run.problem.sites
        return min(_MOST_LEVELS_PER_SITE * sites, max(sites, _MOST_ARCS // sites**2))

    def _use(self, scale: Scale, *step: float) -> None:
        self._paths = Paths(self._goal.run, scale, self._options, self._pool, self._goal.check)
        self._ascent = Ascent(self._paths.hierarchy, scale, *step)

    def _refines(self, node: Node, gap: float) -> bool:
        """At the root: go over to a finer scale if rounding the weights is much of the gap."""
        run, scale = self._goal.run, node.graph.scale
        levels, is_root = min(2 * scale.total, self._most_levels), len(self._open) == 1
        if (
            not is_root
            or levels < 1.3 * scale.total
            or scale.undercharge(run.problem, run.routes) <= _COARSE * gap
        ):
            return False
        scale = scale_of(run.problem, levels, run.routes)
        self._use(scale, self._ascent.step)
        node.graph = node.graph.rescaled(run.problem, scale)
        node.duals = stretched(node.duals, scale.total, len(scale.sizes))
        return True

    def _report(self) -> None:
        self._goal.report(min((node.bound for node in self._open), default=math.inf))

    def _solve(self, node: Node) -> list[Node]:
        """The nodes that take this one's place: none if it holds no route that is wanted."""
        goal, sites, gap, boost = self._goal, self._goal.run.problem.sites, math.inf, 1
        while True:
            paths = self._paths
            paths.use(node.graph)
            steps = min(_STEPS_PER_ROUND, 10 + sites)
            node.duals = self._ascent.climb(partial(self._value, node), node.duals, goal.cutoff, steps)
            routes, effort = self._ascent.routes[-_PATHS_HEEDED:], int(paths.work.sum())
            paths.rebalance()
            bound = self._value(node, node.duals)[0] - self._margin(node.duals)
            if node.bound > goal.cutoff:
                return []
            goal.offer(repaired(goal.run.problem, routes[-1].tolist()))
            arcs = paths.prune(self._bar(node.duals, goal.cutoff))
            before, gap = gap, goal.cutoff - bound
            if sites <= _TINY:
                boost, self._reach = 4 * boost, math.inf
            else:
                boost = 2 * boost if gap > _STALLED * before else max(1, boost // 2)
            most_work = boost * (_LEAST_FINISH_WORK + _FINISH_STEPS * effort)
            if (sites < _FEW_SITES or gap < boost * _NARROW * goal.cutoff) and self._finishes(
                node, bound, most_work
            ):
                return []
            if np.mean([not node.graph.allows(route) for route in routes]) > 0.3:
                paths.crowd += paths.crowd // 2 + 1
            if self._options.drop_arcs:
                node.graph = replace(node.graph, arcs=arcs)
            if boost >= _MOST_BOOST and most_work >= WORK_PER_STATE * self._options.states:
                return self._split(node, routes)
            if boost > 2 and not self._options.persists:
                raise _Stalled
            if self._options.grow_neighbourhoods:
                node.graph = node.graph.without_cycles(routes, sites // 2 + 1)
            if self._refines(node, gap):
                gap = math.inf

    def _value(self, node: Node, duals: Floats) -> tuple[float, Ints, int]:
        """The Lagrangian value, which raises the node's bound; a shortest path; and its vehicles."""
        goal, problem = self._goal, self._goal.run.problem
        goal.check()
        goal.count("pricing rounds")
        cost, route = self._paths.shortest(duals)
        if len(set(route.tolist())) == len(route) == problem.sites:
            goal.offer([route.tolist()])
        self._others = (problem.fleet - 1) * min(0.0, cost)
        value = duals[0].sum() + cost + self._others
        self._closes(node, value - self._margin(duals))
        return value, route, problem.fleet if cost < 0 else 1

    def _closes(self, node: Node, bound: float) -> bool:
        node.bound = max(node.bound, bound)
        self._report()
        return node.bound > self._goal.cutoff

    def _finishes(self, node: Node, bound: float, most_work: int) -> bool:
        """Run the dynamic program as far as it seems able to look. Return whether that closed the node."""
        goal, gap = self._goal, self._goal.cutoff - bound
        whole = gap <= 1.2 * self._reach
        level = goal.cutoff if whole else bound + self._reach
        plan, share = best_below(self._paths, self._bar(node.duals, level), most_work, self._options.states)
        looked = gap if whole else self._reach
        self._reach = looked * (0.7 if plan is None else 1.1 if share > 0.2 else 1.5)
        if plan is None:
            return False
        goal.offer(plan)
        return whole or self._closes(node, level)

    def _split(self, node: Node, routes: list[Ints]) -> list[Node]:
        halves = node.graph.split(routes)
        if not halves:  # each site has one step left, so the states are few
            plan, _ = best_below(self._paths, self._bar(node.duals, self._goal.cutoff), 10**9, Options.states)
            if plan is None:
                self._goal.check()
                raise Unresolved("the dynamic program needs more memory than its budget")
            self._goal.offer(plan)
        return [replace(node, graph=half) for half in halves]

    def _bar(self, duals: Floats, level: float) -> float:
        """As the paths are charged, each route of a plan of value at most `level` costs less than this."""
        return float(np.nextafter(level - duals[0].sum() - self._others + self._margin(duals), np.inf))

    def _margin(self, duals: Floats) -> float:
        """More than the round-off in the cost of a wanted route: a few terms a stop, each sum this large."""
        size = self._goal.cutoff + 2 * abs(duals[0]).sum() + self._paths.scale.total * duals[1:].sum()
        return float(8 * duals.shape[1] * self._goal.run.problem.fleet * np.finfo(float).eps * size)
