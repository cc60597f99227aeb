"""Turns a network, a graph and the master's duals into the arrays that the labelling kernels read."""

import numpy as np
from numpy.typing import NDArray

from mipmodels.bits import pack
from mipmodels.routes.master.rows import SUBSET, Rows
from mipmodels.routes.network import Network
from mipmodels.routes.pricing.labels import ANY_SLOPE, BY_CLOCK, BY_LOAD, BY_SLOPE, BY_STOPS, Rules, Sweep
from reliefcore.arrays import Flags, Floats
from reliefcore.run import SUM_SLACK

FORWARD, BACKWARD = 0, 1


def order_of(network: Network, direction: int = BACKWARD) -> int:
    """What the labels' key is: whatever tells most labels apart."""
    table = network.timetable
    if network.weights.any():
        return BY_CLOCK if table.waits and direction == FORWARD else BY_SLOPE
    load_binds = network.load_limit < network.max_stops * network.demands.mean() * 2
    if table.latest[0] < np.inf and not (load_binds and _load_comes_first(network)):
        return BY_CLOCK
    return BY_LOAD if load_binds else BY_STOPS


def _load_comes_first(network: Network) -> bool:
    """Whether, for cost, a vehicle is mostly full long before its shift is over."""
    table = network.timetable
    if network.objective != "cost" or table.waits:
        return False
    step = np.sort(table.elapsed[1:], axis=1)[:, :4].max(axis=1).mean()
    on_the_way = 2 * np.median(table.outward) + step * network.load_limit / network.demands[1:].mean()
    return bool(on_the_way < 0.8 * table.latest[0])


def unpriced_sweeps(network: Network, arcs: Flags) -> tuple[Sweep, Sweep]:
    """The forward and the backward sweep over these arcs, without prices and with no limit to their reach."""
    return _sweep(network, arcs, FORWARD), _sweep(network, arcs, BACKWARD)


def _sweep(network: Network, arcs: Flags, direction: int) -> Sweep:
    weights, table, order = network.weights, network.timetable, order_of(network, direction)
    ones, zeros = np.ones((network.places, network.places)), np.zeros(network.places)
    weight_of_tail = ones * weights[:, None]
    if direction == FORWARD:
        # The return's weight is paid on the last arc, so each other forward arc charges its tail alone.
        weight_of_tail[:, 0] += weights[0]
        matrices = (weight_of_tail, network.pace, table.elapsed, network.legs)
        (rate, gain, elapsed, legs), usable = (matrix.T.copy() for matrix in matrices), arcs.T
        floor, room = weights + weights[0], table.room
        first_slope, first_clock = table.earliest * weights.any(), table.earliest
        first_keys, slope_step = zeros - ANY_SLOPE, rate
    else:
        rate, gain, elapsed, legs, usable = network.pace, weight_of_tail, table.elapsed, network.legs, arcs
        limited = table.is_limited
        floor, room = table.outward, table.horizon - table.outward if limited else zeros + np.inf
        first_slope, first_clock = (
            np.append(weights[0], zeros[1:]),
            (table.horizon - table.latest).clip(-ANY_SLOPE) if limited else zeros,
        )
        # The key is a little stricter than the clock, so that round-off never lets it promise more.
        first_keys, slope_step = (
            (table.slack / 2 - table.latest).clip(-ANY_SLOPE),
            elapsed if limited else rate,
        )
    step = {
        BY_SLOPE: slope_step,
        BY_CLOCK: elapsed,
        BY_LOAD: ones * network.demands[:, None],
        BY_STOPS: ones,
    }[order]
    return Sweep(
        sources=_ranked(usable, step, legs),
        targets=_ranked(usable.T & (np.arange(len(legs)) > 0), step.T, legs.T),
        price=ones,
        rate=rate,
        gain=gain,
        elapsed=elapsed,
        step=step,
        first_slope=first_slope,
        first_clock=first_clock,
        first_key={BY_SLOPE: first_keys, BY_CLOCK: first_clock}.get(order, zeros),
        floor=floor * (1 - SUM_SLACK) * (order == BY_SLOPE),
        room=room,
        key_reach=np.inf,
        slope_reach=np.inf,
    )


def priced_sweeps(
    network: Network, arcs: Flags, forward: Sweep, backward: Sweep, prices: Floats, mirrored: bool
) -> tuple[Sweep, Sweep]:
    """If `mirrored`, an arc and its reverse get the mean of their prices, which changes no route's cost."""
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


def rules_for(
    network: Network, remembers: Flags, rows: Rows, duals: Floats, counts_stops: bool, counts_load: bool
) -> tuple[Rules, Rules]:
    """For the forward labels and for the backward ones."""
    priced = np.flatnonzero((rows.kind == SUBSET) & (duals < 0))
    priced = priced[duals[priced].argsort(kind="stable")]  # the dearest first, to end comparisons soonest
    own, memory = pack(np.diag(np.arange(network.places) > 0)), pack(remembers)
    ahead, behind = order_of(network, FORWARD), order_of(network, BACKWARD)
    forward = Rules(
        ahead,
        ahead != BY_CLOCK,
        network.demands * counts_load,
        network.load_limit,
        network.timetable.horizon if network.timetable.is_limited else ANY_SLOPE,
        network.min_stops,
        network.max_stops if counts_stops else network.longest_walk,
        counts_stops,
        flip=np.hstack([own, pack(rows.heads[priced].T)]),
        keep=np.hstack([memory, pack(rows.tails[priced].T)]),
        memory_words=own.shape[1],
        penalty=np.concatenate([np.zeros(64 * own.shape[1]), -duals[priced]]),
    )
    return forward, forward._replace(order=behind, counts_clock=behind not in (BY_CLOCK, BY_SLOPE))
