"""Labelling of ng-paths, step by step. A label is a cost and a memory.

Invariant: for each path's part up to a site at some step, that site has a label of no greater cost which
remembers nothing that the part does not. The exception is a part that `Pruning` rules out.

Both directions use this code, each with its own steps. A *cell* is step * places + site, and a label's cost
includes what its own site earns.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from mipmodels.bits import signed, unsigned
from mipmodels.latency.multipliers import Charges
from reliefcore.arrays import Flags, Floats, Ints
from reliefcore.compiled import hot, inline


class Direction(NamedTuple):
    """Matrices are indexed [site, the place before it]."""

    #: The arcs that lead to a site, nearest first, by the cell of the step at which they are driven:
    #: `sources[starts[cell]:starts[cell + 1]]`.
    starts: NDArray[np.uint32]
    sources: NDArray[np.uint8]
    legs: Floats
    #: By step: the weight that waits.
    waiting: Floats
    sizes: Ints
    #: The bits that stand for the same site on both sides of an arc.
    shared: Ints
    #: By [step, site], the bits that are kept; and by site, its own bit.
    kept: Ints
    own: Ints
    common: NDArray[np.uint8]


class Labels(NamedTuple):
    """A cell's labels run from `starts[cell]` to `starts[cell + 1]`, cheapest first. The depot has one."""

    cost: Floats
    memory: Ints
    parent: NDArray[np.uint32]
    site: NDArray[np.uint8]
    starts: NDArray[np.uint32]
    #: By [step, site]: the least cost of a label.
    least: Floats

    def trimmed(self) -> "Labels":
        """A copy with no room to spare."""
        used = self.starts[-1]
        return Labels(
            self.cost[:used].copy(),
            self.memory[:used].copy(),
            self.parent[:used].copy(),
            self.site[:used].copy(),
            self.starts.copy(),
            self.least.copy(),
        )


def room_for(most: int, cells: tuple[int, ...]) -> Labels:
    return Labels(
        cost=np.zeros(most),
        memory=np.zeros(most, np.int64),
        parent=np.zeros(most, np.uint32),
        site=np.zeros(most, np.uint8),
        starts=np.zeros(cells[0] * cells[1] + 1, np.uint32),
        least=np.zeros(cells),
    )


class Pruning(NamedTuple):
    #: A label is dropped unless its cost plus `rest[step, site]` is below `bar`.
    rest: Floats
    bar: float
    #: Only arcs before this step are taken.
    reach: int
    #: The most labels in a cell. The dearest then forgets all, and stands for the rest.
    crowd: int
    stop: Flags


@hot
def label(way: Direction, charges: Charges, pruning: Pruning, labels: Labels) -> int:
    """Make the labels of one direction. Return the work done, negated if memory or time ran out."""
    places, work = len(way.own), 1
    cost, memory, one = labels.cost, labels.memory, np.uint32(1)
    for step in range(len(way.waiting)):
        depot = labels.starts[step * places]
        if depot + 2 >= len(cost) or pruning.stop[0]:
            return -work
        cost[depot] = memory[depot] = labels.site[depot] = labels.least[step, 0] = 0
        labels.starts[step * places + 1] = depot + 1
        for site in range(1, places):
            start = end = unsigned(labels.starts[step * places + site])
            driven, earned = step - way.sizes[site], charges.stops[step, site]
            cap = pruning.bar - pruning.rest[step, site] + earned  # what a label must cost less than, unpaid
            if 0 <= driven < pruning.reach and cap > -np.inf:
                legs, common, own, kept = (
                    way.legs[site],
                    way.common[site],
                    way.own[site],
                    way.kept[step, site],
                )
                waiting, fees, least = way.waiting[driven], charges.arcs[driven], labels.least[driven]
                parents, arcs = labels.starts[driven * places :], way.starts[driven * places + site :]
                work += 4 + signed(arcs[1] - arcs[0]) // 2
                for arc in range(arcs[0], arcs[1]):
                    previous = way.sources[arc]
                    price = legs[previous] * waiting + fees[common[previous]]
                    if price + least[previous] >= cap:
                        continue
                    shared = way.shared[site, previous]
                    for parent in range(parents[previous], parents[previous + one]):
                        total, bits = cost[parent] + price, memory[parent] & shared
                        if total >= cap:
                            break
                        work += 4
                        if bits & own:
                            continue
                        bits = bits & kept | own
                        cap = total if bits == own else cap  # remembering nothing else, it beats all dearer
                        slot, total = start, total - earned
                        while slot < end and cost[slot] <= total and memory[slot] & ~bits:
                            slot += unsigned(1)
                        work += signed(slot - start)
                        if slot == end or cost[slot] > total:
                            if end + 2 >= len(cost):
                                return -work
                            work += 6 + 2 * signed(end - slot)
                            end = _insert(labels, slot, end, total, bits, parent)
                            if end - start >= pruning.crowd:
                                end = start + unsigned(pruning.crowd)
                                memory[end - one], cap = own, min(cap, cost[end - one] + earned)
            for index in range(start, end):
                labels.site[index] = site
            labels.starts[step * places + site + 1] = end
            labels.least[step, site] = cost[start] if end > start else np.inf
        work += places
    return work


@inline
def _insert(labels: Labels, slot: int, end: int, cost: float, bits: int, parent: int) -> int:
    """Put a label at `slot`, move up the dearer ones that it does not dominate, and return the new end."""
    held = cost, bits, np.uint32(parent)
    for index in range(slot, end):
        old = labels.cost[index], labels.memory[index], labels.parent[index]
        if bits & ~old[1]:
            labels.cost[slot], labels.memory[slot], labels.parent[slot] = held
            held, slot = old, slot + unsigned(1)
    labels.cost[slot], labels.memory[slot], labels.parent[slot] = held
    return slot + unsigned(1)


@hot
def join(
    way: Direction, charges: Charges, forward: Labels, backward: Labels, first: int, bar: float, used: Flags
) -> tuple[float, int, int]:
    """Join the labels over the arcs from forward step `first` on. Return the least cost and its two labels.

    Only costs below `bar` count. If `used` is not empty, it gets a mark for each arc of such a path, and the
    cost that is returned need not be the least.
    """
    places, total, least, start, end = len(way.own), len(way.waiting) - 1, np.inf, 0, 0
    for step in range(first, total + 1):
        for site in range(places):
            ends, arcs = backward.starts[(total - step) * places + site :], way.starts[step * places + site :]
            for arc in range(arcs[0], arcs[1 if ends[1] > ends[0] else 0]):
                previous = way.sources[arc]
                price = (
                    way.legs[site, previous] * way.waiting[step]
                    + charges.arcs[step, way.common[site, previous]]
                )
                cell, cap = step * places + previous, bar if len(used) else min(bar, least)
                for one in range(forward.starts[cell], forward.starts[cell + 1]):
                    before, bits = forward.cost[one] + price, forward.memory[one] & way.shared[site, previous]
                    if before + backward.cost[ends[0]] >= cap:
                        break
                    for other in range(ends[0], ends[1]):
                        if before + backward.cost[other] >= cap:
                            break
                        if bits & backward.memory[other] == 0:
                            least = cap = before + backward.cost[other]
                            start, end = signed(one), signed(other)
                            if len(used):
                                used[step, previous, site], cap = True, -np.inf
    return least, start, end


@hot
def trace(labels: Labels, index: int, sites: Ints) -> int:
    """Write the sites from a label back to the depot, and return how many there are."""
    count = 0
    while labels.site[index]:
        sites[count], index, count = labels.site[index], signed(labels.parent[index]), count + 1
    return count
