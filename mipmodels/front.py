"""What is known of the trade-off between cost and another objective: plans, and where there are none."""

import copy
import math
import threading
from dataclasses import replace
from typing import NamedTuple

from mipmodels.goal import grain_of
from reliefcore import measures
from reliefcore.arrays import Routes, RoutesLike
from reliefcore.problem import Problem

#: On fractional data, two costs or values within this share of each other are the same.
_SAME = 1e-9


class Point(NamedTuple):
    cost: float
    value: float
    routes: Routes
    types: list[int]


class Box(NamedTuple):
    """The plans that cost at most this and are worth at most this."""

    cost: float
    value: float

    def within(self, other: "Box") -> "Box":
        return Box(min(self.cost, other.cost), min(self.value, other.value))


class Front:
    """The plans that no known plan dominates, cheapest first. Safe to share between threads.

    Any plan that none of them dominates lies in one of `boxes`, so the front is whole once those are empty.
    """

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.points: list[Point] = []
        self._grains = Box(grain_of(replace(problem, objective="cost")), grain_of(problem))
        self._empty: list[Box] = []
        self._lock = threading.Lock()

    def offer(self, routes: RoutesLike, types: measures.Types = None) -> bool:
        """Keep the routes if they are a plan that no point dominates or equals. None may be empty."""
        problem, plan = self.problem, [[int(site) for site in route] for route in routes]
        if (types := measures.feasible_types(problem, plan, types)) is None:
            return False
        cost, value = (measures.value(problem, plan, measure, types) for measure in ("cost", None))
        new = Point(cost, value, plan, types)
        with self._lock:
            if any(self._covers(old, new) for old in self.points):
                return False
            self.points = sorted([new, *(old for old in self.points if not self._covers(new, old))])
        return True

    def snapshot(self) -> "Front":
        """A copy that a solver which is still winding down cannot change."""
        with self._lock:
            return copy.copy(self)

    def _covers(self, one: Point, other: Point) -> bool:
        limits = self.as_good_as(other.cost, other.value)
        return one.cost <= limits.cost and one.value <= limits.value

    def better_than(self, cost: float, value: float) -> Box:
        """The plans that cost less than this and are worth less than this."""
        return Box(*map(_below, (cost, value), self._grains))

    def as_good_as(self, cost: float, value: float) -> Box:
        """The plans that cost no more than this and are worth no more than this, round-off aside."""
        return Box(
            *(
                amount * (1 + _SAME / 2 * (not grain))
                for amount, grain in zip((cost, value), self._grains, strict=True)
            )
        )

    def boxes(self) -> list[Box]:
        """One before each point and one after the last: cheaper than the next, better than the previous."""
        points = self.points
        costs, values = [*(p.cost for p in points), math.inf], [math.inf, *(p.value for p in points)]
        return list(map(self.better_than, costs, values))

    def open_within(self, box: Box) -> list[Box]:
        """The parts of `boxes` within this one that may still hold a plan."""
        return [part for each in self.boxes() if not self.is_empty(part := each.within(box))]

    def take_search(self, boxes: list[Box], plans: list[Routes]) -> bool:
        """Record a search that finds a plan in each box that has one. Return whether the front has grown."""
        for box in () if plans else boxes:
            self.rule_out(box)
        return sum(map(self.offer, plans)) > 0

    def rule_out(self, box: Box) -> None:
        """Record a proof that the box holds no plan."""
        with self._lock:
            self._empty = [box, *(old for old in self._empty if old.within(box) != old)]

    def is_empty(self, box: Box) -> bool:
        return min(box) < 0 or any(box.within(self.as_good_as(*proven)) == box for proven in self._empty)

    def bound_at(self, cost: float) -> float:
        """No plan of at most this cost is worth less than this."""
        return max([0.0, *(proven.value for proven in self._empty if proven.cost >= cost)])


def _below(amount: float, grain: float) -> float:
    lower = amount - grain if grain else amount * (1 - _SAME)
    return amount if amount == math.inf else min(lower, math.nextafter(amount, -math.inf))
