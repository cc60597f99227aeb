"""One thread's search of a problem with one depot, like vehicles and no clock to keep."""

import math

import numpy as np
from numpy.typing import NDArray

from heuristics.neighbours import nearest_sites
from heuristics.packing import complete
from heuristics.plans import Data, data_of, plan_of, routes_of
from heuristics.search.annealing import COURSE, Plans, Round, anneal
from heuristics.search.budget import Budget
from heuristics.search.rounds import NEAR_SITES, Searcher
from heuristics.search.schedule import Scale, plan_round, short_leg
from heuristics.search.state import new_work
from reliefcore.arrays import Routes
from reliefcore.run import Run


class PlainSearcher(Searcher):
    _plans: Plans

    def __init__(self, run: Run, data: Data, nearest: NDArray[np.uint16], start: Routes, seed: list[int]):
        super().__init__(run, seed)
        self._data, self._work = data, new_work(data, run.problem.fleet, nearest, seed)
        self._courses = np.zeros(1, COURSE)
        if not self.routes:
            self.routes, self.types = start, [0] * len(start)

    @classmethod
    def team(cls, run: Run, seeds: list[list[int]], budget: Budget) -> list[Searcher]:
        data, start = data_of(run.problem), run.routes
        if not start:
            plan = plan_of(data, run.problem.fleet)
            complete(data, plan, budget.out_of_time)
            start = routes_of(plan)
            run.offer(start)
        if budget.out_of_time():
            return []
        nearest = nearest_sites(data, NEAR_SITES)
        return [cls(run, data, nearest, start, seed) for seed in seeds]

    def _begin_round(self, turn: int, length: int) -> Round:
        data, course, problem = self._data, self._courses[0], self._run.problem
        self._plans = Plans(*(plan_of(data, problem.fleet, self.routes) for _ in Plans._fields))
        cooling = plan_round(self._scale(), turn, length)
        course.best = math.inf
        course.loads_fit = course.stops_fit = 0
        course.per_stop = cooling.first_fine
        course.per_load = cooling.first_fine / (data.demands[1:].mean() or 1)
        return cooling

    def _scale(self) -> Scale:
        data, routes, sites = self._data, self._plans.trial.routes, self._run.problem.sites
        used = routes[routes["size"] > 0]
        per_site = float(used["value"].sum()) / sites or 1.0
        waiting = float(used["weight"].mean() + data.weights[0]) / 2
        per_leg = short_leg(data.legs, self._work.nearest) * waiting
        return Scale(sites, len(used), per_site, per_leg, data.is_minmax and len(routes) > 1)

    def _anneal(self, cooling: Round, span: tuple[int, int]) -> None:
        anneal(self._data, self._plans, self._work, cooling, self._courses, span)

    def _best_value(self) -> float:
        return float(self._courses[0].best)

    def _best_plan(self) -> tuple[Routes, list[int]]:
        routes = routes_of(self._plans.best)
        return routes, [0] * len(routes)
