"""Finds rows that a solution of the LP breaks: border rows, rows of the pool, and parity rows."""

import numpy as np

from mipmodels.cutting.network import Network
from mipmodels.cutting.parity_cuts import parity_cuts
from mipmodels.cutting.relaxation import Point
from mipmodels.cutting.rows import Rows, activities, border_rows, no_rows
from mipmodels.separation.borders import is_whole, violated_sets

#: The pool keeps the latest rows that fit in this many masks of 8 bytes.
_POOL_MASKS = 400_000
_POOL_VIOLATION = 0.01

#: With this many cuts in hand, the dearer sources are not asked.
_ENOUGH = 5

#: On a large problem, adding more rows than this would keep the search from its clock for too long.
_MOST_AT_ONCE = 200


class Separator:
    def __init__(self, network: Network, seed: int) -> None:
        self._network = network
        self._random = np.random.default_rng(seed)
        self._pool = no_rows(network)
        self._most = max(15, network.problem.sites // 5)

    def remember(self, rows: Rows) -> None:
        """Keep rows that have left the LP, since another part of the tree may want them."""
        if len(rows.lower):
            self._pool = rows.join(self._pool).take(slice(_POOL_MASKS // len(self._network.place)))

    def cuts(self, point: Point, known: Rows) -> Rows:
        """Broken rows, given those of the LP. On a whole flow, none means that it is a plan."""
        network = self._network
        sets = violated_sets(network.problem, point.flow)
        cuts = border_rows(network, sets[: min(3 * self._most, _MOST_AT_ONCE)])
        if len(cuts.lower) >= _ENOUGH or is_whole(point.flow):
            return cuts
        more = self._pooled_cuts(point)
        if len(more.lower) < _ENOUGH:
            more = more.join(parity_cuts(network, point, known, self._most, self._random))
        return cuts.join(more)

    def _pooled_cuts(self, point: Point) -> Rows:
        violation = self._pool.lower - activities(self._pool.masks, point.edges, point.x)
        worst = np.argsort(-violation)[: self._most]
        return self._pool.take(worst[violation[worst] > _POOL_VIOLATION])
