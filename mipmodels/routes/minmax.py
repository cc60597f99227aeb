"""minmax as a series of questions: can k routes, each no longer than a limit, visit all sites?

The master minimises the number of routes, and a bound above k answers no. The question that proves the best
plan optimal comes first. If that drags on, bisection on lower limits, which are easier, raises the bound.
"""

import math
from collections.abc import Callable
from contextlib import suppress

import numpy as np

from mipmodels.routes.goal import Abandoned, Goal
from mipmodels.routes.network import as_walks, network_of
from mipmodels.routes.options import Options
from mipmodels.routes.tree import Tree
from reliefcore.run import ROUND_OFF, Run


class WithinLimit(Goal):
    """Find a plan whose latest arrival is at most `limit`, or prove that there is none."""

    def __init__(self, run: Run, pause: Callable[[], None], limit: float, seconds: float = math.inf) -> None:
        super().__init__(run, pause)
        self.limit = limit
        self._deadline = run.seconds + seconds

    @property
    def cutoff(self) -> float:
        return float(self.run.problem.fleet)

    def report(self, bound: float) -> None:
        if bound > self.cutoff:
            self.rule_out(self.limit)

    def check(self) -> None:
        super().check()
        answered = self.run.value <= self.limit * (1 if self.grain else 1 + 2 * ROUND_OFF)
        if answered or self.run.seconds > self._deadline:
            raise Abandoned

    def give_up(self, reason: str) -> None:
        if math.isinf(self._deadline):
            super().give_up(reason)


class MinmaxSearch:
    def __init__(self, run: Run, options: Options, pause: Callable[[], None]) -> None:
        self.run, self.options, self.pause = run, options, pause
        self._best = Goal(run, pause)
        self._bisect_at = run.seconds + min(options.bisect_after, 0.55 * run.seconds_left)

    def solve(self) -> None:
        while not self.run.finished:
            with suppress(Abandoned):
                self._ask(WithinLimit(self.run, self._between_steps, self._best.wanted))
                return

    def _ask(self, goal: WithinLimit) -> None:
        problem = self.run.problem
        network = network_of(problem, goal.limit)
        duals = np.full(network.places, problem.fleet / problem.sites)
        duals[0] = 0
        Tree(network, goal, self.options, as_walks(self.run.routes), duals).search()

    def _between_steps(self) -> None:
        self.pause()
        if self.run.seconds >= self._bisect_at:
            self._bisect(self.run.seconds / 3)
            self._bisect_at = 3 * self.run.seconds

    def _bisect(self, seconds: float) -> None:
        """Give each question at most this long. One that is not answered with no counts as a yes."""
        run, grain = self.run, self._best.grain
        unanswered = self._best.wanted
        while not run.finished and (top := min(unanswered, self._best.wanted)) - run.bound > top / 500:
            limit = (run.bound + top) / 2
            limit = limit // grain * grain if grain else limit
            with suppress(Abandoned):
                self._ask(WithinLimit(run, self.pause, limit, min(seconds, run.seconds_left / 2)))
            if run.bound < limit + grain:
                unanswered = limit
