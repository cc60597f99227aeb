"""One node of the tree: solve the LP, add edges and cuts, and again while the bound rises.

A node is closed by a certificate over all edges, never on the LP solver's word.
"""

import math

import numpy as np

from mipmodels.cutting.certificate import Certificate, certify, certify_empty
from mipmodels.cutting.goal import Goal
from mipmodels.cutting.network import build_network, likely_edges
from mipmodels.cutting.relaxation import Branch, Outcome, Point, Relaxation
from mipmodels.cutting.separator import Separator
from mipmodels.separation.borders import is_whole, trace_routes

#: Cutting stops once so many rounds together have closed less than this share of the gap.
_ROOT_PATIENCE = (8, 0.01)
_NODE_PATIENCE = (2, 0.1)

#: With more edges than this, pricing them costs more than a round of cuts, so it is done less often.
_MANY_EDGES = 20_000
_PIVOTS_BETWEEN_LOOKS = 300

#: The work of a round of separating and pricing.
_SECONDS_PER_ROUND, _SECONDS_PER_PAIR = 2e-3, 5e-7


class NodeSolver:
    def __init__(self, goal: Goal) -> None:
        self._goal, self._run = goal, goal.run
        self._network, edges = build_network(self._run.problem)
        self._separator = Separator(self._network, self._run.seed)
        self.lp = Relaxation(self._network, edges, self._run.spend)
        self.lp.add_columns(likely_edges(self._network, edges, self._run.routes))
        self._bounds_if_used = np.zeros(len(edges.cost))  # for each edge, as proven at the root
        self._bound = 0.0  # of the node in hand
        self._at_root = True

    def solve(self, branches: tuple[Branch, ...], bound: float) -> tuple[float, Point | None]:
        """A bound on the plans within the branches, and a fractional point if there is one to branch on."""
        self._bound, self._at_root = bound, not branches
        self.lp.impose(branches)
        values: list[float] = []
        while point := self._solve_lp():
            values.append(point.value)
            eager = len(self.lp.edges.cost) < _MANY_EDGES or len(values) % 5 == 1
            certified = eager or point.value >= self._goal.cutoff
            priced = certified and self._certify(point)
            if self._bound >= self._goal.cutoff:
                break
            whole = is_whole(point.flow)
            if (whole or not self._stalled(values)) and self._cut(point):
                if point.value > max(values[:-1], default=-math.inf):  # only then, so that nothing cycles
                    self._separator.remember(self.lp.purge())
                continue
            if (whole and self._offer(point)) or priced or (not certified and self._certify(point)):
                continue
            return self._bound, None if whole else point
        return self._bound, None

    def _solve_lp(self) -> Point | None:
        """None if the node is proven empty, if the search is paused, or if the solver fails twice."""
        lp, failures = self.lp, 0
        self._discard_edges()
        lp.scale_for(min(self._run.value, self._goal.ceiling / self._run.problem.sites))
        self._goal.count("linear_programs")
        while failures < 2 and not self._goal.paused:
            outcome = lp.iterate(_PIVOTS_BETWEEN_LOOKS)
            if outcome is Outcome.SOLVED:
                return lp.point()
            if outcome is Outcome.INFEASIBLE:
                ray = lp.ray()
                proof = certify_empty(self._network, lp.edges, lp.rows, ray, self._run)
                if proof.bound > 0:
                    self._bound = math.inf
                    break
                if self._price(proof, 1e-9 * np.abs(ray).max()):
                    continue
            if outcome is not Outcome.UNFINISHED:
                failures += 1
                lp.forget_basis()
        return None

    def _certify(self, point: Point) -> bool:
        """Raise the node's bound by the point's duals. Return whether they brought new edges into the LP."""
        proof = certify(self._network, self.lp.edges, self.lp.rows, point.duals, self._run)
        self._bound = max(self._bound, proof.bound)
        if self._at_root:
            self._bounds_if_used = np.maximum(self._bounds_if_used, proof.bounds_if_used())
            self._goal.report(self._bound)
        return self._bound < self._goal.cutoff and self._price(proof, 1e-14 * abs(point.value))

    def _price(self, proof: Certificate, tolerance: float) -> bool:
        gainful = proof.reduced < -tolerance
        gainful[self.lp.columns] = False
        positions = np.flatnonzero(gainful)
        if len(positions):
            most = max(30, self._run.problem.sites)
            self.lp.add_columns(positions[np.argsort(proof.reduced[positions])[:most]])
        return len(positions) > 0

    def _discard_edges(self) -> None:
        hopeless = self._bounds_if_used >= self._goal.cutoff
        if hopeless.any():
            self.lp.discard_edges(hopeless)
            self._bounds_if_used = self._bounds_if_used[~hopeless]

    def _stalled(self, values: list[float]) -> bool:
        rounds, share = _ROOT_PATIENCE if self._at_root else _NODE_PATIENCE
        gap = min(self._goal.cutoff - values[-1], 0.05 * abs(values[-1]))  # the plan may be poor, or missing
        recent = values[-1 - rounds :]
        return len(values) > rounds and max(recent) - min(recent) <= share * max(gap, 0)

    def _cut(self, point: Point) -> bool:
        self._run.spend(_SECONDS_PER_ROUND + _SECONDS_PER_PAIR * self._run.problem.sites**2)
        cuts = self._separator.cuts(point, self.lp.rows)
        if len(cuts.lower):
            self.lp.add_rows(cuts)
        return len(cuts.lower) > 0

    def _offer(self, point: Point) -> bool:
        """Offer the routes of a whole flow.

        On one-way times the point may still mix the two directions of a route. The better is no dearer
        than the mix, so there is no need to branch on directions.
        """
        legs = self._run.problem.legs

        def length(route: list[int]) -> float:
            return math.fsum(legs[[0, *route], [*route, 0]])

        return self._run.offer([min(route, route[::-1], key=length) for route in trace_routes(point.flow)])
