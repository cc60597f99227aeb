"""A pool of listed routes. Once a node has one, pricing is a look through the list."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from mipmodels.bits import pack, sum_over
from mipmodels.routes.fleet import Fleet
from mipmodels.routes.master.certificate import Certificate, Priced
from mipmodels.routes.master.rows import SUBSET, Rows
from mipmodels.routes.walks import Columns, Walks
from reliefcore.arrays import Floats, Ints
from reliefcore.compiled import kernel

_ROUTES_PER_PRICING = 200


@dataclass(frozen=True)
class Pool:
    fleet: Fleet
    #: In the order of their networks.
    columns: Columns
    efforts: int = 1

    def __len__(self) -> int:
        return len(self.columns)

    def worthwhile(self, effort: int) -> int:
        return effort

    def price(self, rows: Rows, duals: Floats, ceiling: float, effort: int) -> Priced:
        costs = self.reduced_costs(rows, duals)
        below = np.flatnonzero(costs < ceiling)
        if len(below) > _ROUTES_PER_PRICING:
            below = below[np.argpartition(costs[below], _ROUTES_PER_PRICING)[:_ROUTES_PER_PRICING]]
        return Priced(self.columns[below[costs[below].argsort()]], float(costs.min(initial=np.inf)), True)

    def reduced_costs(self, rows: Rows, duals: Floats) -> Floats:
        """The subset rows must remember all sites."""
        priced, walks = (rows.kind == SUBSET) & (duals < 0), self.columns.walks
        costs = _pair_prices(walks, pack(rows.heads[priced].T), -duals[priced])
        starts = np.searchsorted(
            self.columns.networks, np.arange(len(self.fleet.networks) + 1, dtype=np.int16)
        )
        for number, network in enumerate(self.fleet.networks):
            if (own := slice(starts[number], starts[number + 1])).start < own.stop:
                costs[own] += network.costs(walks[own], rows.arc_prices(self.fleet, number, duals))
        return costs

    def narrowed(self, fleet: Fleet) -> Self:
        """The routes that tighter limits still allow."""
        return type(self)(fleet, self.columns[fleet.allows(self.columns)])

    def within(self, certificate: Certificate, cutoff: float) -> Self:
        """The routes that a plan of at most `cutoff` could use."""
        costs = self.reduced_costs(certificate.rows, certificate.duals)
        return type(self)(self.fleet, self.columns[costs < certificate.bar(cutoff)])


def best_of_each_set(sets: Ints, values: Floats, spent: Floats) -> Ints:
    """The indices at which no equal row of `sets` is as good in both value and spending."""
    order = np.lexsort((spent, values, *sets.T))
    is_first = np.ones(len(order), bool)
    is_first[1:] = (sets[order[1:]] != sets[order[:-1]]).any(axis=1)
    if spent.any():  # ranks that fall from one set to the next, so that one running minimum serves all
        ranks = np.unique(spent[order], return_inverse=True)[1] - np.cumsum(is_first) * len(order)
        is_first[1:] = ranks[1:] < np.minimum.accumulate(ranks)[:-1]
    return order[is_first]


@kernel
def _pair_prices(walks: Walks, members: Ints, penalty: Floats) -> Floats:
    prices = np.zeros(len(walks))
    for row in range(len(walks)):
        for word in range(members.shape[1]):
            unpaired = 0
            for site in walks[row]:
                if site == 0:
                    break
                prices[row] += sum_over(unpaired & members[site, word], penalty, word)
                unpaired ^= members[site, word]
    return prices
