"""Shares a run's time between a proof and the search, since a better plan is also a shorter proof."""

import threading

from heuristics.search import run_search
from reliefcore.run import Run

#: A proof that takes less than this is left alone.
_HEAD_START_SECONDS = 0.5
#: The search's share of the time on one core, while the bound rises and once it has stalled.
_SHARE, _STALLED_SHARE = 0.15, 0.35
#: Past this many sites a proof is rare, and the plan matters more than the bound.
_LARGE, _LARGE_SHARE = 200, 0.5


class SharedTime:
    """The proof calls `pause` between its steps. With a core to spare, the search runs beside it instead."""

    def __init__(self, run: Run) -> None:
        self._run = run
        self._began = self._bound_rose = run.seconds
        self._bound = run.bound
        self._searched = 0.0
        self._beside: threading.Thread | None = None

    def pause(self) -> None:
        run = self._run
        now = run.seconds
        if run.bound > self._bound:
            self._bound, self._bound_rose = run.bound, now
        elapsed = now - self._began
        if elapsed < _HEAD_START_SECONDS or run.finished or self._beside is not None:
            return
        if run.threads > 1:
            self._beside = threading.Thread(
                target=self.search_to_the_end, args=[run.threads - 1], daemon=True
            )
            self._beside.start()
            return
        share = _STALLED_SHARE if now - self._bound_rose > min(10, run.time_limit / 3) else _SHARE
        share = _LARGE_SHARE if run.problem.sites > _LARGE else share
        if self._searched < share * elapsed:
            run_search(run, seconds=share * elapsed)
            self._searched += run.seconds - now

    def search_to_the_end(self, threads: int) -> None:
        """Ever longer searches, until the run is finished."""
        while not self._run.finished:
            run_search(self._run, seconds=max(0.2, self._run.seconds / 2), threads=threads)

    def close(self) -> None:
        """Stop the run, and wait for the search to see it."""
        self._run.stop()
        if self._beside is not None:
            self._beside.join()
