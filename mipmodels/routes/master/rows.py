"""The rows of the master. Three kinds cover visits, the fleet, every cut and every branch.

An *arc row* counts a route's arcs from a set of tails to a set of heads. Its dual becomes a price on those
arcs, so pricing is no harder for it.

A *subset row* (Jepsen et al. 2008) says that at most (|S| - 1) / 2 routes visit two sites of an odd set S.
It counts a route's visits to S in pairs, and forgets an unpaired visit at any site outside the row's memory
(Pecin et al. 2017). Forgetting only lowers a coefficient, so the row is valid with any memory.
"""

from dataclasses import dataclass, fields, replace
from typing import Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

from mipmodels.routes.network import Network, Walks
from reliefcore.arrays import Flags, Floats
from reliefcore.compiled import inline, kernel

VISIT, FLEET, BRANCH, CAPACITY, SUBSET = range(5)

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

    @classmethod
    def of_kind(cls, kind: int, tails: Flags, heads: Flags, lower: ArrayLike, upper: ArrayLike) -> Self:
        tails, heads, count = np.atleast_2d(tails), np.atleast_2d(heads), len(np.atleast_2d(heads))
        lower, upper = np.full(count, lower, float), np.full(count, upper, float)
        return cls(np.full(count, kind, np.int8), tails, heads, lower, upper)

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

    def coefficients(self, walks: Walks) -> NDArray[np.int16]:
        """One line for each walk and one column for each row."""
        return _coefficients(walks, self.kind, self.tails, self.heads)

    def arc_prices(self, duals: Floats) -> Floats:
        """What the arc rows pay for each arc."""
        return _arc_prices(duals, self.kind, self.tails, self.heads)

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


def first_rows(network: Network) -> Rows:
    """Use at most k routes, and visit each site once.

    Where the master counts routes, the fleet is what it asks about, and visiting a site twice is allowed at
    first: that leaves most duals at zero, which makes pricing far easier.
    """
    alone = np.eye(network.places, dtype=bool)
    fleet = (0, 2 * network.max_routes) if network.counts_routes else (network.min_routes, network.max_routes)
    visits = Rows.of_kind(VISIT, ~alone[1:], alone[1:], 1, np.inf if network.counts_routes else 1)
    return Rows.of_kind(FLEET, alone[0], ~alone[0], *fleet) + visits


@kernel
def _coefficients(walks: Walks, kind: NDArray[np.int8], tails: Flags, heads: Flags) -> NDArray[np.int16]:
    counts = np.zeros((len(walks), len(kind)), np.int16)
    for row in range(len(kind)):
        for line in range(len(walks)):
            if kind[row] == SUBSET:
                counts[line, row] = _paired_visits(walks[line], heads[row], tails[row])
            else:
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
