"""Branching on a set of sites: its border is crossed an even number of times, so at most 2q or at least 2q + 2.

For a pair of sites this is branching on the edge between them, and that alone would be complete. Larger
sets do far better on clustered places, where forbidding one edge only makes the LP use its neighbour.
"""

import math

import numpy as np

from mipmodels.cutting.relaxation import Branch, Outcome, Point, Relaxation
from mipmodels.cutting.goal import Goal
from mipmodels.cutting.separator import candidate_sets
from mipmodels.separation.borders import crossings
from reliefcore.arrays import Flags, Floats

_TRIALS = 8
_PIVOTS = 40


class Brancher:
    """Strong branching, which remembers what each set gained so as to try the promising ones first."""

    def __init__(self, goal: Goal, lp: Relaxation) -> None:
        self._goal, self._lp = goal, lp
        self._scores: dict[bytes, float] = {}
        self._random = np.random.default_rng(goal.run.seed)

    def split(self, point: Point) -> list[tuple[float, Branch]]:
        """Two branches that exclude the fractional flow, each with an estimate of its LP value."""
        lp, flow, value, cutoff = self._lp, point.flow, point.value, self._goal.cutoff
        sets = self._shortlist(flow)
        positions = lp.find_rows(sets)
        lp.iterate(_PIVOTS)
        basis = lp.basis()
        best: list[tuple[float, Branch]] = []
        best_score = -math.inf
        least_gain = 1e-6 * abs(value) + 1e-200
        for members, position, crossed in zip(sets, positions, crossings(sets, flow), strict=True):
            lower, upper, even = lp.rows.lower[position], lp.rows.upper[position], 2 * (crossed // 2)
            children = []
            for branch in (Branch(members, even + 2, upper), Branch(members, lower, even)):
                if branch.lower > branch.upper:  # the row itself was broken, and nothing is left here
                    continue
                lp.limit_row(position, branch.lower, branch.upper)
                infeasible = lp.iterate(_PIVOTS) is Outcome.INFEASIBLE
                children.append((cutoff if infeasible else min(cutoff, lp.value()), branch))
                lp.limit_row(position, lower, upper)
                lp.restore(basis)
            gains = [max(estimate - value, least_gain) for estimate, _ in children]
            score = math.sqrt(gains[0]) * math.sqrt(gains[-1]) if len(gains) == 2 else math.inf
            self._scores[members.tobytes()] = score
            if score > best_score:
                best, best_score = children, score
            if self._goal.paused or min(estimate for estimate, _ in children) >= cutoff:
                break
        return best

    def _shortlist(self, flow: Floats) -> Flags:
        """Sets whose crossings are far from even: half that did well before, and half not yet tried."""
        lp = self._lp
        sets = candidate_sets(lp.network, flow, lp.rows)
        crossed = crossings(sets, flow)
        doubt = 1 - np.abs(crossed % 2 - 1)
        keep = doubt > min(0.2, doubt.max() / 2)
        sets, crossed, doubt = sets[keep], crossed[keep], doubt[keep]
        past = np.array([self._scores.get(members.tobytes(), -1.0) for members in sets])
        tried = np.argsort(-past * doubt)[: min(_TRIALS // 2, int((past >= 0).sum()))]
        tails, heads = np.nonzero(np.triu(flow))
        legs = lp.network.problem.legs
        length = flow[tails, heads] * (legs[tails, heads] + legs[heads, tails])
        reach = ((sets[:, tails] != sets[:, heads]) * length).sum(axis=1) / np.maximum(crossed, 1)
        promise = doubt * (reach + 1e-9 * reach.max() + 1e-200) / np.maximum(crossed, 3) ** 2
        promise *= self._random.uniform(0.5, 1, len(sets))
        fresh = np.argsort(-promise * (past < 0))[: min(_TRIALS - len(tried), int((past < 0).sum()))]
        return sets[np.append(tried, fresh)]
