"""Rounded capacity cuts: a set of sites is entered at least as often as its demand needs vehicles.

Finding the most violated set is NP-hard. From each seed site we grow a set along the strongest links, and
polish its promising stages by moving single sites in or out.
"""

import math

import numpy as np

from reliefcore.arrays import Flags, Floats
from reliefcore.compiled import inline, inner, kernel

#: A set must lack this much of a vehicle to be reported.
_LEAST_VIOLATION = 0.02
#: A stage of growth is polished if it is within this much of a vehicle of being violated.
_PROMISING = 0.35
_MOST_SEEDS = 120


def crowded_sets(flow: Floats, demands: Floats, limit: float, most: int) -> Flags:
    """Up to `most` sets, one a row, that `flow` enters too seldom; the most violated come first.

    `flow[i, j]` is x_ij + x_ji, and `limit` is the most that a vehicle carries (it may be infinite).
    """
    places = len(flow)
    seeds = np.unique(np.linspace(1, places - 1, _MOST_SEEDS).astype(np.int64))
    sets, violations = _grow_sets(np.array(flow, order="C"), np.array(demands), float(limit), seeds)
    order = np.lexsort((sets.sum(axis=1), -violations.round(3)))
    distinct = {sets[row].tobytes(): row for row in order}
    return sets[list(distinct.values())[:most]]


@inline
def vehicles_needed(demand: float, limit: float) -> int:
    """Errs downwards, so that round-off in the demand cannot make a cut invalid."""
    return max(1, math.ceil(demand / limit - 1e-9)) if demand > 0 else 1


@kernel
def _grow_sets(flow: Floats, demands: Floats, limit: float, seeds: np.ndarray) -> tuple[Flags, Floats]:
    places = len(flow)
    sets = np.zeros((6 * len(seeds), places), np.bool_)
    violations = np.zeros(len(sets))
    inside = np.zeros(places, np.bool_)
    pull, trial_pull = np.zeros(places), np.zeros(places)
    found = 0
    for number in range(len(seeds)):
        for site in range(places):
            inside[site], pull[site] = False, 0.0
        site, entries, demand, record, needed = seeds[number], 0.0, 0.0, -_PROMISING, 0
        while site > 0 and found < 6 * (number + 1):
            entries += _toggle(flow, inside, pull, site)
            demand += demands[site]
            if vehicles_needed(demand, limit) > needed:
                needed, record = vehicles_needed(demand, limit), -_PROMISING
            if needed - entries > record + 1e-6:
                record = needed - entries
                for other in range(places):
                    sets[found, other], trial_pull[other] = inside[other], pull[other]
                violations[found] = _polish(flow, demands, limit, sets[found], trial_pull, entries, demand)
                if violations[found] > _LEAST_VIOLATION:
                    record = violations[found]
                    found += 1
            site = _strongest_link(inside, pull)
    return sets[:found], violations[:found]


@inner
def _toggle(flow: Floats, inside: Flags, pull: Floats, site: int) -> float:
    """Move a site in or out; return the change in entries. Invariant: pull[j] is j's flow to the set."""
    sign = -1.0 if inside[site] else 1.0
    inside[site] = not inside[site]
    for other in range(len(pull)):
        pull[other] += sign * flow[site, other]
    return sign * (1 - pull[site])


@inner
def _strongest_link(inside: Flags, pull: Floats) -> int:
    best = 0
    for site in range(1, len(pull)):
        if not inside[site] and (best == 0 or pull[site] > pull[best]):
            best = site
    return best


@inner
def _polish(
    flow: Floats, demands: Floats, limit: float, inside: Flags, pull: Floats, entries: float, demand: float
) -> float:
    """Make the best single move while that raises the violation, and return the violation."""
    violation = vehicles_needed(demand, limit) - entries
    while True:
        best = 0
        for site in range(1, len(pull)):
            sign = -1.0 if inside[site] else 1.0
            entered = entries + sign * (1 - pull[site])
            after = vehicles_needed(demand + sign * demands[site], limit) - entered
            if after > violation + 1e-6 and not (inside[site] and _alone(inside, site)):
                best, violation = site, after
        if best == 0:
            return violation
        demand += -demands[best] if inside[best] else demands[best]
        entries += _toggle(flow, inside, pull, best)


@inner
def _alone(inside: Flags, site: int) -> bool:
    others = 0
    for other in range(len(inside)):
        others += inside[other] and other != site
    return others == 0
