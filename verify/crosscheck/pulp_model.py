"""The problem once more, in PuLP, written from its definition and from nothing in `mipmodels`.

One device does all the work: a meter that runs up along the route. Each arc holds the meter's reading at its
head, or 0 if it is not driven. There are meters for stops, load and time. Each type of vehicle has arcs of
its own, among the sites and its depot.
"""

import math
from collections import defaultdict
from collections.abc import Callable
from itertools import permutations
from typing import NamedTuple

import pulp

from reliefcore.arrays import Routes
from reliefcore.problem import Problem
from reliefcore.vehicles import Kind

#: Times, demands and weights are restated so that the largest of each is this, which suits CBC's tolerances.
_LARGEST = 100.0


class _Arc(NamedTuple):
    tail: int
    head: int
    #: The type's index tells apart two types that are alike.
    index_of_kind: int
    kind: Kind

    @property
    def leaves(self) -> bool:
        return self.tail == self.kind.depot

    @property
    def returns(self) -> bool:
        return self.head == self.kind.depot


class PulpModel:
    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.program = pulp.LpProblem("second_opinion", pulp.LpMinimize)
        self.sites = problem.instance.site_numbers.tolist()
        self.arcs = [
            arc
            for index, kind in enumerate(problem.kinds)
            for pair in permutations([kind.depot, *self.sites], 2)
            if kind.most and self._leg(arc := _Arc(*pair, index, kind)) < math.inf
        ]
        self.into: dict[int, list[_Arc]] = defaultdict(list)
        self.out_of: dict[int, list[_Arc]] = defaultdict(list)
        for arc in self.arcs:
            self.into[arc.head].append(arc)
            self.out_of[arc.tail].append(arc)
        self.drive = self._variables("drive", cat=pulp.LpBinary)
        self._require_routes()
        self._set_objective()

    def routes(self) -> Routes:
        """The routes of the solution that the variables hold."""
        driven = [arc for arc, variable in self.drive.items() if (variable.value() or 0) > 0.5]
        after = {arc.tail: arc.head for arc in driven if not arc.returns}
        routes = [[arc.head] for arc in driven if arc.leaves]
        for route in routes:
            while route[-1] in after:
                route.append(after.pop(route[-1]))
        return routes

    def _leg(self, arc: _Arc) -> float:
        is_driven = not (arc.returns and self.problem.open_routes)
        return float(self.problem.instance.times[arc.tail, arc.head]) if is_driven else 0.0

    def _variables(self, name: str, **domain: object) -> dict[_Arc, pulp.LpVariable]:
        return {
            arc: self.program.add_variable("_".join(map(str, (name, *arc[:3]))), **domain)
            for arc in self.arcs
        }

    def _count(self, arcs: list[_Arc], index: int | None = None) -> pulp.LpAffineExpression:
        return pulp.lpSum(self.drive[arc] for arc in arcs if index in (None, arc.index_of_kind))

    def _require_routes(self) -> None:
        problem, demands = self.problem, self.problem.instance.demands
        for site in self.sites:
            self.program += self._count(self.into[site]) == 1
        for index, kind in enumerate(problem.kinds):
            self.program += self._count(self.out_of[kind.depot], index) <= kind.most
            for site in self.sites:
                self.program += self._count(self.into[site], index) == self._count(self.out_of[site], index)
        self.program += self._count([arc for arc in self.arcs if arc.leaves]) <= problem.vehicles
        # A meter cannot run up all the way round a loop, so this one is needed even without a stop limit.
        self._meter("stops", lambda arc: float(not arc.returns), lambda arc: arc.kind.stop_limit)
        if problem.capacitated:
            unit, total = demands.max() / _LARGEST, demands.sum()
            self._meter(
                "load", lambda arc: demands[arc.head] / unit, lambda arc: min(arc.kind.capacity, total) / unit
            )

    def _set_objective(self) -> None:
        problem, instance = self.problem, self.problem.instance
        charges = {
            arc: arc.kind.unit_cost * self._leg(arc) + arc.kind.fixed_cost * arc.leaves for arc in self.arcs
        }
        unit = max(charges.values(), default=0) / _LARGEST or 1
        cost = pulp.lpSum(charge / unit * self.drive[arc] for arc, charge in charges.items())
        if problem.max_cost < math.inf:
            self.program += cost <= problem.max_cost / unit
        if problem.objective == "cost":
            if instance.has_windows or any(kind.end < math.inf for kind in problem.kinds):
                self._clock()
            self.program += cost
            return

        # On the way home, what counts is the return or else the last arrival.
        clock, step = self._clock()
        counted = {
            arc: reading - step(arc) * self.drive[arc]
            if arc.returns and not problem.count_return
            else reading
            for arc, reading in clock.items()
        }
        if problem.objective == "minsum":
            weights = {
                arc: problem.count_return if arc.returns else instance.weights[arc.head] for arc in clock
            }
            unit = max(weights.values(), default=0) / _LARGEST or 1
            self.program += pulp.lpSum(float(weights[arc] / unit) * clock[arc] for arc in clock)
            return
        last = self.program.add_variable("last", lowBound=0)
        for site in self.sites:
            self.program += last >= pulp.lpSum(counted[arc] for arc in self.out_of[site])
        self.program += problem.vehicles * last >= pulp.lpSum(counted[arc] for arc in clock if arc.returns)
        self.program += last

    def _clock(self) -> tuple[dict[_Arc, pulp.LpVariable], Callable[[_Arc], float]]:
        """The meter of time, and its step along an arc. A vehicle that waits adds more than the step."""
        instance = self.problem.instance
        unit = max(instance.earliest.max(), *map(self._leg, self.arcs), 0) / _LARGEST or 1

        def step(arc: _Arc) -> float:
            opening = arc.kind.start if arc.leaves else 0
            return float(opening + instance.service[arc.tail] + self._leg(arc)) / unit

        longest = instance.earliest.max() / unit + sum(
            max(map(step, arcs), default=0) for arcs in self.out_of.values()
        )

        def most(arc: _Arc) -> float:
            return min(longest, (arc.kind.end if arc.returns else instance.latest[arc.head]) / unit)

        clock = self._meter("clock", step, most, may_wait=bool(instance.earliest.any()))
        for arc, reading in clock.items():
            if not arc.returns and instance.earliest[arc.head] > 0:
                self.program += reading >= float(instance.earliest[arc.head] / unit) * self.drive[arc]
        return clock, step

    def _meter(
        self, name: str, step: Callable[[_Arc], float], most: Callable[[_Arc], float], may_wait: bool = False
    ) -> dict[_Arc, pulp.LpVariable]:
        """The reading on each arc: that on the arc before it plus the arc's own step, and at most `most`."""
        reading = self._variables(name, lowBound=0)
        before = {arc: reading[arc] - float(step(arc)) * self.drive[arc] for arc in self.arcs}
        gains = [before[arc] for arc in self.arcs if arc.leaves]
        for site in self.sites:
            arriving = pulp.lpSum(reading[arc] for arc in self.into[site])
            gains.append(pulp.lpSum(before[arc] for arc in self.out_of[site]) - arriving)
        for gain in gains:
            self.program += gain >= 0 if may_wait else gain == 0
        for arc, driven in self.drive.items():
            self.program += reading[arc] <= float(most(arc)) * driven
        return reading
