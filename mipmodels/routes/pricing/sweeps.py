"""Turns a network, a graph and the master's duals into the arrays that the labelling kernels read."""

import numpy as np
from numpy.typing import NDArray

from mipmodels.bits import pack
from mipmodels.routes.master.rows import SUBSET, Rows
from mipmodels.routes.network import Network
from mipmodels.routes.pricing.labels import BY_CLOCK, BY_LOAD, BY_SLOPE, BY_STOPS, Rules, Sweep
from reliefcore.arrays import Flags, Floats
from reliefcore.run import SUM_SLACK


def order_of(network: Network) -> int:
    """What the labels' key is: whatever tells most labels apart."""
    if network.weights.any():
        return BY_SLOPE
    if network.time_limit < np.inf:
        return BY_CLOCK
    return BY_LOAD if network.load_limit < network.max_stops * network.demands.mean() * 2 else BY_STOPS


def unpriced_sweeps(network: Network, arcs: Flags) -> tuple[Sweep, Sweep]:
    """The forward and the backward sweep over these arcs, without prices and with no limit to their reach."""
    weights, order = network.weights, order_of(network)
    ones = np.ones((network.places, network.places))

    def sweep(turn: bool, rate: Floats, gain: Floats, floor: Floats, beyond: Floats) -> Sweep:
        """`turn` says that the network's matrices are to be transposed."""
        matrices = (network.toll, rate, gain, network.elapsed, network.legs)
        toll, rate, gain, elapsed, legs = ((matrix.T if turn else matrix).copy() for matrix in matrices)
        usable = arcs.T if turn else arcs
        steps = {BY_SLOPE: rate, BY_CLOCK: elapsed, BY_LOAD: ones * network.demands[:, None], BY_STOPS: ones}
        sources = _ranked(usable, steps[order], legs)
        targets = _ranked(usable.T & (np.arange(len(legs)) > 0), steps[order].T, legs.T)
        room = network.time_limit - beyond
        floor = floor * (1 - SUM_SLACK) * (order == BY_SLOPE)
        return Sweep(
            sources, targets, toll, toll, rate, gain, elapsed, steps[order], floor, room, np.inf, np.inf
        )

    weight_of_tail = ones * weights[:, None]
    # The return's weight is paid on the last arc, so each forward arc but that one charges its tail alone.
    forward_rate = weight_of_tail.copy()
    forward_rate[:, 0] += weights[0]
    return (
        sweep(True, forward_rate, network.pace, weights + weights[0], network.homeward),
        sweep(False, network.pace, weight_of_tail, network.outward, network.outward),
    )


def priced_sweeps(
    network: Network, arcs: Flags, forward: Sweep, backward: Sweep, rows: Rows, duals: Floats, mirrored: bool
) -> tuple[Sweep, Sweep]:
    """If `mirrored`, an arc and its reverse get the mean of their prices, which changes no route's cost."""
    prices = network.fare - rows.arc_prices(duals)
    prices = np.where(arcs, (prices + prices.T) / 2 if mirrored else prices, np.inf).copy(order="C")
    ahead = prices.T.copy()
    ahead[0] += network.weights[0] * network.pace[:, 0]
    return forward._replace(price=ahead), backward._replace(price=prices)


def restricted(sweep: Sweep, usable: Flags) -> Sweep:
    """The sweep over only these arcs [site, previous]."""
    return sweep._replace(sources=_among(sweep.sources, usable), targets=_among(sweep.targets, usable.T))


def _among(lists: NDArray[np.int16], usable: Flags) -> NDArray[np.int16]:
    kept = np.take_along_axis(usable, lists, axis=1) & (lists >= 0)
    return np.take_along_axis(np.where(kept, lists, -1), np.argsort(~kept, axis=1, kind="stable"), axis=1)


def _ranked(usable: Flags, steps: Floats, legs: Floats) -> NDArray[np.int16]:
    ranked = np.lexsort((legs, np.where(usable, steps, np.inf)))
    return np.where(np.take_along_axis(usable, ranked, axis=1), ranked, -1).astype(np.int16, order="C")


def rules_for(network: Network, remembers: Flags, rows: Rows, duals: Floats, counts_stops: bool) -> Rules:
    priced = np.flatnonzero((rows.kind == SUBSET) & (duals < 0))
    priced = priced[
        duals[priced].argsort(kind="stable")
    ]  # the dearest first, which ends a comparison soonest
    own, memory = pack(np.diag(np.arange(network.places) > 0)), pack(remembers)
    return Rules(
        order_of(network),
        network.demands,
        network.load_limit,
        network.time_limit,
        network.max_stops if counts_stops else network.longest_walk,
        counts_stops,
        flip=np.hstack([own, pack(rows.heads[priced].T)]),
        keep=np.hstack([memory, pack(rows.tails[priced].T)]),
        memory_words=own.shape[1],
        penalty=np.concatenate([np.zeros(64 * own.shape[1]), -duals[priced]]),
    )
