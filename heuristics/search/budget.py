"""When the search stops."""

import math
import time

from heuristics.scope import is_plain
from reliefcore.problem import Problem
from reliefcore.run import Run


def work_per_iteration(problem: Problem) -> float:
    """In the units of `Run.work`. It was fitted to problems of 15 to 1,000 sites."""
    plain = 1e-6 * (2 + problem.sites * (0.04 + 0.18 / math.sqrt(problem.fleet)))
    return plain if is_plain(problem) else 1.4 * plain


class Budget:
    """The limits of one call. Iterations are counted for each thread."""

    def __init__(self, run: Run, seconds: float | None, iterations: int | None) -> None:
        self._run = run
        self._seconds, self._iterations = seconds, iterations
        self._began = time.monotonic()
        self._deadline = self._began + min(run.seconds_left, math.inf if seconds is None else seconds)
        # An iteration limit promises the same plan each run. So under that limit alone the clock has no
        # say in the cooling, and under both limits none until a round has used half of the time left.
        self._minds_clock = iterations is None or seconds is not None
        #: Set when a thread fails or is interrupted, to stop the others.
        self.cancelled = False

    def start_pace(self) -> None:
        """Count iterations per second from now, so that setting up does not make them look slow."""
        self._began = time.monotonic()

    def out_of_time(self) -> bool:
        return self.cancelled or self._run.finished or time.monotonic() >= self._deadline

    def spent(self, done: int, improved_at: int) -> bool:
        """Whether to start no further round. With no limit of its own, the search ends once it stagnates."""
        if self.out_of_time():
            return True
        if self._iterations is not None:
            return done >= self._iterations
        patience = 5_000 + 10 * self._run.problem.sites**3
        return self._seconds is None and done > 3 * improved_at + patience

    def fit(self, length: int, done: int) -> int:
        """A round's length, changed so that the last round ends with the budget and is no stub."""
        left = math.inf if self._iterations is None else self._iterations - done
        if done and self._iterations is None:
            now = time.monotonic()
            left = done * (self._deadline - now) / max(now - self._began, 1e-9)
        return max(1, int(left)) if left < 2 * length else length

    def hurry(self, began: float) -> float:
        """How far a round that began then must have cooled by now, from 0 to 1, to end at the deadline."""
        if not self._minds_clock:
            return 0.0
        share = (time.monotonic() - began) / max(self._deadline - began, 1e-9)
        return share if self._iterations is None else 2 * share - 1
