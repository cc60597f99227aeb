"""For minmax: a few sites that cannot be served in time even without the others.

Routes with time to spare make the LP's bound weak and the list of routes endless. Leaving out the sites
that do not matter cures both. Which to keep is only a guess, made with the heuristic search.
"""

import math
from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from mipmodels.certifying.generation import require_time
from reliefcore.arrays import Routes
from reliefcore.problem import Problem
from reliefcore.run import Run

#: Takes a run and a number of iterations.
Search = Callable[[Run, int], None]

_FEWEST_SITES = 13


def has_use_for_core(problem: Problem) -> bool:
    return problem.objective == "minmax" and problem.fleet > 1 and problem.sites >= _FEWEST_SITES


class Core:
    def __init__(self, run: Run, search: Search) -> None:
        self._run, self._search = run, search
        self.sites: list[int] = []
        #: The best plan known for these sites, and its value.
        self.routes: Routes = []
        self.value = 0.0

    def grow(self, exceeds: float, most: int) -> None:
        """Add the sites that fit worst, until the search finds no plan within the limit."""
        while self.value <= exceeds and len(self.sites) < min(most, self._run.problem.sites):
            for _ in range(min(1 + len(self.sites) // 30, self._run.problem.sites - len(self.sites))):
                self._insert_hardest()
            self.value, self.routes = self._solve(self.sites, exceeds)

    def shrink(self, exceeds: float) -> None:
        """Leave out each site without which there still seems to be no such plan."""
        for site in self.sites[::-1] if len(self.sites) >= _FEWEST_SITES else ():
            others = [other for other in self.sites if other != site]
            value, routes = self._solve(others, exceeds)
            if value > exceeds:
                self.sites, self.value, self.routes = others, value, routes

    def _solve(self, sites: list[int], exceeds: float) -> tuple[float, Routes]:
        run = self._run
        require_time(run)
        places = sorted([*run.problem.instance.depots, *sites])
        number = {place: at for at, place in enumerate(places)}
        problem = replace(run.problem, instance=run.problem.instance.select(places), **self._fleet(number))
        part = Run(problem)
        part.stop_flag = run.stop_flag
        for plan in (run.routes, self.routes):
            part.offer([[number[site] for site in route if site in number] for route in plan])
        for iterations in (1, 4, 20):
            if part.value > exceeds:
                self._search(part, iterations * len(places) ** 2)
        return part.value, [[places[at] for at in route] for route in part.routes]

    def _fleet(self, number: dict[int, int]) -> dict[str, Any]:
        problem = self._run.problem
        types = [replace(each, depot=number[each.depot]) for each in problem.vehicle_types]
        return {"vehicle_types": types} if problem.has_types else {}

    def _insert_hardest(self) -> None:
        """A site is as hard as the shortest route that could take it is long. Only time is considered."""
        problem = self._run.problem
        legs, routes = problem.elapsed.clip(max=1e18), [*self.routes]
        routes += [[]] * (len(routes) < problem.fleet)
        waiting = np.setdiff1d(problem.instance.site_numbers, self.sites)
        least, where = np.full(len(waiting), math.inf), np.zeros((len(waiting), 2), int)
        for number, route in enumerate(routes):
            tails, heads = np.array([0, *route]), np.array([*route, 0])
            longer = (
                legs[np.ix_(tails, waiting)] + legs[np.ix_(waiting, heads)].T - legs[tails, heads][:, None]
            )
            lengths = longer.min(axis=0) + legs[tails, heads].sum()
            where[lengths < least] = np.column_stack([[number] * len(waiting), longer.argmin(axis=0)])[
                lengths < least
            ]
            least = np.minimum(least, lengths)
        site, (number, at) = int(waiting[least.argmax()]), where[least.argmax()]
        routes[number] = [*routes[number][:at], site, *routes[number][at:]]
        self.sites, self.routes = [*self.sites, site], [route for route in routes if route]
