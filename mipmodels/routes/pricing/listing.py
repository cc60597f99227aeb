"""Listing every elementary route whose reduced cost fits the gap (Baldacci et al. 2008).

Backward labels here remember all their sites, and the forward ng-labels tell which can still be completed.
Of two labels with the same sites and the same first site, one absorbs the other if it is no worse in value,
in spending and in time. It keeps its own order, and takes the lesser reduced cost. So for each route that
fits the gap, the list holds a route through the same sites that is no worse. That route may break a branching
row, so the list is used without those rows.
"""

from typing import NamedTuple

import numpy as np

from mipmodels.bits import slot_of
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


class Ledger(NamedTuple):
    """What is known of each label besides its reduced cost."""

    #: By arc, as in a backward sweep.
    toll: Floats
    spend: Floats
    #: By label: its value under the objective, but for any waiting, and what it spends.
    values: Floats
    spent: Floats
    #: The sites at which waiting may add to the value. Labels that hold one cannot be compared.
    waiting: Ints


@hot
def list_endings(
    labels: Labels,
    sweep: Sweep,
    rules: Rules,
    ledger: Ledger,
    effort: Effort,
    forward: Partners,
    bar: float,
    table: Ints,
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
                        _keep_or_merge(labels, sweep, rules, ledger, cells, children[site])
                if effort.stop[0]:
                    return False
        children[places] = labels.tally[COUNT]
        parents, children = children, parents
    return True


@inline
def _keep_or_merge(
    labels: Labels, sweep: Sweep, rules: Rules, ledger: Ledger, cells: Ints, start: int
) -> None:
    """Look the draft's sites up by open addressing. A cell that holds a label before `start` is empty."""
    new, comparable = labels.records[DRAFT], True
    old = labels.records[new.parent]
    value = (
        ledger.values[new.parent]
        + ledger.toll[new.site, old.site]
        + sweep.rate[new.site, old.site] * old.slope
    )
    spent = ledger.spent[new.parent] + ledger.spend[new.site, old.site]
    labels.tally[WORK] += 20
    for word in range(rules.memory_words):
        comparable &= labels.bits[DRAFT, word] & ledger.waiting[word] == 0
    cell = slot_of(labels.bits[DRAFT, : rules.memory_words], len(cells))
    while comparable and cells[cell] >= start:
        rival = cells[cell]
        if _same_sites(labels, rules, rival, DRAFT):
            kept, worth, paid = labels.records[rival], ledger.values[rival], ledger.spent[rival]
            worse = (worth <= value) & (paid <= spent) & (kept.clock <= new.clock)
            better = (worth >= value) & (paid >= spent) & (kept.clock >= new.clock)
            if better and not worse:
                ledger.values[rival], ledger.spent[rival] = value, spent
                kept.parent, kept.clock = new.parent, new.clock
            if better or worse:
                _absorb(labels, rules, rival)
                return
            labels.tally[WORK] += 4
        cell = (cell + 1) % len(cells)
    index = store(labels, rules)
    ledger.values[index], ledger.spent[index] = value, spent
    if comparable:
        cells[cell] = index


@inline
def _absorb(labels: Labels, rules: Rules, index: int) -> None:
    labels.records[index].cost = min(labels.records[index].cost, labels.records[DRAFT].cost)
    for word in range(rules.memory_words, labels.bits.shape[1]):
        labels.bits[index, word] &= labels.bits[DRAFT, word]  # only the pairs that both have begun
    set_exit_cost(labels, rules, index)


@inline
def _same_sites(labels: Labels, rules: Rules, one: int, other: int) -> bool:
    difference = 0
    for word in range(rules.memory_words):
        difference |= labels.bits[one, word] ^ labels.bits[other, word]
    return difference == 0


@hot
def close_routes(labels: Labels, sweep: Sweep, rules: Rules, ledger: Ledger, bar: float) -> None:
    """Add the arc from the depot to the ledger. A value is infinite if it makes no route below `bar`."""
    ledger.values[DRAFT] = ledger.values[DEPOT] = np.inf
    for index in range(DEPOT + 1, labels.tally[COUNT]):
        label = labels.records[index]
        ledger.values[index] += ledger.toll[0, label.site] + sweep.rate[0, label.site] * label.slope
        ledger.spent[index] += ledger.spend[0, label.site]
        if not (closing_cost(label, sweep) < bar and can_close(label, sweep, rules)):
            ledger.values[index] = np.inf
