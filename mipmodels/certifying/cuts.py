"""Finds the cuts that a solution of the master breaks."""

import numpy as np

from mipmodels.certifying.columns import Rows
from mipmodels.certifying.master import Solution
from mipmodels.certifying.model import Model
from mipmodels.separation.capacity import crowded_sets
from mipmodels.separation.subtours import thin_sets
from reliefcore.arrays import Flags, Floats

_MOST_SETS, _MOST_TRIPLES, _TRIPLES_PER_SITE = 30, 50, 5
_LEAST_VIOLATION = 0.02


def capacity_cuts(model: Model, solution: Solution, listed: bool) -> Rows:
    """Sets of sites that get fewer vehicles than their load or their number needs."""
    cuts = _crowded(model, _both_ways(solution.used.flows(solution.shares, model.n)))
    return cuts[solution.shares @ cuts.counts(solution.used, listed) < cuts.lower - _LEAST_VIOLATION]


def leg_cuts(model: Model, flows: Floats) -> Rows:
    """The same for flows on legs, with an exact search for subtours."""
    both_ways = _both_ways(flows)
    cuts = _as_rows(model, thin_sets(both_ways, 1.99)) + _crowded(model, both_ways)
    return cuts[cuts.entries(flows) < cuts.lower - 0.005]


def _crowded(model: Model, flows: Floats) -> Rows:
    resources = [(model.loads.astype(float), max(1, model.most_load))]
    if model.most_stops < model.n:
        resources.append((np.ones(model.n), model.most_stops))
    found = [crowded_sets(flows, np.append(0, each), most, _MOST_SETS) for each, most in resources]
    return _as_rows(model, np.vstack(found))


def _both_ways(flows: Floats) -> Floats:
    """As the separators take them: symmetric, with the depot first."""
    merged = np.roll(flows[:-1, :-1], 1, (0, 1))
    merged[1:, 0] = flows[:-2, -1]
    return merged + merged.T


def _as_rows(model: Model, places: Flags) -> Rows:
    return Rows.of(model, np.pad(places[:, 1:], ((0, 0), (0, 2))))


def triple_cuts(model: Model, solution: Solution) -> Rows:
    """Three sites, two of which share a route more than once in all: the subset rows of Jepsen and others."""
    n, visits = model.n, solution.used.visits(model.n)
    weighted = visits.T * solution.shares
    two, three = weighted @ visits, (weighted[:, None] * visits.T) @ visits
    excess = two[:, :, None] + two[:, None] + two - 2 * three - 1
    triples = np.argwhere(excess > _LEAST_VIOLATION)
    triples = triples[(triples[:, 0] < triples[:, 1]) & (triples[:, 1] < triples[:, 2])]
    sets, uses, count = np.zeros((_MOST_TRIPLES, n + 2), bool), [0] * n, 0
    for triple in triples[np.argsort(-excess[tuple(triples.T)].round(3), kind="stable")].tolist():
        if count < _MOST_TRIPLES and all(uses[site] < _TRIPLES_PER_SITE for site in triple):
            sets[count, triple], count = True, count + 1
            for site in triple:
                uses[site] += 1
    return Rows.of(model, sets[:count], pairs=True)
