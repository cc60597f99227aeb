"""Among the plans that tie on their own objective, one that no plan beats on the other two measures."""

import math
from dataclasses import replace

from mipmodels.front import Box, Front, Point
from reliefcore import measures
from reliefcore.problem import Problem
from reliefcore.run import Run
from reliefroute.tradeoffs.steps import Steps, due_by

#: The price of cost, as a multiple of the plan's own ratio of minsum to cost: where cost is at its least, and
#: where minsum is. Either way the measure that cannot fall makes most of the bound.
_PRICES = {"cost": 50.0, "minsum": 0.02, "minmax": 50.0}


class TieBreaker:
    """The routes are optimal for the clock's problem. Ties go to cost, minsum and minmax in turn."""

    def __init__(self, clock: Run, routes: list[list[int]], types: list[int]) -> None:
        self._clock, self.routes, self.types = clock, routes, types

    def break_ties(self) -> bool:
        """Return whether it is proven that no plan is as good on all three measures, and better on one."""
        problem = self._clock.problem
        Steps(self._clock, Front(replace(problem, objective="minsum"))).compile()
        if problem.objective == "minmax":
            return self._cheapest_as_fair() and self._least_within(due_by(problem, self._measure("minmax")))
        proven = self._least_within(problem)
        while proven:
            last = self._measure("minmax")
            sooner = Front(replace(problem, objective="minmax")).better_than(math.inf, last).value
            if sooner < problem.instance.earliest[problem.instance.site_numbers].max():
                break
            proven = self._least_within(due_by(problem, sooner))
            if self._measure("minmax") == last:
                break
        return proven

    def _measure(self, name: str) -> float:
        return measures.value(self._clock.problem, self.routes, name, self.types)

    def _front(self, problem: Problem) -> tuple[Front, Steps]:
        front = Front(problem)
        front.offer(self.routes, self.types)
        return front, Steps(self._clock, front)

    def _take(self, points: list[Point]) -> None:
        for point in points[:1]:
            self.routes, self.types = point.routes, point.types

    def _cheapest_as_fair(self) -> bool:
        (front, steps), last = self._front(self._clock.problem), self._measure("minmax")
        steps.prove_box(Box(math.inf, last), math.inf)
        self._take([point for point in front.points if point.value <= last])
        return front.is_empty(Box(front.better_than(self._measure("cost"), last).cost, last))

    def _least_within(self, problem: Problem) -> bool:
        """Among the problem's plans that are as good in cost and in minsum, take one that is undominated."""
        front, steps = self._front(replace(problem, objective="minsum"))
        box = front.as_good_as(self._measure("cost"), self._measure("minsum"))
        price = _PRICES[self._clock.problem.objective] * (box.value or 1) / (box.cost or 1)
        steps.prove_stretch(box, price, math.inf)
        self._take([point for point in front.points if point.cost <= box.cost and point.value <= box.value])
        return all(front.is_empty(each.within(box)) for each in front.boxes())
