"""One thread's search: round after round of annealing, each from the best plan that the thread has."""

import math
import time
from itertools import count

import numpy as np
from numpy.typing import NDArray

from heuristics.plans import Data, plan_of, routes_of
from heuristics.search.annealing import COURSE, Plans, Round, anneal
from heuristics.search.budget import Budget, work_per_iteration
from heuristics.search.schedule import plan_round, round_length
from heuristics.search.state import new_work
from reliefcore.arrays import Routes
from reliefcore.run import ROUND_OFF, Run

#: Python looks at the clock and reports improvements about this often.
_WORK_PER_CALL = 0.01


class Searcher:
    """Threads share nothing but the run that they report to, so timing cannot change what one finds."""

    def __init__(self, run: Run, data: Data, nearest: NDArray[np.uint16], start: Routes, seed: list[int]):
        self._run, self._data = run, data
        self._work = new_work(data, run.problem.fleet, nearest, seed)
        self._courses = np.zeros(1, COURSE)
        self._first_turn = sum(seed[1:])
        self._iterations_per_call = 1 + int(_WORK_PER_CALL / work_per_iteration(run.problem))
        self._improved_at = 0
        #: The best plan of this thread. While `value` is infinite, it breaks the capacity.
        self.routes, self.value = start, run.value
        self.iterations = 0

    def search(self, budget: Budget) -> None:
        problem = self._run.problem
        for number in count():
            if budget.spent(self.iterations, self._improved_at):
                return
            length = budget.fit(round_length(number, problem.sites), self.iterations)
            plans = Plans(*(plan_of(self._data, problem.fleet, self.routes) for _ in Plans._fields))
            turn = self._first_turn + max(0, number - 1)
            self._cool(plans, plan_round(self._data, plans.trial, self._work.nearest, turn, length), budget)

    def _cool(self, plans: Plans, cooling: Round, budget: Budget) -> None:
        course = self._courses[0]
        course.best = math.inf
        course.loads_fit = course.stops_fit = 0
        course.per_stop = cooling.first_fine
        course.per_load = cooling.first_fine / (self._data.demands[1:].mean() or 1)
        done, began = 0, time.monotonic()
        while done < cooling.length and not budget.out_of_time():
            done = self._advance(plans, cooling, done)
            done = max(done, int(cooling.length * budget.hurry(began)))
            if course.best < self.value * (1 - ROUND_OFF):
                self.routes, self.value = routes_of(plans.best), float(course.best)
                self._improved_at = self.iterations
                self._run.offer(self.routes)

    def _advance(self, plans: Plans, cooling: Round, done: int) -> int:
        """Make one call to the kernel, and return where it ended."""
        end = min(cooling.length, done + self._iterations_per_call)
        anneal(self._data, plans, self._work, cooling, self._courses, (done, end))
        self.iterations += end - done
        return end
