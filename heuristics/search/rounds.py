"""One thread's search: rounds of annealing, each with its own length and temperatures."""

import math
import time
from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from heuristics.plans import Data, plan_of, routes_of
from heuristics.search.annealing import COURSE, Plans, Round, anneal
from heuristics.search.budget import Budget
from heuristics.search.state import new_work
from reliefcore.arrays import Routes
from reliefcore.run import Run

T = dict(hot=1.0, cold=0.03, kick=0.1, late=4.0, wanted=0.4, first=5.0, grow=1.5, per=300.0)

#: Python looks at the clock and reports improvements about this often.
_SECONDS_PER_CALL = 0.02


class Searcher:
    def __init__(self, run: Run, data: Data, nearest: NDArray[np.uint16], start: Routes, seed: list[int]):
        self.run, self.data = run, data
        self.work = new_work(data, run.problem.fleet, nearest, seed)
        self.draw = np.random.default_rng(seed)
        #: The best plan of this thread. Until `value` is finite it breaks a limit.
        self.routes, self.value = start, run.value
        self.iterations = 0
        #: The count of iterations when `value` last fell.
        self.improved_at = 0
        self._span = 8

    def search(self, budget: Budget) -> None:
        for number, length in enumerate(self._lengths()):
            if budget.spent(self.iterations, self.improved_at):
                return
            self._run_round(number, budget.fit(length, self.iterations), budget)

    def _lengths(self) -> Iterator[int]:
        """Short rounds find a good plan soon, and long ones find the plans that short ones miss."""
        length = T["first"] * self.run.problem.sites**2 + 100
        while True:
            yield int(length)
            length *= T["grow"]

    def _run_round(self, number: int, length: int, budget: Budget) -> None:
        plans = Plans(*(plan_of(self.data, self.run.problem.fleet, self.routes) for _ in range(3)))
        cooling = self._cooling(plans, number, length)
        courses = np.zeros(1, COURSE)
        course = courses[0]
        course.best = math.inf
        if number == 0:
            course.best = self.value
        course.per_stop = 3 * cooling.hot
        course.per_load = course.per_stop / (self.data.demands[1:].mean() or 1)
        done, began = 0, time.monotonic()
        while done < length and not budget.out_of_time():
            end, called = min(length, done + self._span), time.monotonic()
            anneal(self.data, plans, self.work, cooling, courses, (done, end))
            if time.monotonic() - called < _SECONDS_PER_CALL / 2:
                self._span = max(self._span, 2 * (end - done))
            elif time.monotonic() - called > 2 * _SECONDS_PER_CALL:
                self._span = max(1, self._span // 2)
            self.iterations += end - done
            done = max(end, int(length * budget.hurry(began)))
            if course.best < self.value * (1 - 1e-12):
                self.routes, self.value = routes_of(plans.best), float(course.best)
                self.improved_at = self.iterations
                self.run.offer(self.routes)

    def _cooling(self, plans: Plans, number: int, length: int) -> Round:
        problem, data = self.run.problem, self.data
        routes = plans.trial.routes
        per_site = float(routes["value"].sum()) / problem.sites or 1.0
        hot = T["hot"] * per_site * min(1, length / problem.sites / T["per"])
        return Round(
            length=length,
            hot=hot,
            cold=min(hot, T["cold"] * per_site),
            kick_chance=T["kick"],
            per_lateness=T["late"] if data.is_minmax and problem.fleet > 1 else 0.0,
            margin=0.5 * problem.integral,
            wanted=T["wanted"],
        )
