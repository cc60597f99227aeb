"""The volume algorithm (Barahona and Anbil 2000): step along an average of the latest subgradients."""

from collections.abc import Callable

import numpy as np

from mipmodels.latency.multipliers import Hierarchy, violations
from mipmodels.latency.scale import Scale
from reliefcore.arrays import Floats, Ints

#: The step is a share of the one that would reach the target. It shrinks after so many misses in a row.
_FIRST_STEP, _LEAST_FIRST_STEP, _MISSES = 0.1, 0.02, 10
#: How much one subgradient weighs in the average.
_LEAST_SHARE, _MOST_SHARE = 0.025, 0.1


class Ascent:
    def __init__(self, hierarchy: Hierarchy, scale: Scale, step: float = _FIRST_STEP) -> None:
        self._hierarchy, self._scale, self.step = hierarchy, scale, step
        # A long stay in a cluster breaks many of its window rows at once, so each of those moves less.
        by_site, counts = scale.mobility, hierarchy.members.sum(axis=1)
        by_cluster = 1.5 * (hierarchy.members @ by_site) / hierarchy.size / np.sqrt(counts)
        self._mobility = np.repeat(by_cluster[:, None], scale.total + 1, axis=1)
        self._mobility[0] = np.pad(by_site, (0, scale.total + 1 - len(by_site)))
        #: The paths of the latest climb.
        self.routes: list[Ints] = []

    def climb(
        self, evaluate: Callable[[Floats], tuple[float, Ints, int]], duals: Floats, target: float, rounds: int
    ) -> Floats:
        """The best multipliers found. `evaluate` gives a value, its path, and how many vehicles take that."""
        best, route, copies = evaluate(duals)
        direction, misses, self.routes = self._subgradient(route, copies), 0, [route]
        self.step = max(self.step, _LEAST_FIRST_STEP)
        for _ in range(rounds):
            move = direction * self._mobility
            move[1:] *= (duals[1:] > 0) | (move[1:] > 0)
            if best > target or not move.any():
                break
            trial = duals + self.step * (1.001 * target - best) / max((move * direction).sum(), 0.01) * move
            trial[1:] = trial[1:].clip(0)
            value, route, copies = evaluate(trial)
            self.routes.append(route)
            change = self._subgradient(route, copies) - direction
            along = (move * change).sum()
            if value > best:
                best, duals, misses = value, trial, 0
                self.step = min(2.0, self.step * (1.1 if along + (move * direction).sum() >= 0 else 1))
            elif (misses := misses + 1) == _MISSES:
                self.step, misses = 0.66 * self.step, 0
            shortest = -along / max((change**2 * self._mobility)[move != 0].sum(), 1e-12)
            direction = direction + min(_MOST_SHARE, max(_LEAST_SHARE, shortest)) * change
        return duals

    def _subgradient(self, route: Ints, copies: int) -> Floats:
        excess = np.zeros_like(self._mobility)
        violations(self._hierarchy, route, self._scale.steps_of(route), copies, excess)
        return excess
