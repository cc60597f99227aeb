"""The rows of the master. Three sorts cover visits, the fleet, the cost limit, every cut and every branch.

An *arc row* counts a route's arcs from a set of tails to a set of heads. Its dual becomes a price on those
arcs, so pricing is no harder for it. It may count the routes of one network alone.

The *budget row* adds up what the routes spend, which is also a sum over their arcs.

A *subset row* (Jepsen et al. 2008) says that at most (|S| - 1) / 2 routes visit two sites of an odd set S.
It counts a route's visits to S in pairs, and forgets an unpaired visit at any site outside the row's memory
(Pecin et al. 2017). Forgetting only lowers a coefficient, so the row is valid with any memory.
"""

import math
from dataclasses import dataclass, fields, replace
from typing import Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

from mipmodels.routes.fleet import Fleet
from mipmodels.routes.walks import Columns, Walks
from reliefcore.arrays import Flags, Floats
from reliefcore.compiled import inline, kernel

VISIT, FLEET, BUDGET, BRANCH, CAPACITY, SUBSET = range(6)
ALL_NETWORKS = -1

#: The fleet's row comes first, and the row of site i is row i.
FLEET_ROW = 0


@dataclass(frozen=True)
class Rows:
    kind: NDArray[np.int8]
    #: For a subset row, `heads` is the set S and `tails` is the memory.
    tails: Flags
    heads: Flags
    lower: Floats
    upper: Floats
    #: The network whose routes the row counts, or ALL_NETWORKS.
    scope: NDArray[np.int16]

    @classmethod
    def of_kind(
        cls,
        kind: int,
        tails: Flags,
        heads: Flags,
        lower: ArrayLike,
        upper: ArrayLike,
        scope: int = ALL_NETWORKS,
    ) -> Self:
        tails, heads, count = np.atleast_2d(tails), np.atleast_2d(heads), len(np.atleast_2d(heads))
        lower, upper = np.full(count, lower, float), np.full(count, upper, float)
        return cls(np.full(count, kind, np.int8), tails, heads, lower, upper, np.full(count, scope, np.int16))

    @classmethod
    def none(cls, places: int) -> Self:
        nobody = np.zeros((0, places), bool)
        return cls.of_kind(VISIT, nobody, nobody, 0, 0)

    def __len__(self) -> int:
        return len(self.kind)

    def __getitem__(self, chosen: Flags) -> Self:
        return type(self)(*(getattr(self, field.name)[chosen] for field in fields(self)))

    def __add__(self, more: Self) -> Self:
        names = [field.name for field in fields(self)]
        return type(self)(*(np.concatenate([getattr(self, name), getattr(more, name)]) for name in names))

    def coefficients(self, fleet: Fleet, columns: Columns) -> Floats:
        """One line for each column of the master, with an entry for each row."""
        lines = _coefficients(columns.walks, columns.networks, self.kind, self.tails, self.heads, self.scope)
        if fleet.budget < math.inf and BUDGET in self.kind:
            lines[:, self.kind == BUDGET] = fleet.spending(columns)[:, None] / _money_unit(fleet)
        return lines

    def arc_prices(self, fleet: Fleet, network: int, duals: Floats) -> Floats:
        """Each arc's fare in one network, less what the rows pay for it."""
        own, applies = fleet.networks[network], (self.scope == ALL_NETWORKS) | (self.scope == network)
        prices = own.fare - _arc_prices(duals * applies, self.kind, self.tails, self.heads)
        if fleet.budget < math.inf:
            prices -= self.price_of_money(fleet, duals) * own.spend
        return prices

    def price_of_money(self, fleet: Fleet, duals: Floats) -> float:
        """The budget row's dual for each unit spent. It is never positive."""
        return float(duals[self.kind == BUDGET].sum() / _money_unit(fleet))

    def signed(self, duals: Floats) -> Floats:
        """The duals, less any whose sign the row does not allow."""
        return np.where(np.isinf(np.where(duals > 0, self.lower, self.upper)), 0.0, duals)

    def payments(self, duals: Floats) -> Floats:
        """Each row's dual times the limit that it rests on."""
        return duals * np.where(duals > 0, self.lower, np.where(duals < 0, self.upper, 0))

    @property
    def reversible(self) -> bool:
        """Whether each row counts a route as it does the reverse. Only a branch on one arc does not."""
        both_ways = (self.tails == self.heads).all(axis=1) | (self.tails != self.heads).all(axis=1)
        return bool(both_ways[self.kind == BRANCH].all())

    @property
    def kept_in_a_pool(self) -> Flags:
        """Listed routes may break a branching row."""
        return self.kind != BRANCH

    def for_a_pool(self) -> Self:
        """With no labels to slow down, the subset rows can remember all sites."""
        return replace(self, tails=self.tails | (self.kind == SUBSET)[:, None])[self.kept_in_a_pool]


def first_rows(fleet: Fleet) -> Rows:
    """Use at most k routes, visit each site once, and keep to each type's count and to the budget.

    Where the master counts routes, the fleet is what it asks about, and visiting a site twice is allowed at
    first: that leaves most duals at zero, which makes pricing far easier.
    """
    alone = np.eye(fleet.places, dtype=bool)
    routes = (0, 2 * fleet.max_routes) if fleet.counts_routes else (fleet.min_routes, fleet.max_routes)
    rows = Rows.of_kind(FLEET, alone[0], ~alone[0], *routes)
    rows += Rows.of_kind(VISIT, ~alone[1:], alone[1:], 1, np.inf if fleet.counts_routes else 1)
    for number, network in enumerate(fleet.networks):
        if network.most < fleet.max_routes:
            rows += Rows.of_kind(FLEET, alone[0], ~alone[0], -np.inf, network.most, number)
    if fleet.budget < math.inf:
        nobody = np.zeros(fleet.places, bool)
        rows += Rows.of_kind(BUDGET, nobody, nobody, -np.inf, fleet.budget / _money_unit(fleet))
    return rows


def _money_unit(fleet: Fleet) -> float:
    """A power of two by which the budget row is about as large as the other rows."""
    return 2.0 ** math.frexp(fleet.budget / fleet.places)[1]


@kernel
def _coefficients(
    walks: Walks,
    networks: NDArray[np.int16],
    kind: NDArray[np.int8],
    tails: Flags,
    heads: Flags,
    scope: NDArray[np.int16],
) -> Floats:
    counts = np.zeros((len(walks), len(kind)))
    for row in range(len(kind)):
        for line in range(len(walks)):
            if kind[row] == SUBSET:
                counts[line, row] = _paired_visits(walks[line], heads[row], tails[row])
            elif scope[row] == ALL_NETWORKS or scope[row] == networks[line]:
                counts[line, row] = _crossings(walks[line], tails[row], heads[row])
    return counts


@inline
def _crossings(walk: Walks, tails: Flags, heads: Flags) -> int:
    count, here = 0, 0
    for there in walk:
        count += tails[here] & heads[there]
        here = there
        if here == 0:
            break
    return count


@inline
def _paired_visits(walk: Walks, members: Flags, memory: Flags) -> int:
    count, unpaired = 0, False
    for site in walk:
        if site == 0:
            break
        unpaired &= memory[site]
        count += unpaired & members[site]
        unpaired ^= members[site]
    return count


@kernel
def _arc_prices(duals: Floats, kind: NDArray[np.int8], tails: Flags, heads: Flags) -> Floats:
    places = heads.shape[1]
    by_head = np.zeros((places, places))
    for row in range(len(kind)):
        if duals[row] != 0 and kind[row] < SUBSET:
            for head in range(places):
                if heads[row, head]:
                    for tail in range(places):
                        by_head[head, tail] += duals[row] * tails[row, tail]
    return by_head.T.copy()
