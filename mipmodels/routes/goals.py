"""What the master is asked. For cost and minsum it is the least value.

minmax is a question: can k routes, each shorter than the best plan's longest, visit all sites?

The master minimises the routes' total length or their number. A total above k times the limit says no, and
so does a number above k. Under a cost limit it minimises the cost, and a cost above that limit says no.
Whatever has been ruled out for one limit stays ruled out for a lower one,
so a better plan does not start the search again.
"""

import math
from collections.abc import Callable

import numpy as np

from mipmodels.goal import Goal, most_cost
from mipmodels.routes.fleet import Fleet, fleet_of, has_long_routes
from mipmodels.routes.network import Aim
from mipmodels.routes.options import Options
from reliefcore.arrays import Floats
from reliefcore.run import ROUND_OFF, SUM_SLACK, Run

_HALVINGS = 6


class Narrowed(Exception):
    """Unwinds the work at a node, which goes on in the goal's new and tighter network."""


class Suspended(Narrowed):
    """Likewise, and ends the tree's turn. It goes on when it is searched again."""


class LeastValue(Goal):
    @property
    def threads(self) -> int:
        return self.run.threads

    def fleet(self) -> Fleet:
        """The routes that a wanted plan may have."""
        return fleet_of(self.run.problem)

    @property
    def corners(self) -> Floats:
        """Rows of spending and value. Besides the cutoff, a wanted plan keeps within one of them."""
        return np.full((1, 2), np.inf)

    def worth(self, bound: float) -> float:
        """The least value of a wanted plan that costs at least `bound` in the master."""
        return bound

    def sharpen(self, floor: float, bound_within: Callable[[float], float]) -> float:
        """A better floor, if one follows from the master's bound under shorter time limits."""
        return floor


class WithinLimit(LeastValue):
    """Find a plan whose latest arrival is at most `limit`, or prove that there is none."""

    def __init__(self, run: Run, pause: Callable[[], None], aim: Aim) -> None:
        self.aim, self.limit = aim, Goal(run, pause).wanted
        super().__init__(run, pause)

    @property
    def cutoff(self) -> float:
        return self._cutoff_at(self.limit)

    def _cutoff_at(self, limit: float) -> float:
        problem = self.run.problem
        if self.aim is Aim.COST:
            return most_cost(problem)
        return float(problem.fleet) if self.aim is Aim.ROUTES else problem.fleet * limit * (1 + ROUND_OFF)

    def fleet(self) -> Fleet:
        self.limit = self.wanted
        return fleet_of(self.run.problem, self.limit, self.aim)

    def worth(self, bound: float) -> float:
        if bound > self.cutoff:
            return math.inf
        mean = bound / self.run.problem.fleet * (1 - ROUND_OFF)
        return min(self.limit, mean) if self.aim is Aim.VALUE else 0.0

    def sharpen(self, floor: float, bound_within: Callable[[float], float]) -> float:
        """Bisect for the longest limit that the same duals rule out."""
        if self.run.problem.rules:  # a shorter limit would move the deadlines with it
            return floor
        low, high = max(floor, self.run.bound), self.limit
        for halving in range(_HALVINGS):
            limit = low + (high - low) / (2 if halving else 8)  # mostly there is nothing to gain
            if bound_within(limit * (1 + SUM_SLACK)) > self._cutoff_at(limit):
                floor = low = limit
            elif halving:
                high = limit
            else:
                break
        return floor

    def check(self) -> None:
        super().check()
        if self.wanted < self.limit:
            raise Narrowed


def aim_for_minmax(run: Run, options: Options) -> Aim:
    """Counting routes is slow to find a first plan, and to price long routes."""
    problem, counts = run.problem, options.counts_routes
    if counts is None and problem.max_cost < math.inf:
        return Aim.COST
    if counts is None:
        counts = bool(run.routes) and not has_long_routes(problem.sites, problem.fleet)
    return Aim.ROUTES if counts else Aim.VALUE
