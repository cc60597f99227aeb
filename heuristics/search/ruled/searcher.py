"""One thread's search under the rules: its first plan, and the prices with which each round begins."""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from heuristics.plans import record, sample_problem
from heuristics.search.annealing import Round
from heuristics.search.budget import Budget, work_per_iteration
from heuristics.search.rounds import NEAR_SITES, Searcher
from heuristics.search.ruled.annealing import Fleets, anneal
from heuristics.search.ruled.insertion import recreate
from heuristics.search.ruled.limits import COST, GAPS, LIMIT, LOAD, STOPS, WARP, judge
from heuristics.search.ruled.rules import Rules, near_sites, place_order, rules_of
from heuristics.search.ruled.trips import Fines, Fleet, drive, new_fleet
from heuristics.search.schedule import Scale, plan_round, short_leg
from heuristics.search.state import new_work
from reliefcore.arrays import Routes
from reliefcore.run import Run

#: What changes during a round: its best value, and the cost and the broken limits of the kept plan.
#: `per_travel` does not change. It gives minmax a direction where waiting hides what a detour takes.
_COURSE = record("broken", "best cost per_travel")

_SITES_PER_CALL = 200

#: The first plan breaks a limit only where it must: a unit of excess costs this much of the objective.
_FIRST_FINE = 1e6

#: The price of a cost limit makes every change dearer, so rounds start hotter: for minsum, and for minmax.
_HEAT_WITHIN_COST = (3.0, 12.0)

#: Even with no time left, this much work may go into making the first plan feasible.
_GRACE = 0.1


class RuledSearcher(Searcher):
    _SHORTEST_ROUND = 200

    def __init__(self, run: Run, rules: Rules, nearest: NDArray[np.uint16], seed: list[int]) -> None:
        super().__init__(run, seed)
        self._rules, self._order = rules, place_order(run.problem)
        self._work = new_work(rules.data, run.problem.fleet, nearest, seed)
        self._courses, self._limits = np.zeros(1, _COURSE), np.zeros(COST + 1, LIMIT)
        self._short_leg = short_leg(rules.data.legs, nearest, rules.no_road) or 1.0
        self._fleets: Fleets | None = None

    @classmethod
    def team(cls, run: Run, seeds: list[list[int]], budget: Budget) -> list[Searcher]:
        rules = rules_of(run.problem)
        nearest = near_sites(rules, run.problem.sites, NEAR_SITES)
        team = [cls(run, rules, nearest, seed) for seed in seeds]
        if not run.routes:
            team[0]._make_first_plan()
            for other in team[1:]:
                other.routes, other.types, other.value = team[0].routes, team[0].types, team[0].value
        return [*team]

    def _make_first_plan(self) -> None:
        problem, rules, work = self._run.problem, self._rules, self._work
        fleet = self._fleet_of([], [])
        fine = _FIRST_FINE * max(1.0, float(rules.data.weights.sum()))
        per_load = fine * self._short_leg / (rules.data.demands.mean() or 1)
        per_stop, is_limited = fine * self._short_leg, rules.cost_limit < math.inf
        per_cost = fine / 1e3 if is_limited else float(rules.is_cost)
        fines = Fines(per_load, per_stop, fine, per_stop, per_cost, 0.0, float(rules.data.is_minmax), 0.0)
        for first in range(1, problem.sites + 1, _SITES_PER_CALL):
            sites = np.arange(first, min(first + _SITES_PER_CALL, problem.sites + 1))
            work.pending[0], work.pending[1 : len(sites) + 1] = len(sites), sites
            recreate(rules, fleet, work, fines, True)
        work.touched[:] = False
        self.routes, self.types = self._plan_of(fleet)
        value, _, broken = judge(rules, fleet)
        if broken:
            length = min(20 * problem.sites, 1 + int(_GRACE / work_per_iteration(problem)))
            self._anneal(self._begin_round(0, length), (0, length))
            self._run.spend(length * work_per_iteration(problem))
            if (value := self._best_value()) < math.inf:
                self.routes, self.types = self._best_plan()
        self.value = value
        self._run.offer(self.routes, self.types)

    def _begin_round(self, turn: int, length: int) -> Round:
        rules, course = self._rules, self._courses[0]
        if self.value == math.inf and self._fleets is not None:  # go on from where the last round ended
            self.routes, self.types = self._plan_of(self._fleets.kept)
        self._fleets = Fleets(*(self._fleet_of(self.routes, self.types) for _ in Fleets._fields))
        _, course.cost, course.broken = judge(rules, self._fleets.trial)
        course.best = math.inf
        scale = self._scale(self._fleets.trial)
        cooling = plan_round(scale, turn, length)
        if self.value == math.inf:  # with no plan to lose, even a short round starts at full heat
            cooling = cooling._replace(hot=cooling.first_fine / 3, cold=cooling.first_fine / 30)
        elif rules.cost_limit < math.inf:
            cooling = cooling._replace(hot=cooling.hot * _HEAT_WITHIN_COST[rules.data.is_minmax])
        has_waiting = rules.data.is_minmax and rules.places["earliest"].any()
        course.per_travel = (0.5 if scale.is_balanced else 0.01) * has_waiting
        is_set = self._set_prices(cooling, self._fleets.trial, course.cost)
        # Each limit is kept for a larger share of the time, so that all are kept together often enough.
        return cooling._replace(wanted_fit=cooling.wanted_fit ** (1 / max(1, is_set.sum())))

    def _set_prices(self, cooling: Round, fleet: Fleet, cost: float) -> NDArray[Any]:
        """Give each limit its first price, and return which of them the problem sets."""
        problem, rules, fine = self._run.problem, self._rules, cooling.first_fine
        per_time = fine * problem.sites / (fleet.trips["travel"].sum() or problem.sites)
        deadlines = np.concatenate([rules.places["latest"][1 : problem.sites + 1], rules.kinds["end"]])
        first = {
            LOAD: (problem.capacitated, fine * problem.sites / (rules.data.demands.sum() or 1)),
            STOPS: (rules.kinds["stop_limit"].min() < problem.sites, fine),
            WARP: (np.isfinite(deadlines).any(), per_time),
            GAPS: (rules.no_road < math.inf, fine),
            COST: (rules.cost_limit < math.inf, fine * problem.sites / (cost or 1)),
        }
        for index, (is_set, price) in first.items():
            self._limits[index] = (0, is_set * price, is_set * price)
        return self._limits["price"] > 0

    def _scale(self, fleet: Fleet) -> Scale:
        problem, rules = self._run.problem, self._rules
        used = fleet.trips[fleet.trips["size"] > 0]
        kinds, weights = rules.kinds[used["kind"]], rules.data.weights
        if rules.is_cost:
            total = (kinds["fixed_cost"] + kinds["unit_cost"] * used["travel"]).sum()
            per_leg = self._short_leg * kinds["unit_cost"].mean()
        else:
            waiting = weights[1:].sum() / len(used) / 2 + weights[0]
            # What no plan can change, such as a late start of the day, says nothing of how hard to shake.
            sites = slice(1, problem.sites + 1)
            soonest = np.maximum(rules.places["earliest"][sites], kinds["start"].min())
            total = used["value"].sum() - weights[sites] @ soonest - weights[0] * kinds["start"].sum()
            total = max(total, waiting * used["travel"].sum() / 4)
            per_leg = self._short_leg * waiting
        per_site = float(total) / problem.sites or 1.0
        is_balanced = rules.data.is_minmax and problem.fleet > 1
        return Scale(problem.sites, len(used), per_site, float(per_leg), is_balanced)

    def _anneal(self, cooling: Round, span: tuple[int, int]) -> None:
        assert self._fleets is not None
        anneal(self._rules, self._fleets, self._work, cooling, self._courses, self._limits, span)

    def _best_value(self) -> float:
        return float(self._courses[0].best)

    def _best_plan(self) -> tuple[Routes, list[int]]:
        assert self._fleets is not None
        return self._plan_of(self._fleets.best)

    def _fleet_of(self, routes: Routes, types: list[int]) -> Fleet:
        problem, numbers = self._run.problem, np.argsort(self._order)
        fleet = new_fleet(problem.sites, problem.fleet)
        for index, (route, kind) in enumerate(zip(routes, types, strict=True)):
            fleet.plan.stops[index, 1 : len(route) + 1] = numbers[route]
            fleet.plan.routes["size"][index], fleet.trips["kind"][index] = len(route), kind
            drive(self._rules, fleet, index)
        return fleet

    def _plan_of(self, fleet: Fleet) -> tuple[Routes, list[int]]:
        sizes = fleet.trips["size"]
        routes = [
            self._order[fleet.plan.stops[at, 1 : sizes[at] + 1]].tolist() for at in np.flatnonzero(sizes)
        ]
        return routes, fleet.trips["kind"][sizes > 0].tolist()


def compile_kernels() -> None:
    run = Run(sample_problem())
    budget = Budget(run, None, 1)
    RuledSearcher.team(run, [[0]], budget)[0].search(budget)
