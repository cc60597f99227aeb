"""The labelling algorithm for ng-routes (Baldacci et al. 2011), one bucket of keys after another.

Invariant: split any ng-route at a site, within the sweep's reach. Then that site has a label which, joined
to the route's other part, is allowed and costs no more than the route. Its key is at most that of the part
that it replaces, or for minsum at most minus the other part's slope, and its `until` is greater.

The invariant holds in whatever order labels are made. Taking keys in rising order only means that none is
made in vain. The order is kept at two levels: as a bucket opens, each site *pulls* the earlier labels that
are due along its arcs; what survives a first look is then taken from one heap.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from mipmodels.routes.pricing.dominance import Fronts, Leniency, admit, challenge, champion
from mipmodels.routes.pricing.joining import Partners, best_partner
from mipmodels.routes.pricing.labels import (
    BY_CLOCK,
    BY_SLOPE,
    COUNT,
    DRAFT,
    OVERLONG,
    WORK,
    Labels,
    Records,
    Rules,
    Sweep,
    extend,
    extendable,
    key_at,
    store,
)
from mipmodels.routes.pricing.waiting import (
    Agenda,
    due_at,
    note_due,
    pop_batch,
    pop_waiting,
    push_batch,
    push_waiting,
)
from reliefcore.arrays import Flags
from reliefcore.compiled import hot, inline


class Effort(NamedTuple):
    leniency: Leniency
    most_work: int
    stop: Flags


class Sieve(NamedTuple):
    """Discards each label that no partner completes to a route with reduced cost below `bar`."""

    bar: float
    partners: Partners
    #: The partners cover only what can follow a label whose key or slope is above these.
    key_above: float
    slope_above: float
    #: Filled in: the arcs [site, previous] by which a label passed.
    used: Flags


class Workspace(NamedTuple):
    fronts: Fronts
    agenda: Agenda
    #: For each site and each of its sources, the label that was last pulled, or 0.
    pulled: NDArray[np.int32]


@hot
def grow(labels: Labels, sweep: Sweep, rules: Rules, effort: Effort, sieve: Sieve, space: Workspace) -> bool:
    """Make all labels of one direction from the depot's. Return False if memory, work or time ran out."""
    agenda, draft = space.agenda, labels.records[DRAFT]
    for bucket in range(len(agenda.edges)):
        edge, pulling, due = agenda.edges[bucket], len(sweep.sources), 0
        while True:
            if due == 0 and pulling > 1:
                pulling -= 1
                due = _pull(labels, sweep, rules, effort, sieve, space, pulling, bucket)
                continue
            if due < 0 or labels.tally[WORK] > effort.most_work or effort.stop[0]:
                return False
            # An extension faces its front twice: when it is due, and when its key is the least of all.
            final = due == 0
            parent, site, key = pop_batch(agenda) if final else due_at(agenda, due - 1)
            due -= not final
            if parent == 0:
                break
            labels.tally[WORK] += 12 + 12 * final
            previous = labels.records[parent].site
            end = _end(sweep, rules, labels.records[parent].until + sweep.step[site, previous], site)
            if key >= end or not extend(labels, sweep, rules, parent, site):
                continue
            draft.key = key
            if not sieve.used[site, previous] and not _passes(labels, rules, sieve):
                continue
            sieve.used[site, previous] = True
            challenge(labels, rules, space.fronts, min(edge, end), effort.leniency)
            if draft.key >= end:
                continue
            if draft.key > key or not final:
                if not _put_off(draft, agenda, bucket):
                    return False
            elif _passes(labels, rules, sieve):
                labels.tally[OVERLONG] |= draft.stops > rules.max_stops
                if draft.stops <= rules.max_stops and labels.tally[COUNT] < len(labels.records):
                    index = store(labels, rules)
                    admit(labels, rules, space.fronts, index, sweep.floor[site], effort.leniency)
                    due = _due_at_once(labels, sweep, agenda, index, edge)
                elif draft.stops <= rules.max_stops or not effort.leniency.beam:
                    return False
    return True


@inline
def _due_at_once(labels: Labels, sweep: Sweep, agenda: Agenda, index: int, edge: float) -> int:
    """List the extensions of a new label that fall into its own bucket, and return how many."""
    label, count = labels.records[index], 0
    for site in sweep.targets[label.site, : len(sweep.targets) * extendable(label, sweep)]:
        if site < 0 or label.key + sweep.step[site, label.site] > edge:
            break
        note_due(agenda, count, index, site, key_at(label, sweep, site))
        count += sweep.first_key[site] <= edge
    return count


@inline
def _pull(
    labels: Labels,
    sweep: Sweep,
    rules: Rules,
    effort: Effort,
    sieve: Sieve,
    space: Workspace,
    site: int,
    bucket: int,
) -> int:
    """List the extensions of earlier labels to `site` that are due. Return how many, or -1 for too many.

    Most are far worse than the front's champion, and are dropped here at little cost.
    """
    records, agenda, count, work = labels.records, space.agenda, 0, 20
    low, edge = agenda.edges[bucket - 1] if bucket else -np.inf, agenda.edges[bucket]
    first_key, last_key = sweep.first_key[site], _end(sweep, rules, np.inf, site)
    if low >= last_key or edge < first_key:
        return 0
    slot, best_cost = champion(labels, rules, space.fronts, site, min(edge, last_key), effort.leniency)
    best, sloped = space.fronts.rivals[site, slot], rules.order == BY_SLOPE
    for rank in range(sweep.sources.shape[1]):
        previous = sweep.sources[site, rank]
        if previous < 0:
            break
        pulled, step = space.pulled[site, rank], sweep.step[site, previous]
        parent = records[pulled].next if pulled else labels.first[previous]
        work += 2
        if parent == 0 or records[parent].key + step > edge:
            continue
        # An arc that the sieve has yet to see in use must not lose an extension here.
        price = sweep.price[site, previous] - (best_cost if sieve.used[site, previous] else np.inf)
        rate, gain = sweep.rate[site, previous], sweep.gain[site, previous] - best.slope
        load, clock = best.load - rules.demands[site], best.clock - sweep.elapsed[site, previous]
        while parent and records[parent].key + step <= edge:
            old = records[parent]
            key, end = max(old.key + step, first_key), min(old.until + step, last_key)
            heavier = old.slope + gain if sloped else 0.0
            behind = old.exit_cost + price + rate * old.slope - heavier * (end if heavier > 0 else key)
            no_less = (old.load >= load) & (old.clock >= clock) & (old.stops + 1 >= best.stops)
            no_less &= min(old.stops + 1, rules.min_stops) <= best.stops
            if count == len(agenda.due):
                return -1
            note_due(agenda, count, parent, site, key)
            count += (low < key) & (key < end) & extendable(old, sweep) & ~(no_less & (behind >= 0))
            pulled, parent, work = parent, old.next, work + 2
        space.pulled[site, rank] = pulled
    while agenda.heads[bucket, site]:
        if count == len(agenda.due):
            return -1
        parent, key = pop_waiting(agenda, bucket, site)
        note_due(agenda, count, parent, site, key)
        count += key < records[parent].until + sweep.step[site, records[parent].site]
        work += 10
    labels.tally[WORK] += work
    return count


@inline
def _end(sweep: Sweep, rules: Rules, until: float, site: int) -> float:
    """The key from which an extension is of no use: its parent is replaced, or no partner can be met."""
    if rules.order == BY_SLOPE:
        return min(until, 1e-300 - sweep.floor[site])
    return (
        min(until, sweep.room[site] + abs(sweep.room[site]) * 1e-15 + 1e-300)
        if rules.order == BY_CLOCK
        else until
    )


@inline
def _put_off(draft: Records, agenda: Agenda, bucket: int) -> bool:
    """Note the draft in the heap, or in the later bucket of its key. Return False if there is no room."""
    if draft.key > agenda.edges[bucket]:
        return push_waiting(agenda, bucket, draft.site, draft.parent, draft.key)
    return push_batch(agenda, draft.key, draft.cost - draft.key * draft.slope, draft.parent, draft.site)


@inline
def _passes(labels: Labels, rules: Rules, sieve: Sieve) -> bool:
    draft = labels.records[DRAFT]
    if sieve.bar == np.inf or (draft.key <= sieve.key_above and draft.slope <= sieve.slope_above):
        return True
    return best_partner(labels, rules, sieve.partners, DRAFT, -np.inf, sieve.bar, True)[0] > 0
