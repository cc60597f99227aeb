"""Listing every elementary route whose reduced cost fits the gap (Baldacci et al. 2008).

Backward labels here remember all their sites, and the forward ng-labels tell which can still be completed.
Labels with the same sites and the same first site merge into one, which has the order of least value and
the least reduced cost of them all. So for each route that fits the gap, the list holds a route through the
same sites that is no worse. That route may break a branching row, so the list is used without those rows.
"""

import numpy as np

from mipmodels.routes.pricing.joining import Partners, best_partner
from mipmodels.routes.pricing.labelling import Effort
from mipmodels.routes.pricing.labels import (
    COUNT,
    DEPOT,
    DRAFT,
    WORK,
    Labels,
    Rules,
    Sweep,
    can_close,
    closing_cost,
    extend,
    set_exit_cost,
    store,
)
from reliefcore.arrays import Floats, Ints
from reliefcore.compiled import hot, inline

_MIX = 0x1E3779B97F4A7C15


@hot
def list_endings(
    labels: Labels, sweep: Sweep, rules: Rules, effort: Effort, forward: Partners, bar: float, table: Ints
) -> bool:
    """Make the backward labels, one number of stops after another. Return False if a budget ran out.

    `table` is zeroed. Its first two rows of places + 1 entries tell where each site's labels start, in the
    last level and in this one. The rest is at least twice the labels' limit.
    """
    places = len(sweep.sources)
    parents, children = table[: places + 1], table[places + 1 : 2 * places + 2]
    for place in range(places + 1):
        parents[place] = DEPOT + (place > 0)
    while parents[places] > parents[0]:
        # A site gets at most one label for each parent, so this many cells stay half empty.
        cells = table[2 * places + 2 : 2 * (places + 2 + parents[places] - parents[0])]
        children[0] = labels.tally[COUNT]
        for site in range(1, places):
            children[site] = labels.tally[COUNT]
            for previous in sweep.sources[site]:
                if previous < 0:
                    break
                for parent in range(parents[previous], parents[previous + 1]):
                    labels.tally[WORK] += 8
                    if labels.tally[COUNT] >= len(labels.records) or labels.tally[WORK] > effort.most_work:
                        return False
                    allowed = extend(labels, sweep, rules, parent, site)
                    if allowed and best_partner(labels, rules, forward, DRAFT, -np.inf, bar, True)[0]:
                        _keep_or_merge(labels, sweep, rules, cells, children[site])
                if effort.stop[0]:
                    return False
        children[places] = labels.tally[COUNT]
        parents, children = children, parents
    return True


@inline
def _keep_or_merge(labels: Labels, sweep: Sweep, rules: Rules, cells: Ints, start: int) -> None:
    """Look the draft's sites up by open addressing. A cell that holds a label before `start` is empty."""
    new = labels.records[DRAFT]
    old = labels.records[new.parent]
    new.value = old.value + sweep.toll[new.site, old.site] + sweep.rate[new.site, old.site] * old.slope
    labels.tally[WORK] += 20
    key = np.uint64(0)
    for word in range(rules.memory_words):
        key = (key ^ np.uint64(labels.bits[DRAFT, word])) * np.uint64(_MIX)
        key ^= key >> np.uint64(29)
    cell = np.int64(key % np.uint64(len(cells)))
    while cells[cell] >= start and not _same_sites(labels, rules, cells[cell], DRAFT):
        cell = (cell + 1) % len(cells)
    if cells[cell] < start:
        cells[cell] = store(labels, rules)
        return
    kept = labels.records[cells[cell]]
    if new.value < kept.value:
        kept.value, kept.parent = new.value, new.parent
    kept.cost, kept.clock = min(kept.cost, new.cost), min(kept.clock, new.clock)
    for word in range(rules.memory_words, labels.bits.shape[1]):
        labels.bits[cells[cell], word] &= labels.bits[DRAFT, word]  # only the pairs that both have begun
    set_exit_cost(labels, rules, cells[cell])


@inline
def _same_sites(labels: Labels, rules: Rules, one: int, other: int) -> bool:
    difference = 0
    for word in range(rules.memory_words):
        difference |= labels.bits[one, word] ^ labels.bits[other, word]
    return difference == 0


@hot
def value_routes(labels: Labels, sweep: Sweep, bar: float, values: Floats) -> None:
    """Fill in the value of each label that makes a route below `bar` straight from the depot."""
    for index in range(DEPOT + 1, labels.tally[COUNT]):
        label = labels.records[index]
        if closing_cost(label, sweep) < bar and can_close(label, sweep):
            values[index] = label.value + sweep.toll[0, label.site] + sweep.rate[0, label.site] * label.slope
