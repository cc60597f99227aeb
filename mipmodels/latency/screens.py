"""Further bounds on the states of one vehicle's dynamic program, from multipliers fitted to those states.

The node's multipliers suit the best routes, and say little about the sites that a poor start has left over.
A *screen* shifts the sites' multipliers to suit a group of like states, and labels the way back under them.
Every completion of a state visits just the sites left, so it earns exactly their shifts. Hence a screen
bounds all states, and not only its group.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from mipmodels.latency.labelling import Labels, room_for, trace
from mipmodels.latency.paths import Paths
from reliefcore.arrays import Floats, Ints
from reliefcore.compiled import hot

#: The ascent for a group: its labellings, its first step, and how much one subgradient weighs in the average.
ROUNDS, _FIRST_STEP, _SHARE = 7, 1.2, 0.3
#: It ends once only this share of the group is short of the target.
_FEW_LEFT = 0.25
WORK_PER_ROUND = 200_000
_BITS_OF_BYTES = np.unpackbits(np.arange(256, dtype=np.uint8)[:, None], axis=1, bitorder="little")


class Layer(NamedTuple):
    """The states of one step. A state's last site counts as still to come, since the labels include it."""

    step: int
    #: The sites to come, eight to a byte; the cost so far; and the bits of the near sites that are served.
    left: NDArray[np.uint8]
    cost: Floats
    served: Ints
    #: The cell of the backward labels that complete it.
    cell: Ints

    def to_come(self, states: Ints, places: int) -> NDArray[np.uint8]:
        return np.unpackbits(self.left[states], axis=1, count=places, bitorder="little")


class Screen:
    def __init__(self, shift: Floats, labels: Labels) -> None:
        self.shift, self.labels = shift, labels
        by_byte = np.append(shift, np.zeros(-len(shift) % 8)).reshape(-1, 8)
        self._sums = np.einsum("bi,vi->bv", by_byte, _BITS_OF_BYTES)

    def bounds(self, layer: Layer, states: Ints, most: float) -> tuple[Floats, Ints]:
        """For each state: a bound on its routes, capped at `most`; and below that, the label behind it."""
        bounds, ends = np.empty(len(states)), np.empty_like(states)
        _bound(layer, states, self.labels, self._sums, most, bounds, ends)
        return bounds, ends


def fit(
    paths: Paths, layer: Layer, group: Ints, target: float, known: Sequence[Screen], room: Labels
) -> tuple[Screen | None, int]:
    """A screen that raises the group's bounds towards the target, from the best one known; and the work.

    There is none if memory or time ran out. `room` is overwritten.
    """
    best = max(known, key=lambda screen: screen.bounds(layer, group, target)[0].mean())
    shift, pace, work = best.shift, _FIRST_STEP, 10_000 * len(known)
    value, direction, _ = _assess(best, layer, group, target)
    for _ in range(ROUNDS):
        move = direction * paths.scale.mobility
        trial = Screen(shift + pace * (target - value) / max((move * direction).sum(), 1e-3) * move, room)
        labelled = paths.label_shifted(trial.shift, layer.step, room)
        work += abs(labelled) + WORK_PER_ROUND
        if labelled < 0:
            return None, work
        mean, subgradient, share_left = _assess(trial, layer, group, target)
        if share_left < _FEW_LEFT:
            break
        direction += _SHARE * (subgradient - direction)
        if mean > value:
            value, shift = mean, trial.shift
        else:
            pace *= 0.7
    return Screen(trial.shift, room.trimmed()), work


def compile_kernel() -> None:
    none = np.zeros(0, np.int64)
    layer = Layer(0, np.zeros((0, 1), np.uint8), np.zeros(0), none, none)
    Screen(np.zeros(1), room_for(1, (1, 1))).bounds(layer, none, 0.0)


def _assess(screen: Screen, layer: Layer, group: Ints, target: float) -> tuple[float, Floats, float]:
    """The group's mean bound, a subgradient, and the share of its states that are short of the target.

    The subgradient is the mean visits that the completions of those states lack.
    """
    bounds, ends = screen.bounds(layer, group, target)
    short, sites = bounds < target, np.zeros(len(screen.labels.least), np.int64)
    lacking = layer.to_come(group[short], len(screen.shift)).sum(axis=0, dtype=float)
    for end in ends[short].tolist():
        lacking -= np.bincount(sites[: trace(screen.labels, end, sites)], minlength=len(lacking))
    lacking[0] = 0  # the depot has no multiplier
    return float(bounds.mean()), lacking / max(1, short.sum()), float(short.mean())


@hot
def _bound(
    layer: Layer, states: Ints, labels: Labels, sums: Floats, most: float, bounds: Floats, ends: Ints
) -> None:
    """`sums[byte, bits]` is the shift of those sites."""
    for at in range(len(states)):
        state = states[at]
        cost, cell, bounds[at] = layer.cost[state], layer.cell[state], most
        for byte in range(len(sums)):
            cost += sums[byte, layer.left[state, byte]]
        for end in range(labels.starts[cell], labels.starts[cell + 1]):
            if cost + labels.cost[end] >= most:
                break
            if labels.memory[end] & layer.served[state] == 0:
                bounds[at], ends[at] = cost + labels.cost[end], end
                break
