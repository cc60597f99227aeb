"""A second source of minmax bounds: solve thinned problems, adding the sites that their plans serve worst.

On clustered sites it gets closer in a second than pricing all of them does in a minute.
"""

import math

from heuristics.search import run_search, work_per_iteration
from mipmodels.routes import solve_routes
from mipmodels.thinning import hardest_to_add, thinned
from reliefcore.arrays import Routes
from reliefcore.run import ROUND_OFF, Run

#: Its share of the work while its bound may be the best, and otherwise.
_LEADING_SHARE, _SHARE = 0.2, 0.04
_FEWEST_SITES = 10


class ThinnedBound:
    def __init__(self, run: Run) -> None:
        self._run = run
        self._places = [0]
        #: The best plan for those places.
        self._routes: Routes = []
        self._reached = 0.0
        #: Whether all sites are in, or a thinned problem got no plan to go on from.
        self.exhausted = False

    @property
    def share(self) -> float:
        return 0.0 if self.exhausted else _LEADING_SHARE if self._reached >= self._run.bound else _SHARE

    def take_turn(self, work: float) -> None:
        run, end = self._run, self._run.work + work / 2
        while not (run.finished or self.exhausted) and run.work < end:
            self.step(2 * work)

    def step(self, work: float) -> None:
        """Add some sites, and spend about this much work at most on the bound that they give."""
        run, places = self._run, self._places
        count = max(2, len(places) // 12) if self._routes else max(_FEWEST_SITES, 2 * run.problem.fleet)
        places += hardest_to_add(run.problem, self._routes, count)
        part = Run(thinned(run.problem, places), seed=run.seed)
        part.stop_flag = run.stop_flag
        number = {site: index for index, site in enumerate(places)}
        part.offer([[number[site] for site in route if site in number] for route in run.routes])
        iterations = min(10 * len(places) ** 2, work / 2 / work_per_iteration(part.problem))
        run_search(part, iterations=math.ceil(iterations))

        def keep_to_budget() -> None:
            if part.work > work or run.finished:
                part.time_limit = 0

        if part.value > run.bound:
            solve_routes(part, pause=keep_to_budget)
            exact = run.problem.integral and part.bound < 2**52
            run.raise_bound(part.bound if exact else part.bound * (1 - ROUND_OFF))
        run.spend(part.work + 1e-8 * len(places) * run.problem.sites**2)
        self._reached = max(self._reached, part.bound)
        self._routes = [[places[index] for index in route] for route in part.routes]
        self.exhausted = len(places) > run.problem.sites or not part.routes
