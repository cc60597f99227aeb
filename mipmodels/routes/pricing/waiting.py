"""Where an extension waits for its turn, as its parent and its key. Parent 0 means that there is none."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from mipmodels.bits import signed
from mipmodels.routes.pricing.labels import Records
from reliefcore.arrays import Floats, Ints
from reliefcore.compiled import inline

TURN = np.dtype([("key", "f8"), ("tie", "f8"), ("parent", "i4"), ("site", "i4")])
WAITING = np.dtype([("key", "f8"), ("parent", "i4"), ("next", "i4")])
_BATCH, _USED, _FREE = range(3)


class Agenda(NamedTuple):
    #: The greatest key of each bucket. The last is infinite.
    edges: Floats
    #: A stack of the extensions that are due, and have yet to face their front.
    due: Records
    #: A binary heap of those in the present bucket that have faced it once.
    batch: Records
    #: Linked lists of those for later buckets, from `heads[bucket, site]`. Entry 0 is not used.
    waiting: Records
    heads: NDArray[np.int32]
    #: The size of the batch, the last entry of `waiting` ever used, and the head of its free entries.
    sizes: Ints


@inline
def note_due(agenda: Agenda, slot: int, parent: int, site: int, key: float) -> None:
    turn = agenda.due[slot]
    turn.parent, turn.site, turn.key = parent, site, key


@inline
def due_at(agenda: Agenda, slot: int) -> tuple[int, int, float]:
    turn = agenda.due[slot]
    return signed(turn.parent), signed(turn.site), turn.key


@inline
def _before(key: float, tie: float, turn: Records) -> bool:
    return (key < turn.key) | ((key == turn.key) & (tie < turn.tie))


@inline
def push_batch(agenda: Agenda, key: float, tie: float, parent: int, site: int) -> bool:
    heap, slot = agenda.batch, agenda.sizes[_BATCH]
    if slot == len(heap):
        return False
    agenda.sizes[_BATCH] += 1
    while slot > 0 and _before(key, tie, heap[slot - 1 >> 1]):
        heap[slot] = heap[slot - 1 >> 1]
        slot = slot - 1 >> 1
    turn = heap[slot]
    turn.key, turn.tie, turn.parent, turn.site = key, tie, parent, site
    return True


@inline
def pop_batch(agenda: Agenda) -> tuple[int, int, float]:
    heap, last = agenda.batch, agenda.sizes[_BATCH] - 1
    if last < 0:
        return 0, 0, 0.0
    agenda.sizes[_BATCH] = last
    first, slot, child = (signed(heap[0].parent), signed(heap[0].site), heap[0].key), 0, 1
    while child < last:
        child += _before(heap[child + 1].key, heap[child + 1].tie, heap[child]) & (child + 1 < last)
        if not _before(heap[child].key, heap[child].tie, heap[last]):
            break
        heap[slot] = heap[child]
        slot, child = child, 2 * child + 1
    heap[slot] = heap[last]
    return first


@inline
def push_waiting(agenda: Agenda, bucket: int, site: int, parent: int, key: float) -> bool:
    """File it under the first bucket after `bucket` that holds its key."""
    low, high = bucket + 1, len(agenda.edges) - 1
    while low < high:
        middle = low + high >> 1
        low, high = (low, middle) if key <= agenda.edges[middle] else (middle + 1, high)
    slot = agenda.sizes[_FREE]
    if slot:
        agenda.sizes[_FREE] = agenda.waiting[slot].next
    else:
        slot = agenda.sizes[_USED] = agenda.sizes[_USED] + 1
        if slot == len(agenda.waiting):
            return False
    entry = agenda.waiting[slot]
    entry.key, entry.parent, entry.next = key, parent, agenda.heads[low, site]
    agenda.heads[low, site] = slot
    return True


@inline
def pop_waiting(agenda: Agenda, bucket: int, site: int) -> tuple[int, float]:
    slot = agenda.heads[bucket, site]
    entry = agenda.waiting[slot]
    agenda.heads[bucket, site], entry.next = entry.next, agenda.sizes[_FREE]
    agenda.sizes[_FREE] = slot
    return signed(entry.parent), entry.key
