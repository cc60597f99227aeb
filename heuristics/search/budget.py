"""When the search stops."""

import math
import time

from reliefcore.run import Run


class Budget:
    """The limits of one call. Iterations are counted for each thread."""

    def __init__(self, run: Run, seconds: float | None, iterations: int | None) -> None:
        self._run = run
        self._seconds, self._iterations = seconds, iterations
        self._deadline = time.monotonic() + min(run.seconds_left, math.inf if seconds is None else seconds)
        #: Set when a thread fails or is interrupted, to stop the others.
        self.cancelled = False

    def out_of_time(self) -> bool:
        return self.cancelled or self._run.finished or time.monotonic() >= self._deadline

    def spent(self, done: int, improved_at: int) -> bool:
        """Whether to start no further round. With no limit of its own, the search ends once it stagnates."""
        if self.out_of_time():
            return True
        if self._iterations is not None:
            return done >= self._iterations
        return self._seconds is None and done > 3 * improved_at + 20 * self._run.problem.sites**3

    def fit(self, length: int, done: int) -> int:
        """A round's length, changed so that the last round ends at the iteration limit and is no stub."""
        if self._iterations is not None and self._iterations - done < 2 * length:
            return self._iterations - done
        return length

    def hurry(self, began: float) -> float:
        """How far a round that began then must have cooled by now, from 0 to 1, to be cold at the deadline.

        An iteration limit promises the same plan each run. So the clock has no say under that limit alone,
        and with both limits none until half of the time is gone.
        """
        share = (time.monotonic() - began) / max(self._deadline - began, 1e-9)
        if self._iterations is None:
            return share
        return 0.0 if self._seconds is None else 2 * share - 1
