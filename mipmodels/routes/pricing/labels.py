"""Labels: partial routes, and how one is extended.

A *backward* label is the end of a route, from its site on; a *forward* label is the start, up to its site.
Joined at a common site they make a route of reduced cost

    forward.cost + backward.cost + forward.slope * backward.slope

where the forward slope is the arrival time and the backward slope is the weight still to be served. Both
slopes are zero unless the objective is minsum. The two directions differ only in their `Sweep`.

Labels are made in the order of a *key*, which never falls along an arc. It is the scarcest resource: the
load, the clock or the stops. For minsum it is -x, where x is the greatest slope of a partner for which the
label is needed. So only the lower envelope of the lines cost + x * slope is kept, not their Pareto front.

Windows add no new sort of label. A forward clock is the start of service, and a backward clock counts back
from the horizon to the latest start, so each waits for its site to open and must keep within its room. For
minsum, a deadline makes a backward label useless to partners that come later, which its key says already.
Where minsum can wait, an early start is not worth its full weight, so the forward labels go by the clock and
keep their whole Pareto front. They meet the backward labels only once every site has opened.

A label's bits hold first its ng-memory, the recent sites that it may not visit again, and then its unpaired
visit, if any, for each subset row. Its own site enters its bits only when it leaves that site.
"""

from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from mipmodels.bits import sum_over
from reliefcore.arrays import Floats, Ints
from reliefcore.compiled import inline

#: Numba gives the fields of a record as attributes.
Records: TypeAlias = Any

LABEL = np.dtype(
    [
        ("key", "f8"),
        ("until", "f8"),  # the key from which a later label has taken over
        ("exit_cost", "f8"),  # the cost once the site's subset rows are paid
        ("slope", "f8"),
        ("load", "f8"),
        ("clock", "f8"),  # the time elapsed, where a route's time is limited
        ("next", "i4"),  # the next label at the same site, or 0
        ("site", "i2"),
        ("stops", "i2"),
        ("cost", "f8"),
        ("parent", "i4"),
    ],
    align=True,
)

#: What the key is.
BY_LOAD, BY_CLOCK, BY_STOPS, BY_SLOPE = range(4)
#: Greater than any slope, and yet its product with one is finite.
ANY_SLOPE = 1e150


class Labels(NamedTuple):
    """The labels of one direction. Label DRAFT is the one being tried, and label DEPOT has no stops."""

    records: Records
    bits: Ints
    #: The first and the latest label at each place, or 0.
    first: NDArray[np.int32]
    latest: NDArray[np.int32]
    #: Indexed by COUNT, WORK and OVERLONG.
    tally: Ints


COUNT, WORK, OVERLONG = range(3)
DRAFT, DEPOT = range(2)


class Sweep(NamedTuple):
    """One direction of travel. Matrices are indexed [new site, previous site]."""

    #: For each place, those that can come before it and the sites that can come after, by rising `step`.
    #: Each list is ended by -1.
    sources: NDArray[np.int16]
    targets: NDArray[np.int16]
    #: Along an arc, cost grows by `price + rate * slope`. Then the slope grows by `gain`, the clock by
    #: `elapsed` and the key by `step`.
    price: Floats
    rate: Floats
    gain: Floats
    elapsed: Floats
    step: Floats
    #: By place: what the slope, the clock and the key are raised to on arrival. The depot's label has these.
    first_slope: Floats
    first_clock: Floats
    first_key: Floats
    #: By site: the least slope that a partner can have.
    floor: Floats
    #: By site: the latest clock from which a route can still end within its limit.
    room: Floats
    #: A label is extended only while its key, and its slope, are at most these.
    key_reach: float
    slope_reach: float


class Rules(NamedTuple):
    """What a route must keep to, and how its labels compete. Only the first two differ by direction."""

    order: int
    #: Whether labels compete on their clocks, which they need not if the key tells as much.
    counts_clock: bool
    demands: Floats
    load_limit: float
    #: The most that a forward and a backward clock may add up to.
    horizon: float
    #: A minimum needs `counts_stops`.
    min_stops: int
    max_stops: int
    #: Whether labels compete on their stops. If not, one that passes `max_stops` sets OVERLONG.
    counts_stops: bool
    #: By site: the bits that leaving it flips, and the bits that survive arriving at it.
    flip: Ints
    keep: Ints
    memory_words: int
    #: By bit: the price of completing a pair in that subset row.
    penalty: Floats


@inline
def extend(labels: Labels, sweep: Sweep, rules: Rules, parent: int, site: int) -> bool:
    """Write the extension of `parent` to `site` into the DRAFT slot. Return whether it is allowed."""
    if labels.bits[parent, site >> 6] >> (site & 63) & 1:
        return False
    old, new = labels.records[parent], labels.records[DRAFT]
    previous = old.site
    new.load = old.load + rules.demands[site]
    new.clock = max(old.clock + sweep.elapsed[site, previous], sweep.first_clock[site])
    new.stops = old.stops + 1
    too_many = rules.counts_stops & (new.stops > rules.max_stops)
    if (new.load > rules.load_limit) | (new.clock > sweep.room[site]) | too_many:
        return False
    new.cost = old.exit_cost + sweep.price[site, previous] + sweep.rate[site, previous] * old.slope
    new.slope = max(old.slope + sweep.gain[site, previous], sweep.first_slope[site])
    new.key = key_at(old, sweep, site)
    new.parent, new.site = parent, site
    for word in range(labels.bits.shape[1]):
        bits = labels.bits[parent, word] ^ rules.flip[previous, word]
        labels.bits[DRAFT, word] = bits & rules.keep[site, word]
    return True


@inline
def key_at(label: Records, sweep: Sweep, site: int) -> float:
    """The key of the label's extension to the site."""
    return max(label.key + sweep.step[site, label.site], sweep.first_key[site])


@inline
def extendable(label: Records, sweep: Sweep) -> bool:
    return (label.key <= sweep.key_reach) & (label.slope <= sweep.slope_reach)


@inline
def store(labels: Labels, rules: Rules) -> int:
    """Keep the draft as the latest label of its site, and return its index."""
    index, site = labels.tally[COUNT], labels.records[DRAFT].site
    labels.tally[COUNT] += 1
    labels.records[index] = labels.records[DRAFT]
    labels.records[index].until, labels.records[index].next = np.inf, 0
    for word in range(labels.bits.shape[1]):
        labels.bits[index, word] = labels.bits[DRAFT, word]
    set_exit_cost(labels, rules, index)
    if labels.latest[site]:
        labels.records[labels.latest[site]].next = index
    else:
        labels.first[site] = index
    labels.latest[site] = index
    return index


@inline
def set_exit_cost(labels: Labels, rules: Rules, index: int) -> None:
    """Add to the label's cost the price of each pair that its own site completes."""
    label = labels.records[index]
    label.exit_cost = label.cost
    for word in range(rules.memory_words, labels.bits.shape[1]):
        pairs = labels.bits[index, word] & rules.flip[label.site, word]
        label.exit_cost += sum_over(pairs, rules.penalty, word)


@inline
def closing_cost(label: Records, sweep: Sweep) -> float:
    """The reduced cost of the route that goes from the label straight to the depot."""
    return label.exit_cost + sweep.price[0, label.site] + sweep.rate[0, label.site] * label.slope


@inline
def can_close(label: Records, sweep: Sweep, rules: Rules) -> bool:
    return (label.clock + sweep.elapsed[0, label.site] <= sweep.room[0]) & (label.stops >= rules.min_stops)
