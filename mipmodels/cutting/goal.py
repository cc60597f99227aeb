"""What the search has to prove, and until when it may try."""

import math

import numpy as np

from reliefcore.run import Run

#: On fractional data a node is closed within this share of the best plan, well inside the run's tolerance.
_CLOSE = 1e-9

#: Whole legs may be sums of fractional times and services, which are whole only up to round-off.
_NOISE = 1e-6


class Goal:
    def __init__(self, run: Run) -> None:
        self.run = run
        problem = run.problem
        #: Above the value of every plan, since none has more than two legs a site.
        self.ceiling = 2 * (problem.sites + 1) * float(problem.legs.max()) or 1.0
        #: Every plan's value is a multiple of this; 0 on fractional data.
        self._step = 0
        if problem.integral:
            self._step = int(np.gcd.reduce(problem.legs.astype(np.int64), axis=None)) or 1
        self._pause_at = math.inf
        self.reported = -math.inf

    @property
    def cutoff(self) -> float:
        """A bound from here on rules out any better plan. It never rises."""
        value = self.run.value
        if value == math.inf:
            return self.ceiling
        if not self._step:
            return value * (1 - _CLOSE)
        next_best = value - self._step
        return max(next_best + 2 * _NOISE, math.nextafter(next_best, math.inf))

    def report(self, bound: float) -> None:
        """Pass on a bound for the plans that have not been ruled out by the cutoff."""
        with self.run.lock:
            if bound >= self.cutoff:
                bound = self.cutoff if self.run.routes and not self._step else self.run.value
            elif self._step:
                bound = -(-math.ceil(bound - _NOISE) // self._step) * self._step
            self.run.raise_bound(bound)
            self.reported = max(self.reported, bound)

    def pause_after(self, work: float) -> None:
        self._pause_at = self.run.work + work

    @property
    def paused(self) -> bool:
        return self.run.finished or self.run.work >= self._pause_at

    def count(self, what: str) -> None:
        self.run.statistics[what] = self.run.statistics.get(what, 0) + 1
