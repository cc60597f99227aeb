"""Which routes pricing may still build: the arcs not yet dropped, and what each site remembers."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from numpy.typing import NDArray

from mipmodels.routes.network import Network, Walks, as_routes
from reliefcore.arrays import Flags
from reliefcore.compiled import kernel


@dataclass(frozen=True)
class Graph:
    #: Arc (i, j) may be used where i and the sites after it number from `first[i, j]` to `last[i, j]`.
    first: NDArray[np.int16]
    last: NDArray[np.int16]
    #: The ng-sets: a route that has been to j, and has not forgotten it, remembers it at i if [i, j].
    remembers: Flags

    @classmethod
    def complete(cls, network: Network, neighbours: int) -> Self:
        shape = (network.places, network.places)
        last = np.full(shape, network.max_stops + 1, np.int16)
        np.fill_diagonal(last, 0)
        apart = network.legs + network.legs.T
        np.fill_diagonal(apart, np.inf)
        nearest = (
            1 + np.argsort(apart[:, 1:], axis=1, kind="stable")[:, : min(neighbours, network.places - 2)]
        )
        remembers = np.zeros(shape, bool)
        np.put_along_axis(remembers, nearest, True, axis=1)
        return cls(np.ones(shape, np.int16), last, remembers)

    def allows(self, walks: Walks) -> Flags:
        return _allows(walks, self.first, self.last, self.remembers)

    def without_cycles(self, walks: Walks, most: int, largest: int) -> Self | None:
        """Larger ng-sets that forbid the `most` shortest cycles of these walks; None if no set can grow."""
        cycles = set()
        for route in as_routes(walks):
            seen: dict[int, int] = {}
            for position, site in enumerate(route):
                if site in seen:
                    cycles.add((site, *sorted(set(route[seen[site] + 1 : position]))))
                seen[site] = position
        remembers = self.remembers.copy()
        for site, *between in sorted(cycles, key=lambda cycle: (len(cycle), cycle)):
            learners = [other for other in between if not remembers[other, site]]
            if most > 0 and learners and remembers[learners].sum(axis=1).max() < largest:
                remembers[learners, site] = True
                most -= 1
        return None if (remembers == self.remembers).all() else replace(self, remembers=remembers)

    def split_at(self, site: int, stops: int) -> tuple[Self, Self]:
        """Two graphs of layered routes: the site and those after it number at most `stops`, or more."""
        last, first = self.last.copy(), self.first.copy()
        last[site], first[site] = np.minimum(last[site], stops), np.maximum(first[site], stops + 1)
        return replace(self, last=last), replace(self, first=first)


@kernel
def _allows(walks: Walks, first: NDArray[np.int16], last: NDArray[np.int16], remembers: Flags) -> Flags:
    allowed = np.ones(len(walks), np.bool_)
    for row in range(len(walks)):
        walk, stops = walks[row], 0
        while walk[stops] != 0:
            stops += 1
        for position in range(stops):
            site, following = walk[position], walk[position + 1]
            allowed[row] &= first[site, following] <= stops - position <= last[site, following]
            later = position + 1
            while later < stops and walk[later] != site and remembers[walk[later], site]:
                later += 1
            allowed[row] &= walk[later] != site
    return allowed
