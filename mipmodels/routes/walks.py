"""Routes as arrays. Place 0 is the route's depot, whichever that is, and the sites are 1 to n."""

from dataclasses import dataclass
from typing import Self, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from reliefcore.arrays import Flags, Floats, Ints, Routes, RoutesLike
from reliefcore.compiled import kernel

#: Routes as the rows of one array, each ended by at least one 0. An ng-route may visit a site twice.
Walks: TypeAlias = NDArray[np.int16]


@dataclass(frozen=True)
class Columns:
    """Walks, each with the number of the network in which it is driven."""

    walks: Walks
    networks: NDArray[np.int16]

    @classmethod
    def of(cls, walks: Walks, networks: ArrayLike = 0) -> Self:
        return cls(walks, np.full(len(walks), networks, np.int16))

    @classmethod
    def none(cls) -> Self:
        return cls.of(as_walks([]))

    def __len__(self) -> int:
        return len(self.walks)

    def __getitem__(self, chosen: Flags | Ints | slice) -> Self:
        return type(self)(self.walks[chosen], self.networks[chosen])

    def __add__(self, more: Self) -> Self:
        top, bottom = self.walks, more.walks
        walks = np.zeros((len(top) + len(bottom), max(top.shape[1], bottom.shape[1])), np.int16)
        walks[: len(top), : top.shape[1]] = top
        walks[len(top) :, : bottom.shape[1]] = bottom
        return type(self)(walks, np.concatenate([self.networks, more.networks]))


def as_walks(routes: RoutesLike) -> Walks:
    walks = np.zeros((len(routes), max(map(len, routes), default=0) + 1), np.int16)
    for walk, route in zip(walks, routes, strict=True):
        walk[: len(route)] = route
    return walks


def as_routes(walks: Walks) -> Routes:
    return [walk[walk > 0].tolist() for walk in walks]


def arc_flows(walks: Walks, shares: Floats, places: int) -> Floats:
    """How much of each arc the walks use, when each is taken in its share."""
    tails = np.roll(walks, 1, axis=1).astype(np.int64)
    flows = np.bincount((tails * places + walks).ravel(), np.repeat(shares, walks.shape[1]), places**2)
    flows[0] = 0
    return flows.reshape(places, places).astype(float)


@kernel
def sum_arcs(walks: Walks, price: Floats, pace: Floats, weights: Floats, earliest: Floats) -> Floats:
    """For each walk, the prices of its arcs plus its weighted arrivals."""
    totals = np.zeros(len(walks))
    for row in range(len(walks)):
        here, clock = 0, 0.0
        for there in walks[row]:
            clock = max(clock + pace[here, there], earliest[there])
            totals[row] += price[here, there] + clock * weights[there]
            here = there
            if here == 0:
                break
    return totals


@kernel
def ends_of(walks: Walks, arcs: Flags, elapsed: Floats, earliest: Floats, latest: Floats) -> Floats:
    """When each walk is over; infinite if it is late anywhere, or leaves the arcs."""
    ends = np.zeros(len(walks))
    for row in range(len(walks)):
        here, clock = 0, 0.0
        for there in walks[row]:
            clock = max(clock + elapsed[here, there], earliest[there])
            if clock > latest[there] or not arcs[here, there]:
                clock = np.inf
            here = there
            if here == 0:
                break
        ends[row] = clock
    return ends
