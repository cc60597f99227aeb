"""Labels: partial routes, and the two things done with them, extending and comparing.

A *backward* label is the end of a route, from its site on; a *forward* label is the start, up to its site.
Joined at a common site they make a route of reduced cost

    forward.cost + backward.cost + forward.slope * backward.slope

where the forward slope is the arrival time and the backward slope is the weight still to be served. Both
slopes are zero unless the objective is minsum. The two directions differ only in the `Sweep` that describes them.

A label's bits hold first its ng-memory, the recent sites that it may not visit again, and then its unpaired
visit, if any, for each subset row. Its own site enters its bits and its load only when it leaves that site.
"""

from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from mipmodels.routes.bits import sum_over
from reliefcore.arrays import Floats, Ints
from reliefcore.compiled import inline

#: Numba gives the fields of a record as attributes.
Records: TypeAlias = Any

LABEL = np.dtype(
    [
        ("rank", "f8"),  # cost + slope * the least slope that a partner can have; labels are sorted by it
        ("load", "f8"),
        ("length", "f8"),  # the value under the objective, without duals
        ("digest", "i8"),  # the words of the ng-memory, ORed: a quick first test for subsets
        ("slope", "f8"),
        ("cost", "f8"),
        ("exit_cost", "f8"),  # the cost once the site's subset rows are paid
        ("parent", "i4"),
        ("site", "i4"),
    ]
)


class Labels(NamedTuple):
    """The labels of one direction. Label 0 is the depot.

    Those at site v with s stops are `start[s, v]` up to `end[s, v]`, in order of rank.
    """

    records: Records
    bits: Ints
    start: NDArray[np.int32]
    end: NDArray[np.int32]
    #: Indexed by COUNT, DEPTH, WORK and TRUNCATED.
    tally: Ints


COUNT, DEPTH, WORK, TRUNCATED = range(4)


class Sweep(NamedTuple):
    """One direction of travel. Matrices are indexed [new site, previous site]."""

    price: Floats
    toll: Floats
    #: Along an arc, cost grows by `price + rate * slope` and then slope grows by `gain`.
    rate: Floats
    gain: Floats
    #: The numbers of stops that a label may have after taking the arc.
    first: NDArray[np.int16]
    last: NDArray[np.int16]
    #: By [stops, site]: a partner's slope is at least `floor`, and exceeds it by at most `spread`.
    floor: Floats
    spread: Floats
    #: The most length that a label at each site can have and still end within the limit.
    room: Floats


class Rules(NamedTuple):
    """What both directions share."""

    demands: Floats
    load_limit: float
    length_matters: bool
    min_stops: int
    max_stops: int
    #: By site: the bits that leaving it flips, and the bits that survive arriving at it.
    flip: Ints
    keep: Ints
    memory_words: int
    #: By bit: the price of completing a pair in that subset row.
    penalty: Floats


@inline
def extend(labels: Labels, sweep: Sweep, rules: Rules, parent: int, site: int, stops: int) -> bool:
    """Write the extension of `parent` to `site` into the first free slot. Return whether it is allowed."""
    old, slot = labels.records[parent], labels.tally[COUNT]
    if labels.bits[parent, site >> 6] >> (site & 63) & 1:
        return False
    new, previous = labels.records[slot], old.site
    waiting = sweep.rate[site, previous] * old.slope
    new.load = old.load + rules.demands[previous]
    new.length = old.length + sweep.toll[site, previous] + waiting
    if new.load + rules.demands[site] > rules.load_limit or new.length > sweep.room[site]:
        return False
    new.cost = old.exit_cost + sweep.price[site, previous] + waiting
    new.slope = old.slope + sweep.gain[site, previous]
    new.rank = new.cost + new.slope * sweep.floor[stops, site]
    new.parent, new.site, new.digest = parent, site, 0
    for word in range(labels.bits.shape[1]):
        bits = (labels.bits[parent, word] ^ rules.flip[previous, word]) & rules.keep[site, word]
        labels.bits[slot, word] = bits
        if word < rules.memory_words:
            new.digest |= bits
    return True


@inline
def commit(labels: Labels, rules: Rules) -> None:
    """Keep the label in the first free slot."""
    slot = labels.tally[COUNT]
    labels.records[slot].exit_cost = exit_cost(labels, rules, slot)
    labels.tally[COUNT] += 1


@inline
def exit_cost(labels: Labels, rules: Rules, index: int) -> float:
    """The label's cost, with the price of each pair that its own site completes."""
    site, cost = labels.records[index].site, labels.records[index].cost
    for word in range(rules.memory_words, labels.bits.shape[1]):
        cost += sum_over(labels.bits[index, word] & rules.flip[site, word], rules.penalty, word)
    return cost


@inline
def dominated(labels: Labels, rules: Rules, start: int, end: int, spread: float, rough: bool) -> bool:
    """Whether one of these labels does at least as well as the one in the free slot, whatever follows.

    A `rough` comparison ignores the bits. It is faster and discards too much, so it proves nothing.
    """
    slot = labels.tally[COUNT]
    new = labels.records[slot]
    rank, load, slope = new.rank, new.load, new.slope
    length = new.length if rules.length_matters else np.inf
    foreign = 0 if rough else ~new.digest
    for rival in range(start, end):
        old = labels.records[rival]
        if old.rank > rank:
            labels.tally[WORK] += rival - start
            return False
        if (old.load <= load) & (old.length <= length) & (old.digest & foreign == 0):
            lead = rank - old.rank - ((old.slope - slope) * spread if old.slope > slope else 0.0)
            if lead >= 0 and (rough or _bits_no_worse(labels, rules, rival, slot, lead)):
                labels.tally[WORK] += rival - start
                return True
    labels.tally[WORK] += end - start
    return False


@inline
def _bits_no_worse(labels: Labels, rules: Rules, rival: int, slot: int, lead: float) -> bool:
    """The rival may remember no other site, and its lead must pay for each pair that it alone has begun."""
    for word in range(labels.bits.shape[1]):
        extra = labels.bits[rival, word] & ~labels.bits[slot, word]
        if extra != 0:
            if word < rules.memory_words:
                return False
            lead -= sum_over(extra, rules.penalty, word)
            if lead < 0:
                return False
    return True


class Reach(NamedTuple):
    """How far a sweep goes: a label is extended while its use of one resource is at most `limit`.

    If the limits of the two directions add up to what a route may use, every route can be split in two.
    """

    resource: int
    limit: float


LOAD, LENGTH, STOPS = range(3)


@inline
def within(reach: Reach, labels: Labels, rules: Rules, index: int, stops: int) -> bool:
    label = labels.records[index]
    if reach.resource == LOAD:
        return label.load + rules.demands[label.site] <= reach.limit
    return (label.length if reach.resource == LENGTH else stops) <= reach.limit
