"""The Lagrangian bound: the one source of every bound and every pruning in this package.

Take any duals y of the right signs, the fleet's left out, and let `least` be the least reduced cost of any
route. A plan of m routes then costs at least y.b + m * least. That holds whether or not y solves the master,
so the LP's tolerances cannot spoil it. Only round-off in the sums can, and a margin is taken off for that.
"""

from dataclasses import dataclass
from typing import NamedTuple, Protocol

import numpy as np

from mipmodels.routes.fleet import Fleet
from mipmodels.routes.master.rows import Rows
from mipmodels.routes.walks import Columns
from reliefcore.arrays import Floats


class Priced(NamedTuple):
    """Routes of low reduced cost, cheapest first. If `exact`, no route at all is cheaper than `least`."""

    columns: Columns
    least: float
    exact: bool


class Pricer(Protocol):
    @property
    def efforts(self) -> int:
        """How many levels of effort `price` has. The last is exact."""

    def worthwhile(self, effort: int) -> int:
        """The effort to use in place of this one."""

    def price(self, rows: Rows, duals: Floats, ceiling: float, effort: int) -> Priced:
        """Find routes whose reduced cost is below `ceiling`."""


@dataclass(frozen=True)
class Certificate:
    rows: Rows
    duals: Floats
    least: float
    bound: float

    def bar(self, cutoff: float) -> float:
        """Each route of a plan that costs at most `cutoff` has a reduced cost below this."""
        return float(np.nextafter(self.least + (cutoff - self.bound), np.inf))


def certify(fleet: Fleet, rows: Rows, duals: Floats, least: float, cutoff: float) -> Certificate:
    payments = rows.payments(duals)
    routes = fleet.max_routes if least < 0 else fleet.min_routes
    # A sum of t terms errs by at most t * eps * (the sum of their sizes).
    terms = 8 * fleet.longest_walk + len(rows)
    size = abs(payments).sum() + cutoff + fleet.max_routes * (_route_size(fleet, duals) + _finite(least))
    bound = payments.sum() + routes * least - terms * np.finfo(float).eps * size
    return Certificate(rows, duals, least, float(bound))


def _route_size(fleet: Fleet, duals: Floats) -> float:
    """The most that the rows can pay or charge one route."""
    visits, others = abs(duals[1 : fleet.places]), abs(duals[fleet.places :])
    return float(fleet.longest_walk * visits.max() + (fleet.longest_walk + 1) * others.sum())


def _finite(number: float) -> float:
    return abs(number) if np.isfinite(number) else 0.0
