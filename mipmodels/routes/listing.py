"""Listing every elementary route whose reduced cost fits the gap (Baldacci et al. 2008).

Backward labels here remember all their sites, and the forward ng-labels tell which can still be completed.
Labels with the same sites and the same first site merge into one, which has the order of least value and
the least reduced cost of them all. So for each route that fits the gap, the list holds a route through the
same sites that is no worse. That route may break a branching row, so the list is used without those rows.
"""

import numpy as np

from mipmodels.routes.joining import Partners, best_partner
from mipmodels.routes.labelling import Effort
from mipmodels.routes.labels import (
    COUNT,
    DEPTH,
    DRAFT,
    WORK,
    Labels,
    Rules,
    Sweep,
    copy,
    extend,
    set_exit_cost,
)
from reliefcore.arrays import Floats, Ints
from reliefcore.compiled import hot, inline, kernel

_MIX = 0x1E3779B97F4A7C15


@hot
def list_endings(
    labels: Labels, sweep: Sweep, rules: Rules, effort: Effort, forward: Partners, bar: float, table: Ints
) -> bool:
    """Make the backward labels. `table` is zeroed and at least twice their limit. False: past a limit."""
    for stops in range(1, rules.max_stops + 1):
        before = labels.tally[COUNT]
        # A site gets at most one label for each parent, so this many cells stay half empty.
        cells = table[: 2 * (before - labels.start[stops - 1, 1]) + 2]
        for site in range(1, len(sweep.toll)):
            start = labels.start[stops, site] = labels.tally[COUNT]
            for previous in range(len(sweep.toll)):
                if not sweep.first[site, previous] <= stops <= sweep.last[site, previous]:
                    continue
                for parent in range(labels.start[stops - 1, previous], labels.end[stops - 1, previous]):
                    labels.tally[WORK] += 8
                    if labels.tally[COUNT] >= len(labels.records) or labels.tally[WORK] > effort.most_work:
                        return False
                    if extend(labels, sweep, rules, parent, site, stops):
                        deepest = forward.labels.tally[DEPTH]
                        if (
                            best_partner(labels, sweep, rules, forward, DRAFT, stops, deepest, bar, True)[0]
                            >= 0
                        ):
                            _keep_or_merge(labels, rules, cells, start)
                if effort.stop[0]:
                    return False
            labels.end[stops, site] = labels.tally[COUNT]
        if labels.tally[COUNT] == before:
            break
        labels.tally[DEPTH] = stops
    return True


@inline
def _keep_or_merge(labels: Labels, rules: Rules, cells: Ints, start: int) -> None:
    """Look the draft's sites up by open addressing. A cell that holds a label before `start` is empty."""
    key = np.uint64(0)
    for word in range(rules.memory_words):
        key = (key ^ np.uint64(labels.bits[DRAFT, word])) * np.uint64(_MIX)
        key ^= key >> np.uint64(29)
    cell = np.int64(key % np.uint64(len(cells)))
    while cells[cell] >= start and not _same_sites(labels, rules, cells[cell], DRAFT):
        cell = (cell + 1) % len(cells)
    if cells[cell] < start:
        cells[cell] = labels.tally[COUNT]
        labels.tally[COUNT] += 1
        copy(labels, DRAFT, cells[cell])
    kept, new = labels.records[cells[cell]], labels.records[DRAFT]
    if new.length < kept.length:
        kept.length, kept.parent = new.length, new.parent
    kept.cost, kept.rank = min(kept.cost, new.cost), min(kept.rank, new.rank)
    for word in range(rules.memory_words, labels.bits.shape[1]):
        labels.bits[cells[cell], word] &= labels.bits[DRAFT, word]  # only the pairs that both have begun
    set_exit_cost(labels, rules, cells[cell])


@inline
def _same_sites(labels: Labels, rules: Rules, one: int, other: int) -> bool:
    difference = 0
    for word in range(rules.memory_words):
        difference |= labels.bits[one, word] ^ labels.bits[other, word]
    return difference == 0


@kernel
def whole_routes(labels: Labels, sweep: Sweep, rules: Rules, bar: float, limit: float) -> tuple[Ints, Floats]:
    """The labels that make a route below `bar` straight from the depot, and the values of those routes."""
    ends, values = np.empty(labels.tally[COUNT], np.int64), np.empty(labels.tally[COUNT])
    found = 0
    for stops in range(rules.min_stops, labels.tally[DEPTH] + 1):
        for index in range(labels.start[stops, 1], labels.end[stops, -1]):
            label = labels.records[index]
            waiting = sweep.rate[0, label.site] * label.slope
            ends[found], values[found] = index, label.length + sweep.toll[0, label.site] + waiting
            if label.exit_cost + sweep.price[-1, 0, label.site] + waiting < bar and values[found] <= limit:
                found += 1
    return ends[:found], values[:found]
