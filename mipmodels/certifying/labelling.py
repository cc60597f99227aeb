"""The cheapest ng-walks, by labels that grow backwards from the end of the route.

The end of a walk, reached when the clock shows T, has the reduced cost BASE + SLOPE * T. The clock is swept
from late to early, and a label is extended only from the moment UNTIL at which no other is as good.
"""

from typing import NamedTuple

import numpy as np

from mipmodels.certifying.model import NEVER, Roads
from reliefcore.arrays import Flags, Ints
from reliefcore.compiled import inline, inner, kernel

#: The fields of a label. One that has been extended is needed from RETIRED to UNTIL; others have -1 there.
SINCE, BASE, SLOPE, LOAD, STOPS, MEMORY, UNTIL, NODE, PARENT, RETIRED, LENGTH = range(11)
FIELDS = 11
#: What `sweep` returns in place of a count.
FULL, TOO_LARGE = -1, -2
#: Well within the checker's own limit.
_LARGEST = NEVER // 2
_WIDEST_FRONT = 4096


class Graph(NamedTuple):
    #: Each leg's part in the reduced cost.
    leg: Ints
    #: Row j: the nodes from which to try a leg to j, ended by -1.
    sources: Ints
    #: Bit b of a memory at node i is the site `remembered[i, b]`; `bit[i, j]` is the bit of site j, or 0.
    remembered: Ints
    bit: Ints


@kernel
def sweep(roads: Roads, graph: Graph, exact: bool, labels: Ints, best: Ints, stop: Flags) -> int:
    """Fill `labels`, and return how many there are. Unless `exact`, dominance looks only at the lines.

    `best[i]` gets pairs of reduced cost and label, for the cheapest walks that begin with site i.
    """
    start, end = len(roads.opens) - 2, len(roads.opens) - 1
    fronts = np.empty((end + 1, _WIDEST_FRONT, 7), np.int64)
    sizes, heap = np.zeros(end + 1, np.int64), np.empty((len(labels), 3), np.int64)
    for field in range(FIELDS):
        labels[0, field] = 0
    labels[0, SINCE], labels[0, SLOPE], labels[0, NODE] = roads.opens[end], roads.weight[end], end
    labels[0, UNTIL], labels[0, RETIRED] = roads.closes[end], -1
    waiting, count = _push(heap, sizes[0], labels, sizes[0]), sizes[0] + 1
    while waiting > 0:
        if stop[0] or count + 2 * end >= len(labels):
            return FULL
        at, waiting = heap[0, 2], _pop(heap, waiting)
        label = labels[at]
        j, until = label[NODE], label[UNTIL]
        label[UNTIL] = _needed_until(fronts[j], sizes[j], label, exact)
        if label[UNTIL] < label[SINCE]:
            continue
        if label[UNTIL] < until:
            waiting = _push(heap, waiting, labels, at)
            continue
        if abs(label[BASE]) > _LARGEST or label[SLOPE] > _LARGEST // max(1, until):
            return TOO_LARGE
        sizes[j] = _enter(fronts[j], sizes[j], labels, at, exact)
        if sizes[j] == _WIDEST_FRONT or label[LENGTH] > 20 * end:
            return FULL
        arrival = max(roads.opens[start] + roads.step[start, j], roads.opens[j])
        if label[SINCE] <= arrival <= until:
            _rank(best[j], graph.leg[start, j] + label[BASE] + label[SLOPE] * arrival, at)
        for i in graph.sources[j]:
            if i < 0:
                break
            for early in range(2):
                if not _extend(roads, graph, label, i, early, labels[count]):
                    if early == 0 and label[SINCE] == roads.opens[j]:
                        continue
                    break
                labels[count, UNTIL] = _needed_until(fronts[i], sizes[i], labels[count], exact)
                if labels[count, UNTIL] >= labels[count, SINCE]:
                    labels[count, PARENT], labels[count, RETIRED], labels[count, LENGTH] = (
                        at,
                        -1,
                        label[LENGTH] + 1,
                    )
                    waiting, count = _push(heap, waiting, labels, count), count + 1
    return count


@inline
def _extend(roads: Roads, graph: Graph, label: Ints, i: int, early: int, new: Ints) -> bool:
    """Put site i before the label, for a vehicle that is on time at the label's node, or early and waits."""
    j, slope = label[NODE], label[SLOPE]
    step, opens = roads.step[i, j], roads.opens[i]
    may_wait = label[SINCE] == roads.opens[j] and label[SINCE] - step > opens
    if early and not (may_wait and slope > 0):
        return False
    new[UNTIL] = min(label[SINCE if early else UNTIL] - step, roads.closes[i])
    new[SINCE] = opens if early or (may_wait and slope == 0) else max(opens, label[SINCE] - step)
    new[LOAD], new[STOPS] = label[LOAD] + roads.load[i], label[STOPS] + roads.stop[i]
    if new[UNTIL] < new[SINCE] or label[MEMORY] & graph.bit[j, i]:
        return False
    if new[LOAD] > roads.capacity or new[STOPS] > roads.max_stops:
        return False
    new[BASE] = label[BASE] + graph.leg[i, j] + slope * (label[SINCE] if early else step)
    new[SLOPE], new[NODE] = roads.weight[i] + (0 if early else slope), i
    memory, place = graph.bit[i, j], 0
    while label[MEMORY] >> place:
        memory |= graph.bit[i, graph.remembered[j, place]] * (label[MEMORY] >> place & 1)
        place += 1
    new[MEMORY] = memory
    return True


@inline
def _needed_until(front: Ints, size: int, label: Ints, exact: bool) -> int:
    """The latest clock, up to the label's own, at which it beats the front."""
    until, forgotten = label[UNTIL], ~label[MEMORY]
    for at in range(size - 1, -1, -1):
        steeper = label[SLOPE] - front[at, SLOPE]
        lead = label[BASE] - front[at, BASE] + steeper * until
        heavier = (front[at, LOAD] > label[LOAD]) | (front[at, STOPS] > label[STOPS])
        if (
            (lead < 0)
            | (front[at, SINCE] > until)
            | (exact & (heavier | (front[at, MEMORY] & forgotten != 0)))
        ):
            continue
        if lead >= steeper * (until - front[at, SINCE]):
            until = front[at, SINCE] - 1
        else:
            until -= lead // steeper + 1
        if until < label[SINCE]:
            break
    return until


@inner
def _enter(front: Ints, size: int, labels: Ints, new: int, exact: bool) -> int:
    """Add a label to the front, and retire those that it beats from now on. Column 6 is a label's number."""
    label, now, kept = labels[new], labels[new, UNTIL], 0
    for at in range(size):
        since = front[at, SINCE]
        lead, steeper = front[at, BASE] - label[BASE], front[at, SLOPE] - label[SLOPE]
        lighter = label[LOAD] <= front[at, LOAD] and label[STOPS] <= front[at, STOPS]
        beaten = label[SINCE] <= since and lead + steeper * now >= 0 and lead + steeper * since >= 0
        if since > now or (beaten and (not exact or (lighter and label[MEMORY] & ~front[at, MEMORY] == 0))):
            labels[front[at, 6], RETIRED] = max(since, now + 1)
        else:
            for field in range(7):
                front[kept, field] = front[at, field]
            kept += 1
    for field in range(6):
        front[kept, field] = label[field]
    front[kept, 6], label[RETIRED] = new, label[SINCE]
    return kept + 1


@inline
def _rank(best: Ints, reduced: int, label: int) -> None:
    for at in range(len(best)):
        if reduced < best[at, 0]:
            best[at, 0], best[at, 1], reduced, label = reduced, label, best[at, 0], best[at, 1]


@inner
def _push(heap: Ints, size: int, labels: Ints, label: int) -> int:
    """The heap yields the latest UNTIL first, and of those the cheapest."""
    until = labels[label, UNTIL]
    worth, at = labels[label, BASE] + labels[label, SLOPE] * until, size
    while at > 0:
        above = (at - 1) >> 1
        if heap[above, 0] > until or (heap[above, 0] == until and heap[above, 1] <= worth):
            break
        heap[at, 0], heap[at, 1], heap[at, 2] = heap[above, 0], heap[above, 1], heap[above, 2]
        at = above
    heap[at, 0], heap[at, 1], heap[at, 2] = until, worth, label
    return size + 1


@inline
def _pop(heap: Ints, size: int) -> int:
    last, at = size - 1, 0
    while 2 * at + 1 < last:
        below = 2 * at + 1
        below += _before(heap, below + 1, below)
        if not _before(heap, below, last):
            break
        heap[at, 0], heap[at, 1], heap[at, 2] = heap[below, 0], heap[below, 1], heap[below, 2]
        at = below
    heap[at, 0], heap[at, 1], heap[at, 2] = heap[last, 0], heap[last, 1], heap[last, 2]
    return last


@inline
def _before(heap: Ints, one: int, other: int) -> bool:
    return (heap[one, 0] > heap[other, 0]) | (
        (heap[one, 0] == heap[other, 0]) & (heap[one, 1] < heap[other, 1])
    )
