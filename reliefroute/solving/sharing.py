"""Shares a run between the main proof and its helpers, such as the search and rival bounds.

On one thread the shares are of counted work and not of time, so a proof takes the same steps in each run.
"""

import threading
import time
from collections.abc import Sequence
from typing import Protocol

from heuristics.search import run_search, work_per_iteration
from reliefcore.run import Run

#: A proof that takes less than this is left alone, and no turn is shorter.
_HEAD_START, _LEAST_TURN = 0.5, 0.1
#: With spare cores, the helpers keep to their shares for this long after the proof has used a second one.
_COURTESY_SECONDS = 0.5


class Helper(Protocol):
    @property
    def share(self) -> float:
        """Its due of all work since the proof began; 0 once it has nothing left to do."""

    def take_turn(self, work: float) -> None:
        """Do about this much of `Run.work`."""


class Search:
    """The search as a helper, since a better plan is also a shorter proof."""

    #: Its share while it has been finding better plans, and once it has not.
    _FRUITFUL_SHARE, _SHARE = 0.25, 0.1
    #: Past this many sites a proof is rare, and the plan matters more than the bound.
    _LARGE, _LARGE_SHARE = 200, 0.5

    def __init__(self, run: Run) -> None:
        self._run, self._vain_turns = run, 0

    @property
    def share(self) -> float:
        if self._run.problem.sites > self._LARGE or not self._run.routes:
            return self._LARGE_SHARE
        return self._FRUITFUL_SHARE if self._vain_turns < 2 else self._SHARE

    def take_turn(self, work: float) -> None:
        run, before = self._run, self._run.value
        iterations = 1 + int(work / work_per_iteration(run.problem))
        run_search(run, iterations=iterations, threads=max(1, run.threads - 2))
        self._vain_turns = 0 if run.value < before else self._vain_turns + 1


class SharedWork:
    """The proof calls `pause` between its steps. With a core to spare, the helpers run beside it instead."""

    def __init__(self, run: Run, helpers: Sequence[Helper]) -> None:
        self._run, self._helpers, self._began = run, helpers, run.work
        self._spent = [0.0] * len(helpers)
        self._beside: threading.Thread | None = None
        self._failure: Exception | None = None

    def pause(self) -> None:
        run = self._run
        if self._failure is not None:
            raise self._failure
        if run.work - self._began < _HEAD_START or run.finished or self._beside is not None:
            return
        if run.threads > 1:
            self._beside = threading.Thread(target=self._help_to_the_end, daemon=True)
            self._beside.start()
        else:
            self._give_turn(self._so_far)

    def close(self) -> None:
        """Stop the run, and wait for the helpers to see it."""
        self._run.stop()
        if self._beside is not None:
            self._beside.join()
        if self._failure is not None:
            raise self._failure

    @property
    def _so_far(self) -> float:
        return self._run.work - self._began

    def _give_turn(self, due_of: float) -> bool:
        """Give a turn to the helper that is furthest short of its share of `due_of`, if any is short."""
        run, shares = self._run, [helper.share for helper in self._helpers]
        short = [
            number for number, share in enumerate(shares) if share and self._spent[number] < share * due_of
        ]
        if short:
            number, before = min(short, key=lambda number: self._spent[number] / shares[number]), run.work
            # Turns grow, as long ones do more; but the last should end before the time limit does.
            work = min(shares[number] * self._so_far / 2, run.time_limit / 8)
            self._helpers[number].take_turn(max(_LEAST_TURN, work))
            self._spent[number] += run.work - before if self._beside is None else max(_LEAST_TURN, work)
        return bool(short)

    def _help_to_the_end(self) -> None:
        run = self._run
        try:
            while not run.finished:
                crowded = run.threads == 2 and run.seconds < run.second_core_at + _COURTESY_SECONDS
                if not self._give_turn(self._so_far if crowded else float("inf")):
                    time.sleep(0.02)
        except Exception as error:  # the proof's thread raises it
            self._failure = error
