"""Branching on a set of sites. Its border is crossed an even number of times: at most 2q, or 2q + 2 or more.

For a pair of sites this is branching on the edge between them, and that alone would be complete. Larger
sets do far better on clustered places, where forbidding one edge only makes the LP use its neighbour.
"""

import math

import numpy as np

from mipmodels.cutting.goal import Goal
from mipmodels.cutting.relaxation import Branch, Outcome, Point, Relaxation
from mipmodels.cutting.rows import border_sets
from mipmodels.separation.borders import crossings
from mipmodels.separation.growth import candidate_sets
from reliefcore.arrays import Flags, Floats

#: So many sets are tried at each node, with so many pivots on each side.
_TRIALS = 8
_PIVOTS = 30
_MOST_SCORES = 50_000


class Brancher:
    """Strong branching, which remembers what each set gained so as to try the promising ones first."""

    def __init__(self, goal: Goal, lp: Relaxation) -> None:
        self._goal, self._lp = goal, lp
        self._scores: dict[bytes, float] = {}
        self._random = np.random.default_rng(goal.run.seed)

    def split(self, point: Point) -> list[tuple[float, Branch]]:
        """Branches that hold all the node's plans but not the point, each with an estimate of its value."""
        if len(self._scores) > _MOST_SCORES:
            self._scores.clear()
        sets = self._shortlist(point.flow)
        rows = self._lp.find_rows(sets)
        self._lp.iterate(_PIVOTS)
        trials = []
        for members, row, crossed in zip(sets, rows, crossings(sets, point.flow), strict=True):
            children = self._try(members, row, 2 * (crossed // 2))
            gains = [max(estimate - point.value, 1e-6 * abs(point.value)) for estimate, _ in children]
            self._scores[members.tobytes()] = score = math.sqrt(math.prod(gains))
            trials.append((score, children))
            if self._goal.paused or all(estimate >= self._goal.cutoff for estimate, _ in children):
                return children
        return max(trials, key=lambda trial: trial[0])[1]

    def _try(self, members: Flags, row: int, even: float) -> list[tuple[float, Branch]]:
        lp, cutoff = self._lp, self._goal.cutoff
        lower, upper, basis = lp.rows.lower[row], lp.rows.upper[row], lp.basis()
        children = []
        for branch in (Branch(members, even + 2, upper), Branch(members, lower, even)):
            if branch.lower <= branch.upper:  # otherwise the point broke the set's own row
                lp.limit_row(row, branch.lower, branch.upper)
                empty = lp.iterate(_PIVOTS) is Outcome.INFEASIBLE
                children.append((cutoff if empty else min(cutoff, lp.value()), branch))
                lp.limit_row(row, lower, upper)
                lp.restore(basis)
        return children

    def _shortlist(self, flow: Floats) -> Flags:
        """Sets whose crossings are far from even: half that did well before, and half not yet tried."""
        sets = candidate_sets(flow, border_sets(self._lp.network, self._lp.rows))
        doubt = 1 - np.abs(crossings(sets, flow) % 2 - 1)
        doubtful = doubt > min(0.2, doubt.max() / 2)
        sets, doubt = sets[doubtful], doubt[doubtful]
        past = np.array([self._scores.get(members.tobytes(), -1.0) for members in sets])
        tried = np.argsort(-past * doubt)
        tried = tried[past[tried] >= 0][: _TRIALS // 2]
        fresh = np.argsort(-self._promise(sets, flow) * doubt)
        return sets[np.append(tried, fresh[past[fresh] < 0])[:_TRIALS]]

    def _promise(self, sets: Flags, flow: Floats) -> Floats:
        """High for a border that is crossed by few, long legs, where a change should cost much."""
        legs = self._goal.run.problem.legs
        length = crossings(sets, flow * (legs + legs.T))
        return length / np.maximum(crossings(sets, flow), 3) ** 3 * self._random.uniform(0.5, 1, len(sets))
