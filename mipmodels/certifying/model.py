"""The problem in whole numbers, rounded as docs/certificates.md prescribes.

The checker builds the same model with code of its own. A proof holds only if the two agree to the last digit.
The kept sites are the nodes 0 to n - 1, and a route runs from the node n to the node n + 1.
"""

import math
from collections.abc import Sequence
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple

import numpy as np

from mipmodels.certifying.shifts import choose_shifts
from mipmodels.clusters import nested_clusters
from reliefcore.arrays import Flags, Floats, Ints
from reliefcore.problem import Problem
from reliefcore.vehicles import Kind

NEVER = 2**59
_LONGEST_LEG = 2**48
_WIDER = 1 + Fraction(2, 10**12)


class Roads(NamedTuple):
    """One vehicle type. The clock measures time, or where time plays no part, the load or the stops."""

    step: Ints
    value: Ints
    cost: Ints
    opens: Ints
    closes: Ints
    weight: Ints
    load: Ints
    stop: Ints
    capacity: int
    max_stops: int


class Model:
    """The plans that are worth at most `exceeds`, or for None all plans, on these sites."""

    def __init__(
        self, problem: Problem, exceeds: float | None, sites: Sequence[int], counts_stops: bool
    ) -> None:
        self.problem, self.exceeds, self.sites = problem, exceeds, [int(site) for site in sites]
        self.objective = None if exceeds is None else problem.objective
        self.n = len(sites)
        self.shifts = shifts = choose_shifts(problem, exceeds)
        self.counts = [kind.most for kind in problem.kinds]
        self.fleet = min(problem.fleet, self.n)
        self.routes_in_the_sum = self.fleet if self.objective == "minmax" else 1
        self.cutoff = _floor(Fraction(exceeds or 0) * self.routes_in_the_sum, shifts.value)
        self.has_budget = problem.max_cost < math.inf
        self.budget = _floor(Fraction(problem.max_cost) * _WIDER, shifts.cost) if self.has_budget else 0
        self.loads = _floors(problem.instance.demands[self.sites], shifts.load)
        self.timed = self.objective in ("minsum", "minmax")
        #: Without time or load to spend, only the count of stops would end a walk that goes in circles.
        self.counts_stops = counts_stops or not (self.timed or (problem.capacitated and self.loads.all()))
        self.roads = [self._roads(kind) for kind in problem.kinds]
        self.most_load = max(
            roads.capacity for roads, most in zip(self.roads, self.counts, strict=True) if most
        )
        self.most_stops = problem.stop_limit

    def vehicles_needed(self, sets: Flags) -> Ints:
        inside = sets[:, : self.n].astype(np.int64)
        by_load = -(-(inside @ self.loads) // max(1, self.most_load))
        return np.maximum(by_load, -(-inside.sum(axis=1) // self.most_stops))

    @cached_property
    def distances(self) -> Floats:
        """How far apart each two sites are, for choosing neighbours."""
        roads = self.roads[int(np.argmax(self.counts))]
        legs = roads.step if self.timed else np.where(roads.step < NEVER, roads.value + roads.cost, NEVER)
        return np.minimum(legs, legs.T)[: self.n, : self.n].astype(float)

    @cached_property
    def clusters(self) -> Flags:
        return nested_clusters(np.pad(self.distances, ((1, 0), (1, 0))))[:, 1:]

    def places(self, nodes: Flags) -> list[int]:
        return [self.sites[node] for node in np.flatnonzero(nodes[: self.n])]

    def _roads(self, kind: Kind) -> Roads:
        problem, instance, n, shifts = self.problem, self.problem.instance, self.n, self.shifts
        places = [*self.sites, kind.depot, kind.depot]
        step, value, cost = self._legs(kind, [*places, *np.setdiff1d(instance.site_numbers, self.sites)])
        barred = (value > self.cutoff) | (cost > self.budget) | np.eye(n + 2, dtype=bool)
        barred[n + 1], barred[:, n], barred[n, n + 1] = True, True, True
        step[barred], value[barred], cost[barred] = NEVER, 0, 0
        weights = np.append(instance.weights[self.sites], [0, problem.count_return])
        weight = _floors(weights * (self.objective == "minsum"), shifts.value - shifts.time)
        capacity = total = int(self.loads.sum())
        if kind.capacity < math.inf:
            capacity = min(total, _floor(Fraction(kind.capacity) * _WIDER, shifts.load))
        max_stops, nothing = min(kind.stop_limit, n), np.zeros(n + 2, np.int64)
        load = np.append(self.loads, [0, 0]) * (capacity < total)
        stop = (np.arange(n + 2) < n).astype(np.int64) * (self.counts_stops or max_stops < n)
        dues = [*(Fraction(due) if due < math.inf else None for due in instance.latest[self.sites]), None]
        dues.append(_end(problem, kind))
        if self.timed or any(due is not None for due in dues):
            opens, closes = self._windows(step, _floors(instance.earliest[places], shifts.time), dues, weight)
        else:
            gains, most = (load, capacity) if load.any() else (stop, max_stops)
            step, opens, closes = np.where(step == NEVER, NEVER, gains), nothing, np.full(n + 2, most)
            load, stop, closes[n] = nothing, stop * load.any(), 0
        return Roads(step, value, cost, opens, closes, weight, load, stop, capacity, max_stops)

    def _legs(self, kind: Kind, places: list[int]) -> list[Ints]:
        """The time, the value and the cost of each leg, by the least way through the sites left out."""
        problem, n, shifts = self.problem, self.n, self.shifts
        times, service = (
            problem.instance.times[np.ix_(places, places)],
            problem.instance.service[places, None],
        )
        if problem.open_routes:
            times[:, n + 1] = 0
        first, nothing = np.arange(len(places))[:, None] == n, np.zeros(times.shape, np.int64)

        def costs(shift: int) -> Ints:
            travel = _floors(times, shift)
            if kind.unit_cost != 1:
                exact = [_exact_cost(leg, Fraction(kind.unit_cost), shift) for leg in times.ravel().tolist()]
                travel = np.array(exact, np.int64).reshape(times.shape)
            return travel + _floors(first * kind.fixed_cost, shift)

        elapsed = (_floors(times, shifts.time) + _floors(service, shifts.time)).clip(max=_LONGEST_LEG)
        value = costs(shifts.value) if self.objective == "cost" else nothing
        if self.objective == "minmax":
            value = _floors(times, shifts.value) + _floors(service + first * kind.start, shifts.value)
            value[:, n + 1] *= problem.count_return
        tables = [
            np.where(times < math.inf, elapsed, NEVER),
            value,
            costs(shifts.cost) if self.has_budget else nothing,
        ]
        for via in range(len(places) - 1, n + 1, -1):
            tables = [
                np.minimum(legs[:via, :via], legs[:via, via, None] + legs[via, :via]) for legs in tables
            ]
        return [legs.copy() for legs in tables]

    def _windows(
        self, step: Ints, opens: Ints, dues: list[Fraction | None], weight: Ints
    ) -> tuple[Ints, Ints]:
        n, shift = self.n, self.shifts.time
        horizon = int(opens.max()) + int(np.where(step < NEVER, step, 0).max(axis=1).sum())
        closes = np.array(
            [horizon if due is None else min(horizon, _floor(due * _WIDER, shift)) for due in dues]
        )
        if self.objective == "minmax":
            counted = slice(None) if self.problem.count_return else slice(n)
            closes[counted] = closes[counted].clip(max=_floor(Fraction(self.exceeds or 0), shift))
        closes = np.where(weight > 0, np.minimum(closes, self.cutoff // weight.clip(min=1)), closes)
        closes[n] = opens[n]
        soonest = np.where(np.arange(n + 2) == n, opens, NEVER)
        while (sooner := np.maximum((soonest[:, None] + step).min(axis=0), opens) - soonest).min() < 0:
            soonest += sooner.clip(max=0)
        return soonest, closes


def _end(problem: Problem, kind: Kind) -> Fraction | None:
    """`kind.end`, without the round-off of its sum."""
    closing = math.inf if problem.open_routes else float(problem.instance.latest[kind.depot])
    ends = [Fraction(kind.start) + Fraction(kind.max_duration)] if kind.max_duration < math.inf else []
    return min([*ends, *([Fraction(closing)] if closing < math.inf else [])], default=None)


def _floor(number: Fraction, shift: int) -> int:
    return math.floor(number * Fraction(2) ** shift)


def _floors(numbers: Floats, shift: int) -> Ints:
    with np.errstate(over="ignore"):
        return np.floor(np.ldexp(np.asarray(numbers, float), shift)).clip(max=NEVER).astype(np.int64)


def _exact_cost(leg: float, unit: Fraction, shift: int) -> int:
    """The leg is rounded first, and then its product with the unit cost."""
    if leg == math.inf:
        return NEVER
    return min(NEVER, math.floor(_floor(Fraction(leg), shift) * unit))
