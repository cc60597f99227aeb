"""Column generation: solve the master, price, and repeat until the bound meets the LP's value.

Left alone, the duals of a route master swing wildly for hundreds of rounds. Two things steady them, both
around the *centre*, the duals with the best Lagrangian value so far: the master holds its duals in a box, and
pricing looks at a point between the centre and the master's duals (Wentges 1997).
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from mipmodels.routes.master.certificate import Certificate, Priced, Pricer, certify
from mipmodels.routes.master.lp import Master, Solution
from mipmodels.routes.master.rows import FLEET_ROW
from mipmodels.routes.walks import Columns
from reliefcore.arrays import Floats

_ROUTES_PER_ROUND = 100
#: How much of the centre goes into the duals that are priced.
_PULL = 0.5
#: Rounds end once they could raise the bound by no more than this share of the gap.
_CLOSE_ENOUGH = 0.15
_ROUGHNESS = 5e-4
#: In the master's units: the least reduced cost that counts as negative, and the grid of the duals.
_TOLERANCE, _GRID = 1e-6, 2.0**-30


@dataclass
class Generation:
    master: Master
    pricer: Pricer
    centre: Floats
    radius: float
    smoothed: bool

    def __post_init__(self) -> None:
        self.solution = self._solve()
        self._effort = self.pricer.worthwhile(0)
        #: The centre's value. It is a true bound only if the pricing that gave it was exact.
        self._record = -np.inf
        #: How many pricings in a row have found no route for the master.
        self._misses = 0
        #: How many times in a row the LP has ignored new routes, as it does at the limit of its precision.
        self._idle = 0

    def certificates(self) -> Iterator[Certificate]:
        """Ever better certificates, at least one. When they end, `solution` is as good as optimal."""
        bound = None
        while True:
            pull = self._pull()
            priced, found = self._price(pull)
            if priced.exact and (bound is None or found.bound > bound):
                bound = found.bound
                yield found
            fresh = self._improving(priced.columns)
            exhausted = pull == 0 and len(fresh) == 0
            settled = exhausted or self._close(self._record + self._slack * abs(self.solution.value))
            boxed_in = self.solution.artificial and self.radius < 2.0**30 * self.master.unit
            if bound is not None and not boxed_in and (self._close(bound) or (exhausted and priced.exact)):
                return
            promising = self._record > self.master.goal.cutoff
            if (promising or (settled and not boxed_in)) and self._effort < self.pricer.efforts - 1:
                self._effort, self._record, self._misses = (
                    self.pricer.worthwhile(self._effort + 1),
                    -np.inf,
                    0,
                )
            elif len(fresh) or (settled and boxed_in):
                self.radius *= 3 if settled and boxed_in else 1
                self._misses = 0
                self._add(fresh)
                if priced.exact:  # what it has found may give the lesser effort more to do
                    self._effort = self.pricer.worthwhile(max(0, self.pricer.efforts - 2))
            else:
                self._misses += 1

    @property
    def _slack(self) -> float:
        """There is no use in converging closely on the answers of a pricing that is not exact."""
        return _ROUGHNESS * (self.pricer.efforts - 1 - self._effort) ** 2

    def _pull(self) -> float:
        """All of it for a first look at the centre, and less with each miss."""
        # When routes are counted, the master's own duals are mostly zero, and so far easier to price.
        sparse = self.master.fleet.counts_routes and self._effort == self.pricer.efforts - 1
        if not self.smoothed or self._misses > 1 or sparse:
            return 0.0
        return 1.0 if self._record == -np.inf and self._misses == 0 else _PULL / (1 + self._misses)

    def _price(self, pull: float) -> tuple[Priced, Certificate]:
        master, goal, fleet = self.master, self.master.goal, self.master.fleet
        goal.check()
        goal.count("pricing rounds")
        # Sums of duals on a grid are exact, so labels that should tie do tie, and one dominates the other.
        step = _GRID * master.unit
        duals = master.rows.signed(
            np.round((pull * self.centre + (1 - pull) * self.solution.duals) / step) * step
        )
        ceiling = duals[FLEET_ROW] + pull * max(0, self.solution.value - self._record) / fleet.max_routes
        duals[FLEET_ROW] = 0
        priced = self.pricer.price(
            master.rows, duals, ceiling if pull else self.solution.duals[FLEET_ROW], self._effort
        )
        found = certify(fleet, master.rows, duals, priced.least, goal.cutoff)
        value, feasible = self._made_feasible(found)
        if value > self._record:
            self._record, self.centre = value, feasible
        return priced, found

    def _made_feasible(self, found: Certificate) -> tuple[float, Floats]:
        """Duals near the certificate's under which the cheapest route has reduced cost 0, and their value."""
        duals = found.duals.copy()
        if not self.master.fleet.counts_routes:
            duals[FLEET_ROW] = found.least if np.isfinite(found.least) else 0
            return found.bound, duals
        if found.least >= 0.5:
            return found.bound, duals
        duals /= 1 - found.least  # every route costs 1, so scaling does it (Farley 1990)
        return float(self.master.rows.payments(duals).sum()), duals

    def _improving(self, columns: Columns) -> Columns:
        """The first few routes that would lower the master's value."""
        master = self.master
        reduced = (
            master.fleet.costs(columns)
            - master.rows.coefficients(master.fleet, columns) @ self.solution.duals
        )
        noise = max(_TOLERANCE * master.unit, 1e-12 * abs(self.solution.duals).sum())
        return columns[reduced < -noise][: 0 if self._idle > 3 else _ROUTES_PER_ROUND]

    def _add(self, columns: Columns) -> None:
        master = self.master
        if len(master.columns) > 8 * len(master.rows) + 300:
            master.thin_out(4 * len(master.rows) + 100)
        master.add_routes(columns)
        before, self.solution = self.solution.duals, self._solve()
        self._idle = self._idle + 1 if len(columns) and (before == self.solution.duals).all() else 0

    def _solve(self) -> Solution:
        master = self.master
        master.set_box(self.centre, self.radius)
        solution = master.solve()
        if solution.integral and solution.value <= master.goal.cutoff + _TOLERANCE * master.unit:
            master.goal.offer(*master.fleet.plan_of(solution.columns))
        return solution

    def _close(self, bound: float) -> bool:
        """Whether raising `bound` all the way to the LP's value would be of little use."""
        value = self.solution.value
        gap = 0 if self.solution.integral else min(self.master.goal.cutoff - value, 0.05 * abs(value))
        return value - bound <= max(_TOLERANCE * self.master.unit, _CLOSE_ENOUGH * gap)
