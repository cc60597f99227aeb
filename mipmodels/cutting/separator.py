"""Finds rows that a solution of the LP breaks: in the pool, then border rows, then parity rows."""

import numpy as np

from mipmodels.cutting.network import Network
from mipmodels.cutting.relaxation import Point
from mipmodels.cutting.rows import MAX_SETS, Rows, activities, border_rows, border_sets, parity_rows
from mipmodels.separation.borders import (
    MIN_VIOLATION,
    crossings,
    distinct,
    is_whole,
    vehicles_needed,
    violated_sets,
)
from mipmodels.separation.growth import knit_sets
from mipmodels.separation.parity import odd_sums, pack
from reliefcore.arrays import Flags, Floats

#: The pool keeps the latest rows that fit in this many masks of 8 bytes.
_POOL_MASKS = 400_000
_LARGEST_SET = 60
_MOST_SETS = 3_000
_ORDERS = 3
_PER_ROUND = 20
_ENOUGH = 5


class Separator:
    def __init__(self, network: Network, seed: int) -> None:
        self.network = network
        self._random = np.random.default_rng(seed)
        self._pool = border_rows(network, np.zeros((0, network.problem.sites + 1), dtype=bool))
        self._most = max(_PER_ROUND, network.problem.sites // 5)

    def remember(self, rows: Rows) -> None:
        """Keep rows that have left the LP, since another part of the tree may want them."""
        if len(rows.lower):
            self._pool = rows.join(self._pool).take(slice(_POOL_MASKS // len(self.network.place)))

    def cuts(self, point: Point, known: Rows) -> Rows:
        """Broken rows, from the cheaper sources first. On a whole flow, none means that it is a plan."""
        cuts = self.border_cuts(point.flow)
        if len(cuts.lower) >= _ENOUGH or is_whole(point.flow):
            return cuts
        more = self.pooled_cuts(point)
        if len(more.lower) < _ENOUGH:
            more = more.join(self.parity_cuts(point, known))
        return cuts.join(more)

    def border_cuts(self, flow: Floats) -> Rows:
        return border_rows(self.network, violated_sets(self.network.problem, flow)[: 3 * self._most])

    def pooled_cuts(self, point: Point) -> Rows:
        violation = self._pool.lower - activities(self._pool.masks, point.edges, point.x)
        worst = np.argsort(-violation)[: self._most]
        return self._pool.take(worst[violation[worst] > 100 * MIN_VIOLATION])

    def parity_cuts(self, point: Point, known: Rows) -> Rows:
        """Combine nearly tight border rows, the degree equations, and x >= 0 for the edges in use."""
        network, edges, flow = self.network, point.edges, point.flow
        sets = candidate_sets(network, flow, known)
        need = vehicles_needed(network.problem, sets)
        slack = np.maximum(crossings(sets, flow) / 2 - need, 0)
        sets, need, slack = sets[slack < 0.9], need[slack < 0.9], slack[slack < 0.9]
        ports = np.flatnonzero(network.least_degree == network.most_degree)
        within = sets[:, network.place[edges.tail]] & sets[:, network.place[edges.head]]
        touching = (ports[:, None] == edges.tail) | (ports[:, None] == edges.head)
        vectors = pack(np.concatenate([within, touching, np.eye(len(point.x), dtype=bool)]))
        sizes = sets.sum(axis=1)
        odd = np.concatenate([sizes - need, network.most_degree[ports], np.zeros(len(point.x))]) % 2 == 1
        slack = np.concatenate([slack, np.zeros(len(ports)), point.x])
        # Among equal slacks small sets go first, since they give sparser rows.
        rank = np.concatenate([1 + (sizes > 2), np.full(len(ports), -1e3), np.zeros(len(point.x))]) * 1e-3
        found = [
            odd_sums(
                vectors, odd, slack, np.argsort(slack + rank + noise * self._random.random(len(odd))), 200
            )
            for noise in np.geomspace(1e-3, 0.2, _ORDERS)
        ]
        chosen = distinct(np.concatenate([sums for sums, _ in found]))
        counts = chosen[:, : len(sets)].sum(axis=1)
        merit = (1 - (chosen * slack).sum(axis=1)) / np.sqrt(counts + 1)
        order = np.argsort(-merit)
        chosen = chosen[order[counts[order] <= MAX_SETS][: self._most]]
        handles = np.zeros((len(chosen), len(network.place)), dtype=bool)
        handles[:, ports] = chosen[:, len(sets) : len(sets) + len(ports)]
        return parity_rows(network, sets, chosen[:, : len(sets)], handles)


def candidate_sets(network: Network, flow: Floats, known: Rows) -> Flags:
    """Sets of sites whose borders may be nearly tight: pairs, knit sets, known ones, and all the sites."""
    places = np.arange(len(flow))
    tails, heads = np.nonzero(np.triu(flow))
    pairs = (places == tails[:, None]) | (places == heads[:, None])
    pairs ^= pairs[:, :1]
    grown = knit_sets(flow, _LARGEST_SET, _MOST_SETS)
    sets = distinct(np.concatenate([pairs, grown, border_sets(network, known), places[None] > 0]))
    return sets[sets.sum(axis=1) > 1]
