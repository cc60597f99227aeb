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
    DRAFT,
    TRUNCATED,
    WORK,
    Labels,
    Reach,
    Rules,
    Sweep,
    band,
    copy,
    dominates,
    extend,
    set_exit_cost,
    within,
)
from reliefcore.arrays import Flags
from reliefcore.compiled import hot, inline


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
def grow(labels: Labels, sweep: Sweep, rules: Rules, effort: Effort, sieve: Sieve) -> bool:
    """Make all labels of one direction from label 0. Return False if memory, work or time ran out."""
    for stops in range(1, rules.max_stops + 1):
        before = labels.tally[COUNT]
        for site in range(1, len(sweep.toll)):
            labels.start[stops, site] = labels.end[stops, site] = labels.tally[COUNT]
            for previous in sweep.sources[site]:
                if previous < 0:
                    break
                allowed = sweep.first[site, previous] <= stops <= sweep.last[site, previous]
                if allowed and not _take_arc(labels, sweep, rules, effort, sieve, previous, site, stops):
                    return False
            _close(labels, rules, site, stops)
        if labels.tally[COUNT] == before:
            break
        labels.tally[DEPTH] = stops
    return True


@inline
def _close(labels: Labels, rules: Rules, site: int, stops: int) -> None:
    """The site's labels with this many stops are final: count them in, and note where each band starts."""
    labels.tally[COUNT] = labels.end[stops, site]
    unset = labels.entry.shape[2]
    for index in range(labels.start[stops, site], labels.end[stops, site]):
        while unset > band(labels, rules, labels.records[index].load, labels.records[index].length):
            unset -= 1
            labels.entry[stops, site, unset] = index
    for lower in range(unset):
        labels.entry[stops, site, lower] = labels.end[stops, site]


@inline
def _take_arc(
    labels: Labels,
    sweep: Sweep,
    rules: Rules,
    effort: Effort,
    sieve: Sieve,
    previous: int,
    site: int,
    stops: int,
) -> bool:
    """Extend the labels at `previous` that have one stop fewer to `site`, and keep those not dominated.

    On most arcs a label forgets all that it remembered. Such a `blank` parent rules out, without their being
    extended, the later parents that are no better in anything else.
    """
    start, spread, blank = labels.start[stops, site], sweep.spread[stops, site], -1
    for parent in range(labels.start[stops - 1, previous], labels.end[stops - 1, previous]):
        labels.tally[WORK] += 1
        if blank >= 0 and sweep.rank_decides:
            break
        if blank >= 0 and _no_better(labels, rules, parent, blank):
            continue
        if parent > 0 and not within(effort.reach, labels, rules, parent, stops - 1):
            continue
        if not extend(labels, sweep, rules, parent, site, stops):
            continue
        labels.tally[WORK] += 6
        blank = parent if _is_blank(labels, rules, previous) else blank
        end = labels.end[stops, site]
        if end - start >= effort.beam and labels.records[DRAFT].rank >= labels.records[end - 1].rank:
            labels.tally[TRUNCATED] = 1
            break
        if sieve.bar < np.inf and not _passes(labels, sweep, rules, sieve, parent, site, stops):
            continue
        if not _is_dominated(labels, rules, site, stops, spread, effort.rough):
            if end >= len(labels.records) or labels.tally[WORK] > effort.most_work or effort.stop[0]:
                return False
            end = _insert(labels, rules, start, end, spread, effort.rough)
            labels.tally[TRUNCATED] |= end - start > effort.beam
            labels.end[stops, site] = min(end, start + effort.beam)
    return True


@inline
def _is_blank(labels: Labels, rules: Rules, previous: int) -> bool:
    """Whether the draft has no bit set but that of the site before it, which all its siblings have too."""
    bits = 0
    for word in range(labels.bits.shape[1]):
        bits |= labels.bits[DRAFT, word] & ~(rules.flip[previous, word] if word < rules.memory_words else 0)
    return bits == 0


@inline
def _no_better(labels: Labels, rules: Rules, one: int, other: int) -> bool:
    a, b = labels.records[one], labels.records[other]
    no_shorter = (a.length >= b.length) | (not rules.length_matters)
    return (a.exit_cost >= b.exit_cost) & (a.slope >= b.slope) & (a.load >= b.load) & no_shorter


@inline
def _passes(
    labels: Labels, sweep: Sweep, rules: Rules, sieve: Sieve, parent: int, site: int, stops: int
) -> bool:
    if within(sieve.beyond, labels, rules, parent, stops - 1):
        return True
    deepest = sieve.partners.labels.tally[DEPTH]
    if best_partner(labels, sweep, rules, sieve.partners, DRAFT, stops, deepest, sieve.bar, True)[0] < 0:
        return False
    previous = labels.records[parent].site
    sieve.first[site, previous] = min(sieve.first[site, previous], stops)
    sieve.last[site, previous] = stops
    return True


@inline
def _is_dominated(labels: Labels, rules: Rules, site: int, stops: int, spread: float, rough: bool) -> bool:
    """Whether a label with as many stops, or with fewer but at least `min_stops`, dominates the draft."""
    draft, compared = labels.records[DRAFT], 0
    rank, own_band = draft.rank, band(labels, rules, draft.load, draft.length)
    for level in range(stops, min(stops, rules.min_stops) - 1, -1):
        first = labels.start[level, site] if level == stops else labels.entry[level, site, own_band]
        for rival in range(first, labels.end[level, site]):
            compared += 1
            if labels.records[rival].rank > rank:
                break
            if dominates(labels, rules, rival, DRAFT, spread, rough):
                labels.tally[WORK] += compared
                return True
    labels.tally[WORK] += compared
    return False


@inline
def _insert(labels: Labels, rules: Rules, start: int, end: int, spread: float, rough: bool) -> int:
    """Put the draft among these labels by rank, drop those that it dominates, and return the new end."""
    place = end
    while place > start and labels.records[place - 1].rank >= labels.records[DRAFT].rank:
        place -= 1
    labels.tally[WORK] += 4 * (end - place)
    gap = place  # the labels from `place` move up as far as the first that is dominated
    while gap < end and not dominates(labels, rules, DRAFT, gap, spread, rough):
        gap += 1
    for index in range(gap, place, -1):
        copy(labels, index - 1, index)
    set_exit_cost(labels, rules, DRAFT)
    copy(labels, DRAFT, place)
    kept = gap + 1
    for index in range(gap + 1, end):
        if not dominates(labels, rules, DRAFT, index, spread, rough):
            copy(labels, index, kept)
            kept += 1
    return kept
