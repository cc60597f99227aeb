"""The labelling algorithm for ng-routes (Baldacci et al. 2011), one level of stops after another.

Invariant: for every part P of an elementary route there is a label at P's last site with no more stops (the
same number, if below `min_stops`) that, joined to the rest of the route, is allowed and costs no more than P.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from mipmodels.routes.joining import Partners, best_partner
from mipmodels.routes.labels import (
    COUNT,
    DEPTH,
    TRUNCATED,
    WORK,
    Labels,
    Reach,
    Records,
    Rules,
    Sweep,
    commit,
    dominated,
    extend,
    within,
)
from reliefcore.arrays import Flags
from reliefcore.compiled import hot, inline

CANDIDATE = np.dtype([("rank", "f8"), ("tie", "f4"), ("parent", "i4")])


class Effort(NamedTuple):
    reach: Reach
    #: The most labels kept for one site and number of stops. If that discards any, TRUNCATED is set.
    beam: int
    rough: bool
    most_work: int
    stop: Flags


class Sieve(NamedTuple):
    """Discards each label that no partner completes to a route with reduced cost below `bar`."""

    bar: float
    partners: Partners
    #: The partners cover only what can follow a label beyond this reach.
    beyond: Reach
    #: Filled in: the least and most stops with which a surviving label took each arc.
    first: NDArray[np.int16]
    last: NDArray[np.int16]


@hot
def grow(labels: Labels, sweep: Sweep, rules: Rules, effort: Effort, sieve: Sieve, heap: Records) -> bool:
    """Make all labels of one direction from label 0. Return False if memory, work or time ran out."""
    for stops in range(1, rules.max_stops + 1):
        before = labels.tally[COUNT]
        for site in range(1, len(sweep.price)):
            labels.start[stops, site] = labels.tally[COUNT]
            waiting = _gather(labels, sweep, rules, effort, sieve, heap, site, stops)
            if not _settle(labels, sweep, rules, effort, heap, waiting, site, stops):
                return False
            labels.end[stops, site] = labels.tally[COUNT]
        if labels.tally[COUNT] == before:
            break
        labels.tally[DEPTH] = stops
    return True


@inline
def _gather(
    labels: Labels,
    sweep: Sweep,
    rules: Rules,
    effort: Effort,
    sieve: Sieve,
    heap: Records,
    site: int,
    stops: int,
) -> int:
    """Put into `heap` the extensions to `site` that no label with fewer stops dominates; return their number."""
    waiting, slot = 0, labels.tally[COUNT]
    for previous in range(len(sweep.price)):
        if effort.stop[0] or not sweep.first[site, previous] <= stops <= sweep.last[site, previous]:
            continue
        for parent in range(labels.start[stops - 1, previous], labels.end[stops - 1, previous]):
            labels.tally[WORK] += 4
            if parent > 0 and not within(effort.reach, labels, rules, parent, stops - 1):
                continue
            if not extend(labels, sweep, rules, parent, site, stops):
                continue
            if sieve.bar < np.inf and not _passes(labels, sweep, rules, sieve, parent, site, stops):
                continue
            if not _dominated_by_shorter(labels, rules, site, stops, sweep.spread[stops, site], effort.rough):
                new, entry = labels.records[slot], heap[waiting]
                entry.rank, entry.tie, entry.parent = new.rank, new.load + new.length, parent
                waiting += 1
    return waiting


@inline
def _passes(
    labels: Labels, sweep: Sweep, rules: Rules, sieve: Sieve, parent: int, site: int, stops: int
) -> bool:
    if within(sieve.beyond, labels, rules, parent, stops - 1):
        return True
    slot, deepest = labels.tally[COUNT], sieve.partners.labels.tally[DEPTH]
    if best_partner(labels, sweep, rules, sieve.partners, slot, stops, deepest, sieve.bar, True)[0] < 0:
        return False
    previous = labels.records[parent].site
    sieve.first[site, previous] = min(sieve.first[site, previous], stops)
    sieve.last[site, previous] = stops
    return True


@inline
def _dominated_by_shorter(
    labels: Labels, rules: Rules, site: int, stops: int, spread: float, rough: bool
) -> bool:
    for level in range(rules.min_stops, stops):
        if dominated(labels, rules, labels.start[level, site], labels.end[level, site], spread, rough):
            return True
    return False


@inline
def _settle(
    labels: Labels,
    sweep: Sweep,
    rules: Rules,
    effort: Effort,
    heap: Records,
    waiting: int,
    site: int,
    stops: int,
) -> bool:
    """Keep the waiting extensions that none before them dominates. Taken by rank, none is dominated later."""
    start = labels.tally[COUNT]
    for top in range(waiting // 2 - 1, -1, -1):
        _sift_down(heap, top, waiting)
    while waiting > 0:
        if labels.tally[COUNT] - start >= effort.beam:
            labels.tally[TRUNCATED] = 1
            break
        if labels.tally[COUNT] + 1 >= len(labels.records) or labels.tally[WORK] > effort.most_work:
            return False
        labels.tally[WORK] += 16
        extend(labels, sweep, rules, heap[0].parent, site, stops)
        if not dominated(labels, rules, start, labels.tally[COUNT], sweep.spread[stops, site], effort.rough):
            commit(labels, rules)
        waiting -= 1
        heap[0] = heap[waiting]
        _sift_down(heap, 0, waiting)
    return not effort.stop[0]


@hot
def _sift_down(heap: Records, at: int, size: int) -> None:
    rank, tie, parent = heap[at].rank, heap[at].tie, heap[at].parent
    while 2 * at + 1 < size:
        left = 2 * at + 1
        child = left + int(left + 1 < size and _precedes(heap[left + 1], heap[left].rank, heap[left].tie))
        if not _precedes(heap[child], rank, tie):
            break
        heap[at] = heap[child]
        at = child
    heap[at].rank, heap[at].tie, heap[at].parent = rank, tie, parent


@inline
def _precedes(entry: Records, rank: float, tie: float) -> bool:
    return (entry.rank < rank) | ((entry.rank == rank) & (entry.tie < tie))
