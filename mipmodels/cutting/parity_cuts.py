"""Finds the parity rows of rows.py that a point breaks. They close most tours without any branching."""

from typing import NamedTuple

import numpy as np

from mipmodels.cutting.network import Network
from mipmodels.cutting.relaxation import Point
from mipmodels.cutting.rows import MAX_SETS, Rows, border_sets, parity_rows
from mipmodels.separation.borders import crossings, distinct, vehicles_needed
from mipmodels.separation.growth import candidate_sets
from mipmodels.separation.parity import odd_sums, pack
from reliefcore.arrays import Flags, Floats, Ints

#: A broken parity row is made of rows whose slacks add up to less than 1.
_MOST_SLACK = 0.9

#: The elimination runs once for each of these, with that much noise on the order of the inequalities.
_NOISES = (0.001, 0.015, 0.2)
_SUMS_PER_RUN = 200


class _System(NamedTuple):
    """Inequalities modulo 2 on the edges in use: each set's, then each port's degree, then each x >= 0."""

    vectors: Ints
    odd: Flags
    slack: Floats
    priority: Floats  # the lowest enters the basis first


def parity_cuts(network: Network, point: Point, known: Rows, most: int, random: np.random.Generator) -> Rows:
    """Up to `most` broken rows, preferring those that are broken by much and made of few sets."""
    sets = candidate_sets(point.flow, border_sets(network, known))
    sets = sets[_slack(network, point, sets) < _MOST_SLACK]
    ports = np.flatnonzero(network.exact)
    vectors, odd, slack, priority = _system(network, point, sets, ports)
    orders = [np.argsort(priority + noise * random.random(len(odd))) for noise in _NOISES]
    sums = distinct(np.concatenate([odd_sums(vectors, odd, slack, order, _SUMS_PER_RUN) for order in orders]))
    counts = sums[:, : len(sets)].sum(axis=1)
    best = np.argsort(((sums * slack).sum(axis=1) - 1) / np.sqrt(counts + 1))
    sums = sums[best[counts[best] <= MAX_SETS][:most]]
    handles = np.zeros((len(sums), len(network.place)), dtype=bool)
    handles[:, ports] = sums[:, len(sets) : len(sets) + len(ports)]
    return parity_rows(network, sets, sums[:, : len(sets)], handles)


def _slack(network: Network, point: Point, sets: Flags) -> Floats:
    return np.maximum(crossings(sets, point.flow) / 2 - vehicles_needed(network.problem, sets), 0)


def _system(network: Network, point: Point, sets: Flags, ports: Ints) -> _System:
    edges, sizes, none = point.edges, sets.sum(axis=1), np.zeros(len(point.x))
    within = sets[:, network.place[edges.tail]] & sets[:, network.place[edges.head]]
    touching = (ports[:, None] == edges.tail) | (ports[:, None] == edges.head)
    vectors = pack(np.concatenate([within, touching, np.eye(len(point.x), dtype=bool)]))
    sides = np.concatenate([sizes - vehicles_needed(network.problem, sets), network.most_degree[ports], none])
    slack = np.concatenate([_slack(network, point, sets), np.zeros(len(ports)), point.x])
    # Equations cost nothing. Among equal slacks pairs go before larger sets, since they give sparser rows.
    preference = np.concatenate([np.where(sizes > 2, 0.002, 0.001), np.full(len(ports), -1), none])
    return _System(vectors, sides % 2 == 1, slack, slack + preference)
