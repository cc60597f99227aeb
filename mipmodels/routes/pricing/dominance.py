"""Dominance: each site's *front* holds the labels that later ones still have to beat.

Label A dominates label B if it has no greater key, uses no more of any resource, remembers no other site,
and costs no more even after paying for each subset pair that it alone has begun. For minsum that may hold
only for the greater partner slopes, and then B's key rises to where it stops holding. Where a route has a
least number of stops, A must also have as many as B or as that least.

A front only serves to find dominators. Overlooking one costs time, and never correctness. So a front is
first sifted in single precision, by a loop that vectorises, and the few that pass are compared exactly.
"""

from typing import NamedTuple

import numpy as np
from numba.cpython.unsafe.numbers import leading_zeros
from numpy.typing import NDArray

from mipmodels.bits import signed, spend, sum_over
from mipmodels.routes.pricing.labels import (
    BY_LOAD,
    BY_SLOPE,
    BY_STOPS,
    DRAFT,
    WORK,
    Labels,
    Records,
    Rules,
)
from reliefcore.compiled import inline

#: A resource is 0 here if it is the key or does not count. `digest` is the ng-memory's words, ORed.
RIVAL = np.dtype(
    [
        *((name, "f8") for name in ("cost", "slope", "key", "load", "clock")),
        ("digest", "i8"),
        ("stops", "i4"),
        ("index", "i4"),
    ]
)
#: Rivals are sifted in blocks of this many.
BLOCK = 32
_COST, _SLOPE, _USE = range(3)
#: Keeps a product of a key and a slope within single precision.
_STEEPEST = 1e18


class Leniency(NamedTuple):
    """How far dominance is stretched to make pricing quick. Unless all are 0, it proves nothing."""

    #: A label is dropped if this many rivals dominate it but for their bits. At 1 the bits are ignored.
    beam: int
    #: By how much a rival may be worse.
    cost: float
    load: float
    clock: float


EXACT = Leniency(0, 0.0, 0.0, 0.0)


class Fronts(NamedTuple):
    #: Indexed [site, slot]. The rivals that won most lately come last.
    rivals: Records
    size: NDArray[np.int32]
    #: By [site, _COST or _SLOPE or _USE, slot], and by [site, slot]: the same, coarsely.
    sketches: NDArray[np.float32]
    digests: NDArray[np.int32]


@inline
def _traits(labels: Labels, rules: Rules, leniency: Leniency) -> tuple[float, float, float, int, int]:
    """The draft's slope, load, clock, stops and digest, as a rival has them."""
    draft, digest = labels.records[DRAFT], 0
    for word in range(0 if leniency.beam == 1 else rules.memory_words):
        digest |= labels.bits[DRAFT, word]
    load = 0.0 if rules.order == BY_LOAD else draft.load
    clock = max(draft.clock, -1.0) if rules.counts_clock else 0.0  # with no deadline ahead, it is far below 0
    slope = draft.slope if rules.order == BY_SLOPE else 0.0
    counted = rules.counts_stops and (rules.order != BY_STOPS or rules.min_stops > 0)
    return slope, load, clock, draft.stops if counted else 0, digest


@inline
def _handicap(labels: Labels, rules: Rules, one: int, other: int, lead: float) -> float:
    """What `one` may yet pay that `other` will not; infinite if that passes `lead` or it remembers more."""
    for word in range(rules.memory_words if rules.memory_words > 1 else 0):
        if labels.bits[one, word] & ~labels.bits[other, word]:
            return np.inf
    total = 0.0
    for word in range(rules.memory_words, labels.bits.shape[1]):
        total = spend(labels.bits[one, word] & ~labels.bits[other, word], rules.penalty, word, total, lead)
    return total if total <= lead else np.inf


@inline
def _folded(digest: int, stops: int, rules: Rules) -> np.int32:
    """Under a least number of stops, one more bit tells apart the labels that cannot be compared."""
    level = (rules.min_stops > 0) << (min(stops, rules.min_stops) & 31)
    return np.int32(digest | digest >> 32 | level)


@inline
def _sift(
    fronts: Fronts,
    site: int,
    first: int,
    line: tuple[float, float],
    key: float,
    use: float,
    digest: np.int32,
    sign: int,
) -> int:
    """A bit for each slot of a block whose rival may be better than the draft; or with `sign` -1, worse."""
    start, side = np.uint64(first), np.float32(sign)
    costs, slopes, uses = (
        fronts.sketches[site, _COST],
        fronts.sketches[site, _SLOPE],
        fronts.sketches[site, _USE],
    )
    cost, slope, limit = np.float32(line[0]), np.float32(line[1]), np.float32(use) * side
    rate, turn = np.float32(max(key, -_STEEPEST)), np.int32(sign >> 1)
    lacking, digests, mask = np.int32(~digest ^ turn), fronts.digests[site], np.uint32(0)
    for offset in range(BLOCK):
        slot = start + np.uint64(offset)
        lead = ((cost - costs[slot]) - rate * (slope - slopes[slot])) * side
        passes = (
            (lead >= np.float32(0))
            & (uses[slot] * side <= limit)
            & (np.int32((digests[slot] ^ turn) & lacking) == 0)
        )
        mask = np.uint32(mask | np.uint32(np.uint32(passes) << np.uint32(offset)))
    return signed(mask) & (1 << min(BLOCK, fronts.size[site] - first)) - 1


@inline
def challenge(labels: Labels, rules: Rules, fronts: Fronts, beyond: float, leniency: Leniency) -> None:
    """Raise the draft's key past all that its site's front covers; to infinity if it is dominated.

    It stops once the key is above `beyond`.
    """
    draft = labels.records[DRAFT]
    slope, load, clock, stops, digest = _traits(labels, rules, leniency)
    load, clock, lives = load + leniency.load, clock + leniency.clock, leniency.beam or 1 << 62
    site, key, cost = draft.site, draft.key, draft.cost + leniency.cost
    last, work, enough = fronts.size[site] - 1, 0, min(stops, rules.min_stops)
    folded = _folded(-1 if leniency.beam else digest, stops, rules)
    first, mask = last + BLOCK & -BLOCK, 0
    while mask or first:
        if mask == 0:
            first, work = first - BLOCK, work + 3
            mask = _sift(fronts, site, first, (cost, slope), key, load + clock + stops, folded, 1)
            continue
        offset = 63 - leading_zeros(mask)
        mask, work, rival = mask ^ 1 << offset, work + 3, fronts.rivals[site, first + offset]
        lead = (cost - rival.cost) - key * (slope - rival.slope)
        no_more = (rival.key <= key) & (rival.load <= load) & (rival.clock <= clock) & (rival.stops <= stops)
        ahead = no_more & (rival.stops >= enough) & (lead >= 0)
        lives -= ahead
        if ahead & ((rival.digest & ~digest == 0) | (lives <= 0)):
            handicap = 0.0 if lives <= 0 else _handicap(labels, rules, rival.index, DRAFT, lead)
            if handicap < np.inf:
                crossing = (cost - rival.cost - handicap) / (slope - rival.slope)
                key = max(key, crossing) if rival.slope < slope else np.inf
                if key > beyond:
                    _promote(fronts, site, first + offset, last)
                    break
    labels.tally[WORK] += work
    draft.key = key


@inline
def _promote(fronts: Fronts, site: int, slot: int, last: int) -> None:
    """Swap a rival most of the way to the end, by way of the depot's unused front."""
    target = last - (last - slot >> 3)
    if target != slot:
        _move(fronts, site, target, 0, 0)
        _move(fronts, site, slot, site, target)
        _move(fronts, 0, 0, site, slot)


@inline
def _move(fronts: Fronts, site: int, slot: int, to_site: int, to_slot: int) -> None:
    fronts.rivals[to_site, to_slot], fronts.digests[to_site, to_slot] = (
        fronts.rivals[site, slot],
        fronts.digests[site, slot],
    )
    for field in range(3):
        fronts.sketches[to_site, field, to_slot] = fronts.sketches[site, field, slot]


@inline
def champion(
    labels: Labels, rules: Rules, fronts: Fronts, site: int, key: float, leniency: Leniency
) -> tuple[int, float]:
    """The slot of a good rival at this key that remembers nothing, and its cost with every pair paid.

    The cost is infinite if there is none.
    """
    best, best_cost, least, size = 0, np.inf, np.inf, fronts.size[site]
    for slot in range(max(0, size - 2 * BLOCK), size):
        rival = fronts.rivals[site, slot]
        waiting = -key * rival.slope if rules.order == BY_SLOPE else 0.0
        if (rival.digest == 0) & (rival.cost + waiting < least):
            cost = rival.cost
            for word in range(rules.memory_words, 0 if leniency.beam == 1 else labels.bits.shape[1]):
                cost += sum_over(labels.bits[rival.index, word], rules.penalty, word)
            if cost + waiting < least:
                best, best_cost, least = slot, cost, cost + waiting
    labels.tally[WORK] += min(size, 2 * BLOCK) >> 1
    return best, best_cost - leniency.cost


@inline
def admit(labels: Labels, rules: Rules, fronts: Fronts, index: int, floor: float, leniency: Leniency) -> None:
    """The draft has been stored at `index`. It joins the front, and takes over from those that it beats."""
    draft = labels.records[DRAFT]
    slope, load, clock, stops, digest = _traits(labels, rules, leniency)
    site, cost, key, folded = draft.site, draft.cost, draft.key, _folded(digest, stops, rules)
    first, mask, work = fronts.size[site] - 1 + BLOCK & -BLOCK, 0, 0
    while mask or first:
        if mask == 0:
            first, work = first - BLOCK, work + 3
            mask = _sift(fronts, site, first, (cost, slope), key, load + clock + stops, folded, -1)
            continue
        offset = 63 - leading_zeros(mask)
        mask, work, rival = mask ^ 1 << offset, work + 3, fronts.rivals[site, first + offset]
        lighter = rival.slope - slope
        lead = (rival.cost - cost) + min(floor * lighter, -key * lighter)
        no_more = (load <= rival.load) & (clock <= rival.clock) & (stops <= rival.stops)
        enough = stops >= min(rival.stops, rules.min_stops)
        beaten = no_more & enough & (lead >= 0) & (digest & ~rival.digest == 0)
        if beaten and (leniency.beam == 1 or _handicap(labels, rules, DRAFT, rival.index, lead) < np.inf):
            # Where minsum can wait, a later start that costs less so far may cost more in the end.
            if rules.order == BY_SLOPE or labels.records[rival.index].slope >= draft.slope:
                labels.records[rival.index].until = key
            fronts.size[site] -= 1
            _move(fronts, site, fronts.size[site], site, first + offset)
    labels.tally[WORK] += work
    size = fronts.size[site]
    slot = size if size < fronts.rivals.shape[1] else index % size
    new, sketch = fronts.rivals[site, slot], fronts.sketches[site]
    new.cost, new.slope, new.key, new.index = cost, slope, key, index
    new.load, new.clock, new.stops, new.digest = load, clock, stops, digest
    sketch[_COST, slot], sketch[_SLOPE, slot], sketch[_USE, slot] = cost, slope, load + clock + stops
    fronts.digests[site, slot], fronts.size[site] = folded, max(size, slot + 1)
