"""Which screens one run of the dynamic program makes and keeps."""

import numpy as np

from mipmodels.cores import side_by_side
from mipmodels.latency.labelling import room_for
from mipmodels.latency.paths import Paths
from mipmodels.latency.screens import ROUNDS, WORK_PER_ROUND, Layer, Screen, fit
from reliefcore.arrays import Ints

#: A group is the states of a sample that are most like its first.
_SAMPLE, _GROUP = 400, 40
#: A screen is fitted to lift its group past the bar by this share of the reach.
_BEYOND = 0.08
#: A screen is kept while it removes this share of the states that it sees.
_USEFUL = 0.01
_WORK_PER_BOUND, _WORK_PER_SIFT = 10, 5000


class Screening:
    """It follows `Paths.prune`, and overwrites the forward labels.

    The bar is `reach` above the shortest path. `margin` exceeds the round-off in an unshifted route's cost.
    """

    def __init__(self, paths: Paths, bar: float, reach: float, margin: float) -> None:
        self._paths, self._bar, self._target = paths, bar + margin, bar + _BEYOND * reach
        self._unshifted = Screen(np.zeros(len(paths.scale.sizes)), paths.labels[1])
        #: Each screen, with the share of the states that it has removed lately.
        self._uses: dict[Screen, float] = {}
        self._random = np.random.default_rng(paths.run.seed)
        self._rooms = [paths.labels[0]]
        if paths.pool:
            self._rooms.append(room_for(paths.options.labels, paths.labels[0].least.shape))
        self._price = ROUNDS * (int(paths.work.sum()) + WORK_PER_ROUND)
        self._sifting = self._fitting = self.made = 0

    @property
    def work(self) -> int:
        return self._sifting + self._fitting

    def survivors(self, layer: Layer, program_work: int) -> Ints:
        """The states that no screen rules out. New screens get a share of all other work so far."""
        states = np.arange(len(layer.cost))
        for screen in sorted(self._uses, key=self._uses.__getitem__, reverse=True):
            states, share = self._sift(screen, layer, states)
            self._uses[screen] += 0.4 * (share - self._uses[screen])
        self._uses = {screen: use for screen, use in self._uses.items() if use > _USEFUL}
        due = self._paths.options.screening * (program_work + self._sifting)
        while len(states) and self._fitting + self._price <= due:
            for screen in self._new_screens(layer, states):
                states, share = self._sift(screen, layer, states)
                self._uses[screen], self.made = max(3 * _USEFUL, 2 * share), self.made + 1
            while sum(len(screen.labels.cost) for screen in self._uses) > self._paths.options.labels:
                del self._uses[min(self._uses, key=self._uses.__getitem__)]
        return states

    def _sift(self, screen: Screen, layer: Layer, states: Ints) -> tuple[Ints, float]:
        """The states that pass, and the share that does not."""
        round_off = 16 * (self._paths.scale.total + 1) * np.finfo(float).eps * abs(screen.shift).sum()
        bar = float(self._bar + round_off)
        passed = states[screen.bounds(layer, states, bar)[0] < bar]
        self._sifting += _WORK_PER_BOUND * len(states) + _WORK_PER_SIFT
        return passed, 1 - len(passed) / len(states) if len(states) else 0.0

    def _new_screens(self, layer: Layer, states: Ints) -> list[Screen]:
        """One for each thread."""
        paths, known = self._paths, [self._unshifted, *self._uses]
        groups = [self._group(layer, states) for _ in self._rooms]

        def fitted(thread: int) -> tuple[Screen | None, int]:
            return fit(paths, layer, groups[thread], self._target, known, self._rooms[thread])

        results = side_by_side(paths.run, paths.pool, fitted, 0, 1) if paths.pool else [fitted(0)]
        self._price = max(work for _, work in results)
        self._fitting += self._price
        return [screen for screen, _ in results if screen]

    def _group(self, layer: Layer, states: Ints) -> Ints:
        mobility, sample = self._paths.scale.mobility, self._random.choice(states, _SAMPLE)
        to_come = layer.to_come(sample, len(mobility))
        return sample[np.argsort(((to_come != to_come[0]) * mobility).sum(axis=1), kind="stable")[:_GROUP]]
