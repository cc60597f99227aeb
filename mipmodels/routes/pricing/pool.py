"""A pool of listed routes. Once a node has one, pricing is a look through the list."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from mipmodels.bits import pack, sum_over
from mipmodels.routes.master.certificate import Certificate, Priced
from mipmodels.routes.master.rows import SUBSET, Rows
from mipmodels.routes.network import Network, Walks, sum_arcs
from reliefcore.arrays import Floats, Ints
from reliefcore.compiled import kernel

_ROUTES_PER_PRICING = 200


@dataclass(frozen=True)
class Pool:
    network: Network
    walks: Walks
    efforts: int = 1

    def __len__(self) -> int:
        return len(self.walks)

    def worthwhile(self, effort: int) -> int:
        return effort

    def price(self, rows: Rows, duals: Floats, ceiling: float, effort: int) -> Priced:
        costs = self.reduced_costs(rows, duals)
        below = np.flatnonzero(costs < ceiling)
        if len(below) > _ROUTES_PER_PRICING:
            below = below[np.argpartition(costs[below], _ROUTES_PER_PRICING)[:_ROUTES_PER_PRICING]]
        return Priced(self.walks[below[costs[below].argsort()]], float(costs.min(initial=np.inf)), True)

    def reduced_costs(self, rows: Rows, duals: Floats) -> Floats:
        """The subset rows must remember all sites."""
        network, priced = self.network, (rows.kind == SUBSET) & (duals < 0)
        costs = sum_arcs(self.walks, network.fare - rows.arc_prices(duals), network.pace, network.weights)
        return costs + _pair_prices(self.walks, pack(rows.heads[priced].T), -duals[priced])

    def within(self, certificate: Certificate, cutoff: float) -> Self:
        """The routes that a plan of at most `cutoff` could use."""
        costs = self.reduced_costs(certificate.rows, certificate.duals)
        return type(self)(self.network, self.walks[costs < certificate.bar(cutoff)])


def best_of_each_set(sets: Ints, values: Floats) -> Ints:
    """For each distinct row of `sets`, the index of its least value."""
    order = np.lexsort((values, *sets.T))
    is_first = np.ones(len(order), bool)
    is_first[1:] = (sets[order[1:]] != sets[order[:-1]]).any(axis=1)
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
