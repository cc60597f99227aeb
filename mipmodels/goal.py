"""What a tree search is after, and its one link to the run: the cutoff, plans, bounds and the clock."""

import math
from collections.abc import Callable

import numpy as np

from reliefcore.arrays import Floats, RoutesLike
from reliefcore.measures import Types
from reliefcore.problem import Problem
from reliefcore.run import PROOF_TOLERANCE, ROUND_OFF, Run

#: Whole numbers above this are not all floats, so sums near it are inexact.
_EXACT = 2.0**52


class Abandoned(Exception):
    """Unwinds a search whose answer is no longer wanted."""


class Unresolved(Exception):
    """A node can be neither closed nor split. Its bound stands, and the message says why."""


class Goal:
    """Find a plan better than the run's, or prove that there is none."""

    def __init__(self, run: Run, pause: Callable[[], None]) -> None:
        self.run = run
        self.pause = pause
        self.grain = grain_of(run.problem)
        self.ceiling = ceiling_of(run.problem)
        self._first_wanted = self.wanted

    @property
    def wanted(self) -> float:
        """The largest value that would improve on the run's plan. It never rises."""
        value = self.run.value
        if math.isinf(value):
            return self.ceiling
        if self.grain:  # past 2**53 the difference may be rounded, and must not be rounded up
            return min(value - self.grain, math.nextafter(value, -math.inf))
        return value * (1 - PROOF_TOLERANCE / 10)

    @property
    def cutoff(self) -> float:
        """Only solutions of the master that cost at most this are of interest."""
        return self.wanted

    def report(self, floor: float) -> None:
        """Every wanted plan is worth at least `floor`."""
        with self.run.lock:
            if floor > self.wanted:
                self.rule_out(self.wanted)
            elif math.isfinite(floor):
                self.run.raise_bound(math.ceil(floor / self.grain) * self.grain if self.grain else floor)

    def rule_out(self, value: float) -> None:
        """Every plan is worth more than `value`."""
        if value >= self.ceiling:
            self.run.raise_bound(math.inf)
        elif self.grain and value < _EXACT:
            self.run.raise_bound((value // self.grain + 1) * self.grain)
        else:
            self.run.raise_bound(value * (1 - ROUND_OFF))

    def offer(self, routes: RoutesLike, types: Types = None) -> bool:
        """Hand in routes that cover all sites. A second visit to a site is left out."""
        seen: set[int] = set()
        plan = []
        for route in routes:
            plan.append([site for site in dict.fromkeys(route) if site not in seen])
            seen.update(route)
        return self.run.offer(plan, types)

    def check(self) -> None:
        """Called between steps. The caller of the search may use the moment for other work."""
        self.pause()
        # Duals and tolerances that suited the first cutoff are too coarse for a far smaller one: start again.
        if self.run.finished or self.wanted < self._first_wanted / 32:
            raise Abandoned

    def give_up(self, reason: str) -> None:
        """The search has ended. Unless that has finished the run, say why not."""
        if not self.run.finished:
            self.run.warn(f"no proof: {reason}")

    def count(self, what: str, amount: float = 1) -> None:
        self.run.statistics[what] = self.run.statistics.get(what, 0) + amount


def grain_of(problem: Problem) -> float:
    """A number that divides every plan's value, or 0 on fractional data."""
    if not problem.integral:
        return 0
    grain = _common_divisor(problem.legs)
    if problem.objective == "cost":
        kinds = [kind for kind in problem.kinds if kind.most]
        grain = math.gcd(
            *(grain * int(kind.unit_cost) for kind in kinds), *(int(kind.fixed_cost) for kind in kinds)
        )
    else:
        grain = math.gcd(grain, _common_divisor(problem.instance.earliest))
    if problem.objective == "minsum":
        grain *= math.gcd(int(problem.count_return), *map(int, problem.instance.weights))
    return max(1.0, float(grain))


def _common_divisor(numbers: Floats) -> int:
    return int(np.gcd.reduce(numbers[np.isfinite(numbers)].astype(np.int64)))


def ceiling_of(problem: Problem) -> float:
    """No plan is worth more than this."""
    if problem.objective == "cost":
        return most_cost(problem)
    weight = float(problem.instance.weights.sum()) + problem.fleet if problem.objective == "minsum" else 1
    return (
        1.01 * (_most_travel(problem, problem.legs) + float(problem.instance.earliest.max())) * weight or 1.0
    )


def most_cost(problem: Problem) -> float:
    """No plan costs more than this."""
    unit, fixed = (max(getattr(kind, name) for kind in problem.kinds) for name in ("unit_cost", "fixed_cost"))
    most = 1.01 * (unit * _most_travel(problem, problem.travel) + fixed * problem.fleet) or 1.0
    return float(min(most, problem.cost_limit * (1 + ROUND_OFF)))


def _most_travel(problem: Problem, legs: Floats) -> float:
    longest, instance = legs.max(axis=1, where=np.isfinite(legs), initial=0), problem.instance
    return float(longest[instance.site_numbers].sum() + problem.fleet * longest[list(instance.depots)].max())
