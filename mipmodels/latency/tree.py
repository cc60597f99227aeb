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
from mipmodels.latency.allowance import Allowance
from mipmodels.latency.ascent import Ascent
from mipmodels.latency.finishing import best_below
from mipmodels.latency.graph import Graph
from mipmodels.latency.multipliers import stretched
from mipmodels.latency.options import Options
from mipmodels.latency.paths import Paths
from mipmodels.latency.plans import repaired, savings
from mipmodels.latency.scale import Scale, scale_of
from mipmodels.latency.screening import Screening
from reliefcore.arrays import Floats, Ints

_STEPS_PER_ROUND, _PATHS_HEEDED = 60, 40
#: A scale is too coarse once the best plan's undercharge is this share of the gap.
_COARSE = 0.4
#: The dynamic program looks further at once after a try that took less than this share of its budgets.
_EASY, _MOST_TRIES = 0.3, 4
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
        self._allowance = Allowance(problem.sites, options.states)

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
        goal, sites, allowance = self._goal, self._goal.run.problem.sites, self._allowance
        allowance.begin_node()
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
            gap = goal.cutoff - bound
            allowance.note_round(gap, effort)
            if allowance.is_worth_a_try(goal.cutoff) and self._finishes(node, bound):
                return []
            if np.mean([not node.graph.allows(route) for route in routes]) > 0.3:
                paths.crowd += paths.crowd // 2 + 1
            if self._options.drop_arcs:
                node.graph = replace(node.graph, arcs=arcs)
            if allowance.is_exhausted:
                return self._split(node, routes)
            if allowance.boost > 2 and not self._options.persists:
                raise _Stalled
            if self._options.grow_neighbourhoods:
                node.graph = node.graph.without_cycles(routes, sites // 2 + 1)
            if self._refines(node, gap):
                allowance.forget_gap()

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

    def _finishes(self, node: Node, bound: float) -> bool:
        """Run the dynamic program as far as it seems able to look. Return whether that closed the node."""
        goal, paths, allowance = self._goal, self._paths, self._allowance
        for _ in range(_MOST_TRIES):
            gap = goal.cutoff - bound
            reach = allowance.reach(gap)
            level = goal.cutoff if reach == gap else bound + reach
            bar, alone = self._bar(node.duals, level), goal.run.problem.fleet == 1
            screening = Screening(paths, bar, reach, self._margin(node.duals)) if alone else None
            plan, share = best_below(paths, bar, allowance.work, self._options.states, screening)
            goal.count("screens", screening.made if screening else 0)
            allowance.note_try(reach, plan is not None, share)
            if plan is None:
                break
            goal.offer(plan)
            if reach == gap or self._closes(node, level):
                return True
            if share > _EASY:
                break
        return False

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
