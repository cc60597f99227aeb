"""Propositions 1 to 12 of the paper (section 5), each as an inequality between exact optima.

The names are the paper's. la is the latest arrival, sa the sum of arrivals and c the cost, of the optimal
tour (TSP), cheapest plan (VRP), minmax plan (MM) or minsum plan (MS); ^k adds k vehicles and _Q a stop limit.
All assume symmetric times that obey the triangle inequality.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from reliefcore.arrays import Floats, Routes
from reliefcore.errors import InputError
from reliefcore.instance import Instance
from reliefcore.problem import Problem
from verify.checker import check
from verify.dp import optimum

TSP, MM, MS = "cost", "minmax", "minsum"

#: Tight cases meet their bound exactly, but for the last digits of a sum.
_ROUND_OFF = 1e-9


@dataclass(frozen=True)
class Optima:
    """The optimal plans of one instance, for one vehicle and for a fleet of `k` with at most `q` stops each.

    Where several plans are optimal, the dynamic program's is measured.
    """

    instance: Instance
    k: int = 1
    q: int | None = None
    _plans: dict[tuple[str, int, int | None], Routes] = field(default_factory=dict, init=False, repr=False)

    @property
    def n(self) -> int:
        return self.instance.sites

    @property
    def legs(self) -> Floats:
        """The time between every two different places."""
        return self.instance.times[~np.eye(self.n + 1, dtype=bool)]

    def plan(self, objective: str, k: int = 1, q: int | None = None) -> Routes:
        if (objective, k, q) not in self._plans:
            if (found := optimum(Problem(self.instance, objective, k, math.inf, q))) is None:
                raise InputError(f"{k} vehicle(s) with {q} stop(s) each cannot visit {self.n} sites")
            self._plans[objective, k, q] = found[1]
        return self._plans[objective, k, q]

    def measure(self, measure: str, routes: Routes) -> float:
        value = check(Problem(self.instance, measure, len(routes), math.inf), routes).value
        assert value is not None
        return value

    def c(self, objective: str, k: int = 1) -> float:
        return self.measure("cost", self.plan(objective, k))

    def la(self, objective: str, k: int = 1, q: int | None = None) -> float:
        return self.measure("minmax", self.plan(objective, k, q))

    def sa(self, objective: str, k: int = 1, q: int | None = None) -> float:
        return self.measure("minsum", self.plan(objective, k, q))

    def either_way(self, measure: str, k: int = 1) -> list[float]:
        """The measure of a cheapest plan as it is, and with every route reversed, which costs the same."""
        routes = self.plan(TSP, k)
        return [self.measure(measure, routes), self.measure(measure, [route[::-1] for route in routes])]


class Sides(NamedTuple):
    """The claim that `small` is at most `large`."""

    small: float
    large: float

    @property
    def holds(self) -> bool:
        return self.small <= self.large * (1 + _ROUND_OFF)

    @property
    def share(self) -> float:
        """How much of the bound is used: 1 is tight, and more breaks it."""
        return self.small / self.large if self.large else math.inf if self.small else 0.0


@dataclass(frozen=True)
class Proposition:
    number: int
    statement: str
    sides: Callable[[Optima], Sides]
    #: What the printed statement leaves unsaid.
    condition: str = ""
    applies: Callable[[Optima], bool] = lambda optima: True


def _fleet_floor(o: Optima) -> float:
    """The right side of Propositions 3 and 6."""
    return max(o.la(MM) / (2 * o.k - 1), float(o.instance.times[0].max()))


PROPOSITIONS = (
    Proposition(1, "la(TSP) <= 2 la(MM)", lambda o: Sides(max(o.either_way(MM)), 2 * o.la(MM))),
    Proposition(2, "c(MM) <= 3/2 c(TSP)", lambda o: Sides(o.c(MM), 1.5 * o.c(TSP))),
    Proposition(
        3, "la(MM)^k >= max(la(MM)/(2k-1), max t0i)", lambda o: Sides(_fleet_floor(o), o.la(MM, o.k))
    ),
    Proposition(
        4,
        "la(VRP)^k, la(TSP) <= 2k la(MM)^k",
        lambda o: Sides(max(*o.either_way(MM), *o.either_way(MM, o.k)), 2 * o.k * o.la(MM, o.k)),
    ),
    Proposition(
        5,
        "c(MM)^k <= k c(VRP)^k",
        lambda o: Sides(o.c(MM, o.k), o.k * o.c(TSP, o.k)),
        condition="k >= 2",
        applies=lambda o: o.k >= 2,
    ),
    Proposition(
        6, "la(MM)^k_Q >= max(la(MM)/(2k-1), max t0i)", lambda o: Sides(_fleet_floor(o), o.la(MM, o.k, o.q))
    ),
    Proposition(
        7, "la(MM)^k_Q <= (2k-1) la(MM)^k", lambda o: Sides(o.la(MM, o.k, o.q), (2 * o.k - 1) * o.la(MM, o.k))
    ),
    Proposition(
        8,
        "sa(TSP) <= n sa(MS)",
        lambda o: Sides(min(o.either_way(MS)), o.n * o.sa(MS)),
        condition="the tour's better direction",
    ),
    Proposition(
        9,
        "sa(TSP) <= (max t / min t) sa(MS)",
        lambda o: Sides(max(o.either_way(MS)), float(o.legs.max() / o.legs.min()) * o.sa(MS)),
        condition="no leg of length 0",
        applies=lambda o: bool(o.legs.min() > 0),
    ),
    Proposition(
        10,
        "sa(MS) <= (2n(k-1) + 1) sa(MS)^k",
        lambda o: Sides(o.sa(MS), (2 * o.n * (o.k - 1) + 1) * o.sa(MS, o.k)),
    ),
    Proposition(
        11,
        "sa(TSP) <= (2n^2(k-1) + n) sa(MS)^k",
        lambda o: Sides(min(o.either_way(MS)), (2 * o.n**2 * (o.k - 1) + o.n) * o.sa(MS, o.k)),
        condition="the tour's better direction",
    ),
    Proposition(
        12,
        "sa(MS) <= (k(k-1)Q + 1) sa(MS)^k_Q",
        lambda o: Sides(o.sa(MS), (o.k * (o.k - 1) * (o.q or o.n) + 1) * o.sa(MS, o.k, o.q)),
    ),
)


def is_metric(instance: Instance) -> bool:
    """Whether the times are symmetric and no detour is a shortcut."""
    times = instance.times
    detours = (times[:, :, None] + times[None, :, :]).min(axis=1)
    return bool((times == times.T).all() and (times <= detours * (1 + _ROUND_OFF)).all())
