"""Listed routes, and their reduced costs."""

from typing import Any

import numpy as np
from numba.cpython.unsafe.numbers import trailing_zeros

from mipmodels.certifying.columns import BITS, Columns
from mipmodels.certifying.master import Multipliers, TooHard
from mipmodels.certifying.model import NEVER, Model
from reliefcore.arrays import Ints
from reliefcore.compiled import hot


class Pool:
    """`words` has each route's set of sites, in two words."""

    efforts = 1

    def __init__(self, model: Model, routes: Columns, words: Ints | None = None) -> None:
        self._model, self.routes = model, routes
        if words is None:
            bits = np.zeros((model.n + 2, 2), np.int64)
            bits[np.arange(model.n), np.arange(model.n) // BITS] = 1 << np.arange(model.n) % BITS
            words = sum((bits[nodes] for nodes in routes.walks.T), np.zeros((len(routes), 2), np.int64))
        self.words = words

    def __getitem__(self, which: Any) -> "Pool":
        return Pool(self._model, self.routes[which], self.words[which])

    def reduced(self, multipliers: Multipliers) -> Ints:
        n, routes, rows = self._model.n, self.routes, multipliers.rows
        if abs(multipliers.sets).astype(float).sum() > NEVER:
            raise TooHard("its multipliers grew too large")
        used = np.flatnonzero(multipliers.sets[n:]) + n
        reduced = routes.value - multipliers.cost * routes.cost - multipliers.types[routes.type]
        rows_of_site = np.zeros((2 * BITS, len(used) // BITS + 1), np.int64)
        for place, row in enumerate(used):
            rows_of_site[:n, place // BITS] |= rows.sets[row, :n].astype(np.int64) << place % BITS
        pairs = np.zeros(len(used) // BITS + 1, np.int64)
        np.bitwise_or.at(pairs, np.arange(len(used)) // BITS, rows.pairs[used] << np.arange(len(used)) % BITS)
        _subtract_earnings(reduced, self.words, multipliers.sets, rows_of_site, pairs, multipliers.sets[used])
        return reduced

    def price(self, multipliers: Multipliers, effort: int, known: Columns) -> tuple[int, Columns]:
        reduced = self.reduced(multipliers)
        best = np.argpartition(reduced, 150)[:150] if len(reduced) > 150 else np.arange(len(reduced))
        return int(reduced.min()), self.routes[best[np.argsort(reduced[best], kind="stable")]]

    def with_pair(self, pair: tuple[int, int], together: bool) -> "Pool":
        one, other = (self.words[:, site // BITS] >> site % BITS & 1 for site in pair)
        return self[one + other != (1 if together else 2)]


@hot
def _subtract_earnings(reduced: Ints, words: Ints, prices: Ints, rows: Ints, pairs: Ints, each: Ints) -> None:
    """`rows[site]` has a bit for each row that holds the site. A row of pairs has three sites."""
    for route in range(len(reduced)):
        for word in range(len(pairs)):
            once = twice = 0
            for half in range(2):
                rest = words[route, half]
                while rest:
                    site, rest = half * BITS + trailing_zeros(rest), rest & rest - 1
                    once, twice = once | rows[site, word], twice | once & rows[site, word]
                    reduced[route] -= prices[site] if word == 0 else 0
            rest = once & ~pairs[word] | twice & pairs[word]
            while rest:
                reduced[route] -= each[word * BITS + trailing_zeros(rest)]
                rest &= rest - 1
