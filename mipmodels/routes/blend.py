"""Finds every undominated plan within a box of cost and minsum, in one tree.

The master minimises `minsum + price * cost`. A plan that the front lacks lies in one of the front's boxes,
so it is worth no more than the dearest of their corners. That is the cutoff, and it falls as plans are found.
The tree goes on past the best plan, so it also finds those that no weighted sum would choose.
"""

import math
from collections.abc import Callable
from contextlib import suppress

import numpy as np

from mipmodels.front import Box, Front, Point
from mipmodels.goal import Abandoned
from mipmodels.routes.fleet import Fleet, fleet_of
from mipmodels.routes.goals import LeastValue
from mipmodels.routes.network import Aim
from mipmodels.routes.options import Options
from mipmodels.routes.tree.memory import Memory
from mipmodels.routes.tree.search import Tree
from reliefcore.arrays import Floats, RoutesLike
from reliefcore.measures import Types
from reliefcore.run import ROUND_OFF, Run

#: Most of the gap here is not the relaxation's, and no cut closes it. So listing and backtracking come early.
OPTIONS = Options(
    least_listing_work=200_000_000,
    pool_routes=1_000_000,
    backtrack_routes=60_000,
    backtrack_work=60_000_000,
)


class Undominated(LeastValue):
    """The run is only the clock, and holds a plan to start from. Plans go to the front."""

    def __init__(self, run: Run, pause: Callable[[], None], front: Front, box: Box, price: float) -> None:
        self.front, self._box, self._price = front, box, price
        self._points: list[Point] | None = None
        super().__init__(run, pause)
        self.is_proven = False

    def fleet(self) -> Fleet:
        return fleet_of(self.run.problem, aim=Aim.BLEND, price=self._price)

    @property
    def corners(self) -> Floats:
        if self._points is not self.front.points:
            self._points = self.front.points
            self._corners = np.array(self.front.open_within(self._box)).reshape(-1, 2)
            self._wanted = float((self._corners @ [self._price, 1]).max(initial=0)) * (1 + ROUND_OFF)
        return self._corners

    @property
    def wanted(self) -> float:
        return self._wanted if len(self.corners) else 0.0

    def offer(self, routes: RoutesLike, types: Types = None) -> bool:
        return self.front.offer(routes, types)

    def report(self, floor: float) -> None:
        self.is_proven = floor == math.inf or not len(self.corners)

    def check(self) -> None:
        self.pause()
        if self.run.finished or not len(self.corners):
            raise Abandoned

    def give_up(self, reason: str) -> None:
        """That needs no warning, since each box can still be solved alone."""


def settle(
    run: Run, front: Front, box: Box, price: float, memory: Memory | None = None, options: Options = OPTIONS
) -> None:
    """Add to the front what it lacks within a finite box, and if time allows, rule the rest of the box out.

    Any price above 0 is valid. The slope of the front there is the quickest.
    """
    box = box.within(Box(front.problem.cost_limit, math.inf))
    goal = Undominated(run, lambda: None, front, box, price)
    if front.points:
        start = min(front.points, key=lambda point: point.value + price * point.cost)
        run.offer(start.routes, start.types)
    with suppress(Abandoned):
        Tree(goal, options, memory).search()
    if goal.is_proven or not len(goal.corners):
        for corner in goal.corners:
            front.rule_out(Box(*map(float, corner)))
