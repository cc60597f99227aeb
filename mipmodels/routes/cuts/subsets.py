"""Finds the cuts that a solution of the master breaks."""

import numpy as np

from mipmodels.routes.fleet import Fleet
from mipmodels.routes.master.lp import Solution
from mipmodels.routes.master.rows import CAPACITY, SUBSET, Rows
from mipmodels.routes.walks import Walks, arc_flows
from mipmodels.separation.capacity import crowded_sets, vehicles_needed
from reliefcore.arrays import Flags, Floats, Ints
from reliefcore.compiled import inner, kernel

_MOST_CAPACITY_CUTS = 40
_LEAST_VIOLATION = 0.05
#: How many of one round's subset cuts may share a site.
_CUTS_PER_SITE = 6


def capacity_cuts(fleet: Fleet, solution: Solution) -> Rows:
    """Sets of sites that are entered by fewer vehicles than their demand or their number needs."""
    flows = arc_flows(solution.columns.walks, solution.shares, fleet.places)
    resources = _resources(fleet)
    found = [crowded_sets(flows + flows.T, *resource, _MOST_CAPACITY_CUTS) for resource in resources]
    cuts = capacity_rows(fleet, np.unique(np.vstack(found), axis=0))
    # A cut that asks for every vehicle would pin the count, and hide how near it is to failing.
    if fleet.counts_routes:
        cuts = cuts[cuts.lower < fleet.max_routes]
    return cuts[solution.shares @ cuts.coefficients(fleet, solution.columns) < cuts.lower - 0.01]


def capacity_rows(fleet: Fleet, sets: Flags) -> Rows:
    resources = _resources(fleet)
    needed = [max(vehicles_needed(uses[inside].sum(), limit) for uses, limit in resources) for inside in sets]
    return Rows.of_kind(CAPACITY, ~sets, sets, needed, np.inf)


def _resources(fleet: Fleet) -> list[tuple[Floats, float]]:
    """What each site takes of a vehicle, and how much the largest has."""
    stops = [(np.ones(fleet.places), float(fleet.max_stops))] * (fleet.max_stops < fleet.places - 1)
    return [(fleet.roomiest.demands, fleet.roomiest.load_limit), *stops]


def subset_cuts(fleet: Fleet, solution: Solution, most: int, remember_all: bool) -> Rows:
    """Odd sets of three or five sites in which too many routes pair up."""
    visits = np.zeros((fleet.places, len(solution.columns.walks)), np.int64)
    np.add.at(visits, (solution.columns.walks, np.arange(len(solution.columns.walks))[:, None]), 1)
    visits[0] = 0
    present = (visits > 0) * np.sqrt(solution.shares)
    together = np.einsum("ir,jr->ij", present, present)
    triples, excess = _tight_triples(visits, solution.shares, together)
    order = np.argsort(-excess, kind="stable")
    candidates = [(excess[at], tuple(triples[at])) for at in order[: 20 * most]]
    fives, excess = _best_fives(visits, solution.shares, together, triples[order[: 4 * most]])
    candidates += [(amount - 0.1, tuple(sorted(five))) for five, amount in zip(fives, excess, strict=True)]
    members = _spread_out(sorted(set(candidates), reverse=True), fleet.places, most)
    memory = np.ones_like(members) if remember_all else _memories(members, solution.columns.walks)
    return Rows.of_kind(SUBSET, memory, members, -np.inf, members.sum(axis=1) // 2)


def _spread_out(candidates: list[tuple[float, tuple[int, ...]]], places: int, most: int) -> Flags:
    members, uses, count = np.zeros((most, places), bool), [0] * places, 0
    for violation, sites in candidates:
        if violation < _LEAST_VIOLATION or count == most:
            break
        if all(uses[site] < _CUTS_PER_SITE for site in sites):
            members[count, sites] = True
            count += 1
            for site in sites:
                uses[site] += 1
    return members[:count]


@kernel
def _tight_triples(visits: Ints, shares: Floats, together: Floats) -> tuple[Ints, Floats]:
    """The triples whose row is broken or nearly so, with the violations."""
    triples, excess, found = np.empty((50_000, 3), np.int64), np.empty(50_000), 0
    for a in range(1, len(visits)):
        for b in range(a + 1, len(visits)):
            for c in range(b + 1, len(visits)):
                pairs = together[a, b], together[a, c], together[b, c]
                if sum(pairs) > 0.95 and max(pairs) < 0.999 and found < len(excess):
                    excess[found] = -1
                    for route in range(len(shares)):
                        excess[found] += shares[route] * (
                            (visits[a, route] + visits[b, route] + visits[c, route]) >> 1
                        )
                    triples[found, 0], triples[found, 1], triples[found, 2] = a, b, c
                    found += excess[found] > -0.1
    return triples[:found], excess[:found]


@kernel
def _best_fives(visits: Ints, shares: Floats, together: Floats, triples: Ints) -> tuple[Ints, Floats]:
    """Complete each triple to five sites, and exchange one site at a time while the violation grows."""
    fives, excess = np.zeros((len(triples), 5), np.int64), np.zeros(len(triples))
    counts = np.zeros(len(shares), np.int64)
    for at in range(len(triples)):
        for member in range(3):
            fives[at, member] = triples[at, member]
        for turn in range(3, 13):
            excess[at] = _replace_member(visits, shares, together, fives[at], turn % 5, counts) - 2
        if fives[at].min() == 0:
            excess[at] = -1
    return fives, excess


@inner
def _replace_member(
    visits: Ints, shares: Floats, together: Floats, five: Ints, member: int, counts: Ints
) -> float:
    """Put the best site in this member's place and return the row's left side. Site 0 is no site."""
    five[member] = 0
    for route in range(len(shares)):
        counts[route] = 0
        for site in five:
            counts[route] += visits[site, route]
    best, most = 0, 0.0
    for site in range(1, len(visits)):
        closeness = 0.0
        for other in five:
            closeness = max(closeness, 1.0 if other == site else together[site, other])
        if 0 < closeness < 0.999:
            paired = 0.0
            for route in range(len(shares)):
                paired += shares[route] * ((counts[route] + visits[site, route]) >> 1)
            if paired > most:
                best, most = site, paired
    five[member] = best
    return most


@kernel
def _memories(members: Flags, walks: Walks) -> Flags:
    """The least memory that keeps these walks' coefficients: the sites inside each pair of visits."""
    memory = members.copy()
    for row in range(len(members)):
        for walk in walks:
            opened = -1
            for position in range(len(walk)):
                if members[row, walk[position]]:
                    if opened >= 0:
                        for between in range(opened, position):
                            memory[row, walk[between]] = True
                    opened = position if opened < 0 else -1
    return memory
