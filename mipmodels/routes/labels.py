"""Labels: partial routes, and the two things done with them, extending and comparing.

A *backward* label is the end of a route, from its site on; a *forward* label is the start, up to its site.
Joined at a common site they make a route of reduced cost

    forward.cost + backward.cost + forward.slope * backward.slope

where the forward slope is the arrival time and the backward slope is the weight still to be served. Both
slopes are zero unless the objective is minsum. The two directions differ only in their `Sweep`.

A label's bits hold first its ng-memory, the recent sites that it may not visit again, and then its unpaired
visit, if any, for each subset row. Its own site enters its bits and its load only when it leaves that site.
"""

from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from mipmodels.routes.bits import spend, sum_over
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
    """The labels of one direction. Label 0 is the depot, and label DRAFT is the one being tried.

    Those at site v with s stops are `start[s, v]` up to `end[s, v]`, in order of rank.
    """

    records: Records
    bits: Ints
    start: NDArray[np.int32]
    end: NDArray[np.int32]
    #: `entry[s, v, b]` is the first of them whose `band` is at most b. Those before it use too much.
    entry: NDArray[np.int32]
    #: Indexed by COUNT, DEPTH, WORK and TRUNCATED.
    tally: Ints


COUNT, DEPTH, WORK, TRUNCATED = range(4)
DRAFT = 1


class Sweep(NamedTuple):
    """One direction of travel. Matrices are indexed [new site, previous site]."""

    #: For each site, the places that it can come after, nearest first, ended by -1.
    sources: Ints
    #: One matrix, or one for each number of stops that the new label has.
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
    #: Whether labels with the same site and stops differ only in rank and ng-memory, and keep their order.
    rank_decides: bool


class Rules(NamedTuple):
    """What both directions share."""

    demands: Floats
    load_limit: float
    length_matters: bool
    #: A label's band is its load and its length times these. At most one of them is positive.
    bands_per_load: float
    bands_per_length: float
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
    """Write the extension of `parent` to `site` into the DRAFT slot. Return whether it is allowed."""
    if labels.bits[parent, site >> 6] >> (site & 63) & 1:
        return False
    old, new = labels.records[parent], labels.records[DRAFT]
    previous = old.site
    waiting = sweep.rate[site, previous] * old.slope
    new.load = old.load + rules.demands[previous]
    new.length = old.length + sweep.toll[site, previous] + waiting
    if new.load + rules.demands[site] > rules.load_limit or new.length > sweep.room[site]:
        return False
    new.cost = old.exit_cost + sweep.price[min(stops, len(sweep.price) - 1), site, previous] + waiting
    new.slope = old.slope + sweep.gain[site, previous]
    new.rank = new.cost + new.slope * sweep.floor[stops, site]
    new.parent, new.site, digest = parent, site, 0
    for word in range(labels.bits.shape[1]):
        bits = (labels.bits[parent, word] ^ rules.flip[previous, word]) & rules.keep[site, word]
        labels.bits[DRAFT, word] = bits
        digest |= bits if word < rules.memory_words else 0
    new.digest = digest
    return True


@inline
def band(labels: Labels, rules: Rules, load: float, length: float) -> int:
    """A coarse measure of the scarcest resource. It never falls as the load or the length grows."""
    amount = load * rules.bands_per_load if rules.bands_per_load > 0 else 0.0
    amount = length * rules.bands_per_length if rules.bands_per_length > 0 else amount
    return max(0, min(int(amount), labels.entry.shape[2] - 1))


@inline
def copy(labels: Labels, source: int, target: int) -> None:
    labels.records[target] = labels.records[source]
    for word in range(labels.bits.shape[1]):
        labels.bits[target, word] = labels.bits[source, word]


@inline
def set_exit_cost(labels: Labels, rules: Rules, index: int) -> None:
    """Add to the label's cost the price of each pair that its own site completes."""
    label = labels.records[index]
    label.exit_cost = label.cost
    for word in range(rules.memory_words, labels.bits.shape[1]):
        pairs = labels.bits[index, word] & rules.flip[label.site, word]
        label.exit_cost += sum_over(pairs, rules.penalty, word)


@inline
def dominates(labels: Labels, rules: Rules, one: int, other: int, spread: float, rough: bool) -> bool:
    """Whether `one`, whose rank is no higher, does at least as well as `other` whatever follows.

    It must use no more of any resource and remember no other site. Its lead in rank must pay for any greater
    slope, and for each pair that it alone has begun. A `rough` comparison ignores the bits: it is faster and
    discards too much, so it proves nothing.
    """
    a, b = labels.records[one], labels.records[other]
    no_longer = (a.length <= b.length) | (not rules.length_matters)
    if not (a.load <= b.load) & no_longer & (rough | (a.digest & ~b.digest == 0)):
        return False
    lead = b.rank - a.rank - ((a.slope - b.slope) * spread if a.slope > b.slope else 0.0)
    for word in range(0 if rough else labels.bits.shape[1]):
        extra = labels.bits[one, word] & ~labels.bits[other, word]
        if lead < 0 or (extra != 0 and word < rules.memory_words):
            return False
        lead = spend(extra, rules.penalty, word, lead)
    return lead >= 0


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
