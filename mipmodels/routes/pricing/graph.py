"""Which routes pricing may still build: the arcs not yet dropped, and what each site remembers."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from numpy.typing import NDArray

from mipmodels.routes.fleet import Fleet
from mipmodels.routes.walks import Columns, Walks, as_routes
from reliefcore import paths
from reliefcore.arrays import Flags
from reliefcore.compiled import kernel


@dataclass(frozen=True)
class Graph:
    #: Indexed [network, tail, head].
    arcs: Flags
    #: The ng-sets: a route that has been to j, and has not forgotten it, remembers it at i if [i, j].
    remembers: Flags

    @classmethod
    def complete(cls, fleet: Fleet, neighbours: int) -> Self:
        return cls(
            np.array([network.arcs for network in fleet.networks]), paths.nearest(fleet.legs, neighbours)
        )

    def allows(self, columns: Columns) -> Flags:
        return _allows(columns.walks, columns.networks, self.arcs, self.remembers)

    def without(self, tails: Flags, heads: Flags, networks: slice) -> Self:
        """Less the arcs from tails to heads. A set that cannot be entered cannot be left."""
        closed, arcs = np.outer(tails, heads), self.arcs.copy()
        arcs[networks] &= ~(closed | closed.T) if (tails != heads).all() else ~closed
        return replace(self, arcs=arcs)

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


@kernel
def _allows(walks: Walks, networks: NDArray[np.int16], arcs: Flags, remembers: Flags) -> Flags:
    allowed = np.ones(len(walks), np.bool_)
    for row in range(len(walks)):
        walk, stops = walks[row], 0
        while walk[stops] != 0:
            stops += 1
        allowed[row] = arcs[networks[row], 0, walk[0]]
        for position in range(stops):
            site = walk[position]
            allowed[row] &= arcs[networks[row], site, walk[position + 1]]
            later = position + 1
            while later < stops and walk[later] != site and remembers[walk[later], site]:
                later += 1
            allowed[row] &= walk[later] != site
    return allowed
