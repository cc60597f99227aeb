"""The problem once more, in PuLP, written from its definition and from nothing in `mipmodels`.

One device does all the work: a meter that reads 0 at the depot and runs up along the route. Each arc holds
the meter's reading at its head, or 0 if it is not driven. There are meters for stops, load and time.
"""

from collections.abc import Callable
from itertools import permutations

import pulp

from reliefcore.arrays import Routes
from reliefcore.problem import Problem

#: Times, demands and weights are restated so that the largest of each is this, which suits CBC's tolerances.
_LARGEST = 100.0


class PulpModel:
    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.program = pulp.LpProblem("second_opinion", pulp.LpMinimize)
        self.places = range(problem.sites + 1)
        self.sites = self.places[1:]
        self.drive = {
            (i, j): self.program.add_variable(f"drive_{i}_{j}", cat=pulp.LpBinary)
            for i, j in permutations(self.places, 2)
        }
        self._require_routes()
        self._set_objective()

    def routes(self) -> Routes:
        """The routes of the solution that the variables hold."""
        driven = [arc for arc, variable in self.drive.items() if (variable.value() or 0) > 0.5]
        after = dict(driven)
        routes = [[j] for i, j in driven if i == 0]
        for route in routes:
            while site := after.pop(route[-1], 0):
                route.append(site)
        return routes

    def _require_routes(self) -> None:
        problem, drive = self.problem, self.drive
        for site in self.sites:
            others = [place for place in self.places if place != site]
            self.program += pulp.lpSum(drive[other, site] for other in others) == 1
            self.program += pulp.lpSum(drive[site, other] for other in others) == 1
        self.program += pulp.lpSum(drive[0, site] for site in self.sites) <= problem.vehicles
        # A meter cannot run up all the way round a loop, so this one is needed even without a stop limit.
        self._meter("stops", lambda i, j: float(j != 0), problem.max_stops or problem.sites)
        demands = problem.instance.demands
        if demands.sum() > problem.capacity:
            unit = demands.max() / _LARGEST
            self._meter("load", lambda i, j: demands[j] / unit, problem.capacity / unit)

    def _set_objective(self) -> None:
        problem, instance = self.problem, self.problem.instance
        unit = instance.times.max() / _LARGEST or 1
        times, service = instance.times / unit, instance.service / unit
        if problem.objective == "cost":
            self.program += pulp.lpSum(times[arc] * driven for arc, driven in self.drive.items())
            return

        def step(i: int, j: int) -> float:
            return service[i] + times[i, j] if j != 0 or problem.count_return else 0

        longest = sum(max(step(i, j) for j in self.places if j != i) for i in self.places)
        clock = self._meter("clock", step, longest)
        if problem.objective == "minsum":
            weights = [float(problem.count_return), *instance.weights[1:]]
            unit = max(weights) / _LARGEST or 1
            self.program += pulp.lpSum(weights[j] / unit * reading for (_, j), reading in clock.items())
            return
        last = self.program.add_variable("last", lowBound=0)
        for site in self.sites:
            self.program += last >= pulp.lpSum(clock[site, j] for j in self.places if j != site)
        self.program += problem.vehicles * last >= pulp.lpSum(clock[site, 0] for site in self.sites)
        self.program += last

    def _meter(
        self, name: str, step: Callable[[int, int], float], most: float
    ) -> dict[tuple[int, int], pulp.LpVariable]:
        """The reading on each arc: that on the arc before it plus the arc's own step, and at most `most`."""
        drive = self.drive
        reading = {(i, j): self.program.add_variable(f"{name}_{i}_{j}", lowBound=0) for i, j in drive}
        for (i, j), driven in drive.items():
            self.program += reading[i, j] <= float(most) * driven
            if i == 0:
                self.program += reading[i, j] == float(step(i, j)) * driven
        for site in self.sites:
            others = [place for place in self.places if place != site]
            before = pulp.lpSum(reading[other, site] for other in others)
            after = pulp.lpSum(reading[site, to] - float(step(site, to)) * drive[site, to] for to in others)
            self.program += after == before
        return reading
