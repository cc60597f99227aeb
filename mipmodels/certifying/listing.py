"""Lists every route within the gap, forwards. The labels of an exact sweep say which beginnings can pay."""

from typing import NamedTuple

import numpy as np

from mipmodels.certifying.columns import BITS, Columns
from mipmodels.certifying.labelling import (
    BASE,
    LOAD,
    MEMORY,
    NODE,
    RETIRED,
    SINCE,
    SLOPE,
    STOPS,
    UNTIL,
    Graph,
)
from mipmodels.certifying.model import Model, Roads
from reliefcore.arrays import Flags, Ints
from reliefcore.compiled import inline, kernel

#: The fields of a beginning. Those with the same hash are chained by _NEXT. One that is beaten has _AT -1.
_LOW, _HIGH, _AT, _CLOCK, _VALUE, _COST, _REDUCED, _LOAD, _STOPS, _PARENT, _NEXT = range(11)
_BUCKETS = 100


class _Ends(NamedTuple):
    """The labels of each node and bucket of the clock, in rising order of their least worth there."""

    labels: Ints
    edges: Ints
    first: Ints
    which: Ints
    least: Ints


def list_routes(
    model: Model, index: int, graph: Graph, labels: Ints, gap: int, most: int, stop: Flags
) -> Columns | None:
    """The routes of one vehicle type, or None if that takes more than `most` beginnings."""
    n, others = model.n, model.fleet - 1
    least = max(0, int(model.loads.sum()) - others * model.most_load), n - others * model.most_stops
    begun, heads = np.empty((most + n + 3, 11), np.int64), np.full(1 << most.bit_length(), -1)
    limits = np.array([gap, model.cutoff, model.budget, *least])
    count = _grow(model.roads[index], graph, _index(labels, n + 2), model.loads, limits, begun, heads, stop)
    if count < 0:
        return None
    at = done = np.flatnonzero(begun[:count, _AT] == n + 1)
    stops = begun[done, _STOPS]
    walks = np.full((len(done), stops.max(initial=0) + 2), n + 1, np.int16)
    for back in range(walks.shape[1] - 1):
        at = begun[at, _PARENT]
        walks[np.arange(len(done)), (stops - back).clip(min=0)] = begun[at, _AT]
    return Columns(walks, begun[done, _VALUE], begun[done, _COST], np.full(len(done), index))


def _index(labels: Ints, nodes: int) -> _Ends:
    labels = labels[(labels[:, RETIRED] >= 0) & (labels[:, RETIRED] <= labels[:, UNTIL])]
    edges = np.unique(np.append(np.sort(labels[:, UNTIL] + 1)[:: len(labels) // _BUCKETS + 1], 0))
    lowest, highest = (np.searchsorted(edges, labels[:, field], "right") - 1 for field in (RETIRED, UNTIL))
    spans = highest - lowest + 1
    which = np.repeat(np.arange(len(labels)), spans)
    bucket = np.arange(len(which)) - np.repeat(np.cumsum(spans) - spans - lowest, spans)
    least = labels[which, BASE] + labels[which, SLOPE] * np.maximum(edges[bucket], labels[which, RETIRED])
    cell = labels[which, NODE] * len(edges) + bucket
    order = np.lexsort((least, cell))
    first = np.searchsorted(cell[order], np.arange(nodes * len(edges) + 1))
    return _Ends(labels, edges, first, which[order], least[order])


@kernel
def _grow(
    roads: Roads, graph: Graph, ends: _Ends, loads: Ints, limits: Ints, begun: Ints, heads: Ints, stop: Flags
) -> int:
    start, end = len(loads), len(loads) + 1
    gap, cutoff, budget, least_load, least_stops = limits[0], limits[1], limits[2], limits[3], limits[4]
    for field in range(11):
        begun[0, field] = 0
    begun[0, _AT], begun[0, _CLOCK], count, at = start, roads.opens[start], 1, -1
    while at + 1 < count:
        at += 1
        old = begun[at]
        i = old[_AT]
        if stop[0] or count + end + 1 >= len(begun) or abs(old[_REDUCED]) > 2**58:
            return -1
        for j in range(end + 1 if 0 <= i < end else 0):
            clock = max(old[_CLOCK] + roads.step[i, j], roads.opens[j])
            if clock > roads.closes[j] or (j < start and _holds(old, j)):
                continue
            reduced = old[_REDUCED] + graph.leg[i, j]
            if not _can_finish(roads, graph, ends, old, j, clock, gap - reduced):
                continue
            new = begun[count]
            for field in range(11):
                new[field] = old[field]
            new[_AT], new[_CLOCK], new[_REDUCED], new[_PARENT] = (
                j,
                clock,
                reduced + roads.weight[j] * clock,
                at,
            )
            new[_VALUE] += roads.value[i, j] + roads.weight[j] * clock
            new[_COST] += roads.cost[i, j]
            if j < start:
                new[_LOW + j // BITS] |= 1 << j % BITS
                new[_LOAD], new[_STOPS] = old[_LOAD] + loads[j], old[_STOPS] + 1
            elif old[_LOAD] >= least_load and old[_STOPS] >= least_stops:
                new[_CLOCK], new[_REDUCED] = 0, 0
            else:
                continue
            if new[_VALUE] <= cutoff and new[_COST] <= budget and _admit(begun, heads, count):
                count += 1
    return count


@inline
def _holds(beginning: Ints, site: int) -> bool:
    return (beginning[_LOW] >> site if site < BITS else beginning[_HIGH] >> site - BITS) & 1 == 1


@inline
def _can_finish(roads: Roads, graph: Graph, ends: _Ends, old: Ints, j: int, clock: int, room: int) -> bool:
    bucket, beyond = 0, len(ends.edges)
    while bucket + 1 < beyond:
        middle = (bucket + beyond) >> 1
        bucket, beyond = (middle, beyond) if ends.edges[middle] <= clock else (bucket, middle)
    cell, visited = j * len(ends.edges) + bucket, -1
    for at in range(ends.first[cell], ends.first[cell + 1]):
        if ends.least[at] > room:
            break
        if visited < 0:
            visited = 0
            for site in graph.remembered[j]:
                visited |= graph.bit[j, site] if _holds(old, site) else 0
        label = ends.labels[ends.which[at]]
        if (
            label[MEMORY] & visited == 0
            and label[SINCE] <= clock <= label[UNTIL]
            and label[BASE] + label[SLOPE] * clock <= room
            and old[_LOAD] + label[LOAD] <= roads.capacity
            and old[_STOPS] + label[STOPS] <= roads.max_stops
        ):
            return True
    return False


@inline
def _admit(begun: Ints, heads: Ints, number: int) -> bool:
    """Enter a beginning unless one with its sites and last node is as good, and strike out worse ones."""
    new = begun[number]
    mixed = (new[_LOW] ^ (new[_LOW] >> 29) ^ new[_HIGH] * 0x3C6EF372FE94F82B) * 0x2545F4914F6CDD1D
    slot = ((mixed >> 32) + new[_AT] * 0x9E3779B1) & (len(heads) - 1)
    at = heads[slot]
    while at >= 0:
        rival = begun[at]
        if rival[_LOW] == new[_LOW] and rival[_HIGH] == new[_HIGH] and rival[_AT] == new[_AT]:
            better = worse = False
            for field in range(_CLOCK, _REDUCED + 1):
                better, worse = better | (new[field] < rival[field]), worse | (new[field] > rival[field])
            if not better:
                return False
            if not worse:
                rival[_AT] = -1
        at = rival[_NEXT]
    new[_NEXT], heads[slot] = heads[slot], number
    return True
