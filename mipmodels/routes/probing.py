"""Raises the bound on minmax by ruling out limits well below the best plan's value.

The tree that aims at a proof has to look at all routes shorter than that value, and its bound hardly moves
until it is done. Under a shorter limit the LP is stronger and most arcs can be dropped.
"""

import math

from mipmodels.goal import Abandoned
from mipmodels.routes.goals import Suspended, WithinLimit, aim_for_minmax
from mipmodels.routes.network import Aim
from mipmodels.routes.options import Options
from mipmodels.routes.tree.memory import Memory
from mipmodels.routes.tree.search import Tree
from reliefcore.run import Run

#: A probe's limit lies this share of the gap above the bound.
_STEP = 0.25
#: The main tree holds its labels meanwhile, so a probe gets less memory. Cuts close its narrow gap sooner
#: than branches do.
_OPTIONS = Options(
    heavy_on_long_routes=100_000_000, pricing_labels=600_000, listing_labels=1_000_000, pool_routes=200_000
)


class _Below(WithinLimit):
    """Wants only the plans that are worth at most `most`."""

    def __init__(self, run: Run, aim: Aim, most: float) -> None:
        self.most, self.turn_ends = most, math.inf
        super().__init__(run, lambda: None, aim)

    @property
    def wanted(self) -> float:
        return min(super().wanted, self.most)

    @property
    def threads(self) -> int:
        return 1

    def check(self) -> None:
        if self.run.bound > self.most:
            raise Abandoned
        if self.run.work > self.turn_ends:
            raise Suspended
        super().check()

    def give_up(self, reason: str) -> None:
        """The main tree goes on, so there is nothing to warn of."""


class Probes:
    """One tree after another, a turn at a time. The run must have a plan and a bound."""

    def __init__(self, run: Run, options: Options = _OPTIONS) -> None:
        self._run, self._options, self._memory = run, options, Memory()
        self._suspended: tuple[_Below, Tree] | None = None
        #: Whether a tree has ended without raising the bound, as the next would too.
        self.exhausted = False

    def take_turn(self, work: float) -> None:
        run, end = self._run, self._run.work + work
        while not (run.finished or self.exhausted):
            (goal, tree), before = self._suspended or self._next_probe(), run.bound
            self._suspended, goal.turn_ends = None, end
            try:
                tree.search()
            except Suspended:
                self._suspended = goal, tree
                return
            except Abandoned:
                continue
            self.exhausted = run.bound == before

    def _next_probe(self) -> tuple[_Below, Tree]:
        run = self._run
        most = run.bound + _STEP * (run.value - run.bound)
        most = math.floor(most) if run.problem.integral else most
        goal = _Below(run, aim_for_minmax(run, self._options), most)
        return goal, Tree(goal, self._options, self._memory)
