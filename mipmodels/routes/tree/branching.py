"""Chooses how to split a node.

It may be on an edge, an arc, the number of routes, the entries to a set of sites,
or the kind of vehicle that serves a site.

Each is a whole number in any plan, and each is an arc row, so pricing is no harder in the children.
If all arcs are whole, and each site has one kind of vehicle, the solution is whole.
"""

from typing import NamedTuple

import numpy as np

from mipmodels.clusters import nested_clusters
from mipmodels.routes.fleet import Fleet
from mipmodels.routes.master.lp import NOISE, Master, Solution
from mipmodels.routes.master.rows import ALL_NETWORKS, BRANCH, Rows
from mipmodels.routes.pricing.pool import Pool
from mipmodels.routes.walks import Columns, arc_flows
from reliefcore.arrays import Flags, Floats


class Candidate(NamedTuple):
    tails: Flags
    heads: Flags
    scope: int = ALL_NETWORKS


def choose_branch(master: Master, solution: Solution, trials: int) -> list[Rows]:
    """The two children's rows, the more promising last; none if no count is fractional."""
    fleet, (walks, networks) = master.fleet, (solution.columns.walks, solution.columns.networks)
    flows = {ALL_NETWORKS: arc_flows(walks, solution.shares, fleet.places)}
    candidates = _candidates(flows[ALL_NETWORKS], fleet.legs, trials)
    if len(fleet.networks) > 1:
        own = [
            arc_flows(walks, solution.shares * (networks == at), fleet.places)
            for at in range(len(fleet.networks))
        ]
        flows |= dict(enumerate(own))
        candidates = _by_network(own, fleet.legs + fleet.legs.T, trials) + candidates[: trials // 2]
    gap = max(master.goal.cutoff - solution.value, NOISE * master.unit)
    best, best_score = [], -1.0
    for tails, heads, scope in candidates:
        master.goal.check()
        count = flows[scope][np.ix_(tails, heads)].sum()
        down = Rows.of_kind(BRANCH, tails, heads, -np.inf, np.floor(count), scope)
        up = Rows.of_kind(BRANCH, tails, heads, np.ceil(count), np.inf, scope)
        gains = [np.clip((master.value_with(row) - solution.value) / gap, 1e-4, 2) for row in (down, up)]
        if gains[0] * gains[1] > best_score:
            best, best_score = [down, up] if gains[0] >= gains[1] else [up, down], gains[0] * gains[1]
    return best


def has_coarse_branch(fleet: Fleet, solution: Solution) -> bool:
    """Whether some cluster of sites is entered a fractional number of times."""
    return bool(
        _clusters(
            arc_flows(solution.columns.walks, solution.shares, fleet.places), fleet.legs + fleet.legs.T, 1
        )
    )


def split_pool(pool: Pool, solution: Solution, columns: Columns) -> list[tuple[Pool, Columns]]:
    """Either no route serves just the sites of one of the solution's, or none serves only some of them.

    Each half comes with the columns that it still allows. There are none if no choice makes both smaller.
    """
    for walk in sorted(solution.columns.walks, key=np.count_nonzero, reverse=True):
        inside = np.isin(np.arange(pool.fleet.places), walk[walk > 0])

        def sides(some: Columns, inside: Flags = inside) -> tuple[Flags, Flags]:
            shared = inside[some.walks].sum(axis=1)
            same = (shared == inside.sum()) & (shared == np.count_nonzero(some.walks, axis=1))
            return ~same, same | (shared == 0)

        if not any(side.all() for side in sides(pool.columns)):
            halves = zip(sides(pool.columns), sides(columns), strict=True)
            return [(Pool(pool.fleet, pool.columns[listed]), columns[kept]) for listed, kept in halves]
    return []


def _candidates(flows: Floats, legs: Floats, most: int) -> list[Candidate]:
    alone = np.eye(len(flows), dtype=bool)
    apart = legs + legs.T
    edges = [(alone[i] | alone[j],) * 2 for i, j in _most_fractional(np.triu(flows + flows.T), apart, most)]
    arcs = [(alone[i], alone[j]) for i, j in _most_fractional(flows, apart, most)]
    clusters = [(~inside, inside) for inside in _clusters(flows, apart, (most + 1) // 2)]
    return [Candidate(*ends) for ends in (clusters + (edges or arcs))[:most]]


def _by_network(flows: list[Floats], apart: Floats, most: int) -> list[Candidate]:
    """One network's entries to a cluster or to a site. Those to all sites are its routes."""
    sets = np.vstack([nested_clusters(apart), np.eye(len(apart), dtype=bool)[1:]])
    isolation = (
        np.array([apart[np.ix_(~inside, inside)].min() for inside in sets]) + 1e-3 * apart.mean() + 1e-300
    )
    fractions = _distance_from_whole(np.array([((~sets @ own) * sets).sum(axis=1) for own in flows]))
    scores = np.where(fractions > 10 * NOISE, fractions * np.sqrt(isolation), 0)
    best = zip(
        *np.unravel_index(np.argsort(-scores, axis=None, kind="stable")[:most], scores.shape), strict=True
    )
    return [Candidate(~sets[at], sets[at], int(number)) for number, at in best if scores[number, at] > 0]


def _distance_from_whole(counts: Floats) -> Floats:
    return abs(counts - np.round(counts))


def _most_fractional(flows: Floats, apart: Floats, most: int) -> list[tuple[int, int]]:
    """Long links first among the equally fractional, since the choice between short ones matters little."""
    tails, heads = np.nonzero(_distance_from_whole(flows) > 10 * NOISE)
    lengths = apart[tails, heads]
    score = _distance_from_whole(flows[tails, heads]) * np.sqrt(
        lengths + 0.1 * lengths.sum() / max(1, len(lengths)) + 1e-300
    )
    return [(tails[at], heads[at]) for at in np.argsort(-score, kind="stable")[:most]]


def _clusters(flows: Floats, apart: Floats, most: int) -> list[Flags]:
    """Groups of near sites that are entered a fractional number of times, the most isolated first.

    The groups are those of average-linkage clustering, up to all sites, whose entries are the routes.
    """
    scored = []
    for inside in nested_clusters(apart):
        fraction = float(_distance_from_whole(flows[np.ix_(~inside, inside)].sum()))
        if fraction > 0.1:
            scored.append((fraction * np.sqrt(apart[np.ix_(~inside, inside)].min()), inside))
    return [inside for _, inside in sorted(scored, key=lambda pair: -pair[0])[:most]]
