"""Levels: a coarse measure of the weight still to be served, which is what a leg's time is multiplied by.

Each site has a whole size of at least 1, about in proportion to its weight. A leg is charged the least weight
that any set of sites of the remaining size has, so no route is charged more than its value. If the weights
are equal, each size is 1 and the charge is exact.

*Steps* count the size served, forwards from the first level or backwards from the return. Each route ends at
forward step `total`. With several vehicles a route may start at any step.
"""

from typing import NamedTuple

import numpy as np

from reliefcore.arrays import Floats, Ints, RoutesLike
from reliefcore.problem import Problem
from reliefcore.run import SUM_SLACK


class Scale(NamedTuple):
    #: By place; the depot's is 0.
    sizes: Ints
    #: By the size still to be served: the least weight that waits, with the return's; infinite if none.
    waiting: Floats
    #: Likewise the most.
    heaviest: Floats

    @property
    def total(self) -> int:
        return len(self.waiting) - 1

    @property
    def mobility(self) -> Floats:
        """By place: how far its multiplier moves in an ascent. A heavy site's is large, and moves more."""
        return (self.sizes / self.sizes[1:].mean()) ** 0.75

    def steps_of(self, route: Ints) -> Ints:
        """The forward step of each stop."""
        served = self.sizes[route].cumsum()
        return served + self.total - self.sizes[route].sum()

    def undercharge(self, problem: Problem, plan: RoutesLike) -> float:
        """How much less than its value a plan is charged."""
        lost = 0.0
        for route in plan:
            remaining = self.sizes[list(route)][::-1].cumsum()[::-1]
            weights = problem.instance.weights[list(route)][::-1].cumsum()[::-1] + problem.count_return
            lost += problem.legs[[0, *route[:-1]], route] @ (weights - self.waiting[remaining])
        return float(lost)

    def spans_in(self, other: "Scale") -> tuple[Ints, Ints]:
        """For each forward step, the range of the other's steps at which the same weight could be waiting."""
        slack = SUM_SLACK * self.heaviest[-1]
        meet = (self.waiting[::-1, None] <= other.heaviest[::-1] + slack) & (
            self.heaviest[::-1, None] + slack >= other.waiting[::-1]
        )
        return meet.argmax(axis=1), other.total + 1 - meet[:, ::-1].argmax(axis=1)


def scale_of(problem: Problem, levels: int, plan: RoutesLike) -> Scale:
    """Of several roundings to about this many levels, the one that undercharges the plan least."""
    weights = problem.instance.weights[1:]
    if weights.min() == weights.max():
        return _scale(problem, np.ones(len(weights)))
    if not (weights % 1).any():
        whole = (weights / np.gcd.reduce(weights.astype(np.int64))).clip(1)
        if whole.sum() <= levels:
            return _scale(problem, whole)
    units = weights.sum() / levels * np.linspace(0.95, 1.2, 16)
    scales = [_scale(problem, np.floor(weights / unit + up).clip(1)) for unit in units for up in (0.6, 0.8)]
    return min(scales, key=lambda scale: scale.undercharge(problem, plan))


def _scale(problem: Problem, amounts: Floats) -> Scale:
    sizes = amounts.astype(np.int64)
    least = np.append(float(problem.count_return), np.full(sizes.sum(), np.inf))
    most = np.append(least[0], -least[1:])
    for size, weight in zip(sizes, problem.instance.weights[1:], strict=True):
        least[size:] = np.minimum(least[size:], least[:-size] + weight)
        most[size:] = np.maximum(most[size:], most[:-size] + weight)
    return Scale(np.append(0, sizes), least, most)
