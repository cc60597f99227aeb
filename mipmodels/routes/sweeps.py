"""Turns a network, a graph and the master's duals into the arrays that the labelling kernels read."""

import math

import numpy as np

from mipmodels.routes.bits import pack
from mipmodels.routes.graph import Graph
from mipmodels.routes.labels import COUNT, DRAFT, LABEL, Labels, Rules, Sweep
from mipmodels.routes.network import Network
from mipmodels.routes.rows import SUBSET, Rows
from reliefcore.arrays import Flags, Floats, Ints

_BANDS = 32


def unpriced_sweeps(network: Network, graph: Graph) -> tuple[Sweep, Sweep]:
    """The forward and the backward sweep, with the prices that duals of zero would give."""
    weights, places, limit = network.weights, network.places, network.length_limit
    stops = np.arange(network.max_stops + 1)[:, None]
    at_least = np.maximum(network.min_stops - stops, 0) * weights[1:].min()
    at_most = np.minimum((network.max_stops - stops) * weights[1:].max(), weights[1:].sum() - weights)
    plain = not (network.counts_routes or network.demands.any() or np.ptp(weights[1:]))
    weight_of_previous = np.tile(weights, (places, 1))
    # A forward label's count of stops is the backward count read from the other end of the route.
    first, last = (np.ascontiguousarray(network.max_stops + 2 - end.T) for end in (graph.last, graph.first))
    forward = Sweep(
        _sources(network.legs.T, graph.last.T > 0),
        *(
            network.fare.T[None],
            network.toll.T.copy(),
            weight_of_previous,
            network.pace.T.copy(),
            first,
            last,
        ),
        floor=weights + weights[0] + at_least,
        spread=np.maximum(at_most - at_least, 0),
        room=limit - network.homeward,
        rank_decides=plain and (network.layered or not weights.any()),
    )
    backward = Sweep(
        _sources(network.legs, graph.last > 0),
        *(
            network.fare[None],
            network.toll,
            network.pace,
            weight_of_previous.T.copy(),
            graph.first,
            graph.last,
        ),
        floor=np.tile(network.outward * weights.any(), (len(stops), 1)),
        spread=np.full((len(stops), places), np.inf),
        room=limit - network.outward,
        rank_decides=plain,
    )
    return forward, backward


def priced_sweeps(
    network: Network, forward: Sweep, backward: Sweep, rows: Rows, duals: Floats
) -> tuple[Sweep, Sweep]:
    ahead = behind = (network.fare - rows.arc_prices(duals))[None]
    if (windows := rows.window_prices(duals, network.max_stops)) is not None:
        # The stops left at an arc's head: forwards they count down; backwards, one fewer than the label has.
        by_stops_left, stops = ahead - windows, np.arange(network.max_stops + 2)
        ahead = by_stops_left[stops[::-1].clip(max=network.max_stops)]
        behind = by_stops_left[(stops - 1).clip(0)]
    if (duals[rows.kind == SUBSET] < 0).any():
        forward, backward = forward._replace(rank_decides=False), backward._replace(rank_decides=False)
    return forward._replace(price=ahead.transpose(0, 2, 1).copy()), backward._replace(price=behind)


def _sources(legs: Floats, usable: Flags) -> Ints:
    """Near places give the best labels, and the sooner those come, the fewer others are let in."""
    order = np.where(usable, legs, np.inf).argsort(axis=1, kind="stable")
    return np.ascontiguousarray(np.where(np.take_along_axis(usable, order, axis=1), order, -1))


def rules_for(network: Network, remembers: Flags, rows: Rows, duals: Floats) -> Rules:
    priced = (rows.kind == SUBSET) & (duals < 0)
    own, memory = pack(np.diag(np.arange(network.places) > 0)), pack(remembers)
    return Rules(
        network.demands,
        network.load_limit,
        network.counts_routes,
        *_bands_per_unit(network),
        network.min_stops,
        network.max_stops,
        flip=np.hstack([own, pack(rows.heads[priced].T)]),
        keep=np.hstack([memory, pack(rows.tails[priced].T)]),
        memory_words=own.shape[1],
        penalty=np.concatenate([np.zeros(64 * own.shape[1]), -duals[priced]]),
    )


def _bands_per_unit(network: Network) -> tuple[float, float]:
    if network.counts_routes:
        return 0.0, _BANDS / (network.length_limit or math.inf)
    return _BANDS / (network.load_limit or math.inf), 0.0


class LabelStore:
    """Room for one direction's labels, used again by each pricing. Pages never written take no memory."""

    def __init__(self, most: int) -> None:
        self._records = np.empty(most + 2, LABEL)
        self._words = np.empty(5 * (most + 2), np.int64)

    def fresh(self, rules: Rules, slope: float) -> Labels:
        """No labels but the depot's. Labels with many words of bits are fewer, within the same memory."""
        words, places = rules.flip.shape[1], len(rules.flip)
        room = min(len(self._records), max(2, len(self._words) // words))
        if room * words > len(self._words):
            self._words = np.empty(room * words, np.int64)
        start, end = np.zeros((2, rules.max_stops + 1, places), np.int32)
        bands = _BANDS if rules.bands_per_load or rules.bands_per_length else 1
        entry = np.zeros((*start.shape, bands), np.int32)
        bits = self._words[: room * words].reshape(room, words)
        labels = Labels(self._records[:room], bits, start, end, entry, np.zeros(4, np.int64))
        labels.records[0] = (0, 0, 0, 0, slope, 0, 0, 0, 0)
        bits[0], end[0, 0], labels.tally[COUNT] = 0, 1, DRAFT + 1
        return labels
