"""One thread's search: round after round of annealing, each from the best plan that the thread has."""

import time
from abc import ABC, abstractmethod
from itertools import count

from heuristics.search.annealing import Round
from heuristics.search.budget import Budget, work_per_iteration
from heuristics.search.schedule import round_length
from reliefcore.arrays import Routes
from reliefcore.run import ROUND_OFF, Run

#: How many near sites each site knows.
NEAR_SITES = 64

#: Python looks at the clock and reports improvements about this often.
_WORK_PER_CALL = 0.01


class Searcher(ABC):
    """Threads share nothing but the run that they report to, so timing cannot change what one finds."""

    #: A shorter round would take less time than setting it up.
    _SHORTEST_ROUND = 1

    def __init__(self, run: Run, seed: list[int]) -> None:
        self._run = run
        self._first_turn = sum(seed[1:])
        self._iterations_per_call = 1 + int(_WORK_PER_CALL / work_per_iteration(run.problem))
        self._improved_at = 0
        with run.lock:
            #: The best plan of this thread. While `value` is infinite, it breaks a limit.
            self.routes, self.types, self.value = run.routes, run.route_types, run.value
        self.iterations = 0

    @classmethod
    @abstractmethod
    def team(cls, run: Run, seeds: list[list[int]], budget: Budget) -> list["Searcher"]:
        """A searcher for each seed. If the run has no plan, a first one is made and offered."""

    def search(self, budget: Budget) -> None:
        for number in count():
            if budget.spent(self.iterations, self._improved_at):
                return
            wanted = max(self._SHORTEST_ROUND, round_length(number, self._run.problem.sites))
            length = budget.fit(wanted, self.iterations)
            self._cool(self._begin_round(self._first_turn + max(0, number - 1), length), budget)

    def _cool(self, cooling: Round, budget: Budget) -> None:
        done, began = 0, time.monotonic()
        while done < cooling.length and not budget.out_of_time():
            end = min(cooling.length, done + self._iterations_per_call)
            self._anneal(cooling, (done, end))
            self.iterations += end - done
            done = max(end, int(cooling.length * budget.hurry(began)))
            if self._best_value() < self.value * (1 - ROUND_OFF):
                (self.routes, self.types), self.value = self._best_plan(), self._best_value()
                self._improved_at = self.iterations
                self._run.offer(self.routes, self.types)

    @abstractmethod
    def _begin_round(self, turn: int, length: int) -> Round:
        """Set the kernel's plans to this thread's, and choose the temperatures and the first prices."""

    @abstractmethod
    def _anneal(self, cooling: Round, span: tuple[int, int]) -> None:
        """Make one call to the kernel."""

    @abstractmethod
    def _best_value(self) -> float:
        """The value of this round's best feasible plan; infinite while it has none."""

    @abstractmethod
    def _best_plan(self) -> tuple[Routes, list[int]]:
        """That plan's routes and their vehicle types."""
