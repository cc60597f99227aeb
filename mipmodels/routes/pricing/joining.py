"""Joining a label of one direction to the labels of the other, at their common site."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from mipmodels.bits import sum_over
from mipmodels.routes.pricing.labels import (
    BY_CLOCK,
    BY_LOAD,
    BY_SLOPE,
    COUNT,
    DEPOT,
    WORK,
    Labels,
    Records,
    Rules,
    Sweep,
    can_close,
    closing_cost,
    extendable,
)
from mipmodels.routes.walks import Walks
from reliefcore.arrays import Flags, Floats, Ints
from reliefcore.compiled import hot, inline, inner, kernel

_ENTRY = np.dtype(
    [*((name, "f8") for name in ("cost", "slope", "load", "clock")), ("stops", "i4"), ("index", "i4")]
)
#: A run of entries in order of cost, with the least or, for `until`, the greatest of their fields.
_CHUNK = np.dtype(
    [*((name, "f8") for name in ("key", "until", "cost", "slope", "load")), ("start", "i4"), ("end", "i4")]
)
_CHUNK_SIZE = 48


class Partners(NamedTuple):
    """The labels of the other direction, arranged for search. A site's chunks start at `first[site]`."""

    bits: Ints
    entries: Records
    chunks: Records
    first: NDArray[np.int32]
    #: What their keys are.
    order: int


def partners_of(labels: Labels, rules: Rules) -> Partners:
    count, places = int(labels.tally[COUNT]), len(labels.first)
    chunks = np.empty(count // _CHUNK_SIZE + places, _CHUNK)
    partners = Partners(
        labels.bits, np.empty(count, _ENTRY), chunks, np.zeros(places + 1, np.int32), rules.order
    )
    _arrange(labels, rules.counts_stops, partners)
    return partners


@hot
def _arrange(labels: Labels, counts_stops: bool, partners: Partners) -> None:
    """A site's labels come nearly in order of key, so each chunk covers a short range of keys."""
    entries, end, chunks = partners.entries, 0, 0
    for site in range(1, len(labels.first)):
        index = labels.first[site]
        while index:
            chunk = partners.chunks[chunks]
            chunk.key, chunk.until, chunk.slope, chunk.load, chunk.start = (
                np.inf,
                -np.inf,
                np.inf,
                np.inf,
                end,
            )
            while index and end < chunk.start + _CHUNK_SIZE:
                label = labels.records[index]
                if label.key < label.until:
                    chunk.key, chunk.until = min(chunk.key, label.key), max(chunk.until, label.until)
                    chunk.slope, chunk.load = min(chunk.slope, label.slope), min(chunk.load, label.load)
                    slot = end
                    while slot > chunk.start and entries[slot - 1].cost > label.cost:
                        entries[slot] = entries[slot - 1]
                        slot -= 1
                    entry, end = entries[slot], end + 1
                    entry.cost, entry.slope, entry.load = label.cost, label.slope, label.load
                    entry.clock, entry.stops, entry.index = label.clock, label.stops * counts_stops, index
                index = label.next
            chunk.end, chunk.cost = end, entries[chunk.start].cost
            chunks += end > chunk.start
        partners.first[site + 1] = chunks


@inner
def best_partner(
    labels: Labels, rules: Rules, partners: Partners, index: int, above: float, bar: float, any_will_do: bool
) -> tuple[int, float]:
    """The partner that makes the cheapest route between `above` and `bar`, or 0; and that route's cost."""
    own, best, work = labels.records[index], 0, 0
    site, slope = own.site, own.slope
    load_room = rules.load_limit - own.load + rules.demands[site]
    time_room, stops_room = rules.horizon - own.clock, rules.max_stops + 1 - own.stops
    order, stops_due = partners.order, rules.min_stops + 1 - own.stops if rules.min_stops else 0
    key = load_room if order == BY_LOAD else time_room if order == BY_CLOCK else float(stops_room)
    key = -slope if order == BY_SLOPE else key
    for number in range(partners.first[site], partners.first[site + 1]):
        chunk = partners.chunks[number]
        base = own.cost + slope * chunk.slope
        work += 1
        if (chunk.key > key) | (chunk.until <= key) | (chunk.load > load_room) | (base + chunk.cost >= bar):
            continue
        for slot in range(chunk.start, chunk.end):
            other = partners.entries[slot]
            if base + other.cost >= bar:
                break
            work += 1
            cost = own.cost + slope * other.slope + other.cost
            fits = (other.load <= load_room) & (other.clock <= time_room) & (other.stops <= stops_room)
            if fits & (other.stops >= stops_due) & (cost < bar):
                work += 3
                cost += _meeting_cost(labels, partners, rules, index, other.index)
                if above < cost < bar:
                    best, bar = other.index, cost
                    if any_will_do:
                        labels.tally[WORK] += work
                        return best, bar
    labels.tally[WORK] += work
    return best, bar


@inline
def _meeting_cost(labels: Labels, partners: Partners, rules: Rules, index: int, rival: int) -> float:
    """The price of the pairs that the join completes; infinite if both labels remember one site."""
    site, cost = labels.records[index].site, 0.0
    for word in range(labels.bits.shape[1]):
        own, other = labels.bits[index, word], partners.bits[rival, word]
        if word >= rules.memory_words:
            cost += sum_over((own & other) | ((own | other) & rules.flip[site, word]), rules.penalty, word)
        elif own & other:
            return np.inf
    return cost


class Joins(NamedTuple):
    """For each site, the cheapest few routes that split there, in order of reduced cost."""

    cost: Floats
    forward: Ints
    backward: Ints


@hot
def join(
    forward: Labels, sweep: Sweep, rules: Rules, backward: Partners, ceiling: float, joins: Joins, stop: Flags
) -> None:
    """Fill `joins` with routes below `ceiling`. The cheapest route of all is among them whatever its cost."""
    least, worst = np.inf, joins.cost.shape[1] - 1
    for index in range(DEPOT + 1, forward.tally[COUNT]):
        label, above = forward.records[index], -np.inf
        if stop[0]:
            return
        for _ in range(worst + 1 if label.key < label.until else 0):
            bar = min(joins.cost[label.site, worst], max(least, ceiling))
            if not extendable(label, sweep):
                partner, cost = best_partner(forward, rules, backward, index, above, bar, False)
            else:  # it meets longer ends through its extensions
                cost = closing_cost(label, sweep)
                partner = DEPOT if above < cost < bar and can_close(label, sweep, rules) else 0
            if partner == 0:
                break
            least, above = min(least, cost), cost
            _insert(joins, label.site, cost, index, partner)


@inline
def _insert(joins: Joins, site: int, cost: float, forward: int, backward: int) -> None:
    place = joins.cost.shape[1] - 1
    while place > 0 and joins.cost[site, place - 1] > cost:
        joins.cost[site, place] = joins.cost[site, place - 1]
        joins.backward[site, place] = joins.backward[site, place - 1]
        joins.forward[site, place] = joins.forward[site, place - 1]
        place -= 1
    joins.cost[site, place], joins.backward[site, place], joins.forward[site, place] = cost, backward, forward


def trace(forward: Labels, starts: Ints, backward: Labels, ends: Ints) -> Walks:
    """The routes that these pairs of labels stand for. Either of a pair may be the depot's label."""
    stops = forward.records["stops"][starts] + backward.records["stops"][ends]
    walks = np.zeros((len(starts), int(stops.max(initial=0)) + 1), np.int16)
    _trace(forward.records, starts, backward.records, ends, walks)
    return walks


@kernel
def _trace(forward: Records, starts: Ints, backward: Records, ends: Ints, walks: Walks) -> None:
    for row in range(len(walks)):
        index, position = starts[row], max(0, forward[starts[row]].stops - 1)
        while index != DEPOT:
            walks[row, forward[index].stops - 1], index = forward[index].site, forward[index].parent
        index = ends[row]
        while index != DEPOT:
            walks[row, position], index = backward[index].site, backward[index].parent
            position += 1
