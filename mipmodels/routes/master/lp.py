"""The restricted master: an LP over the routes found so far, on HiGHS directly.

Its first columns are artificial. Each site has two, which hold the site's dual in a box and so keep the
duals from leaping about. One more meets every other row, so the LP always has a solution. Nothing here has to
be exact: the LP only proposes duals, and bounds come from pricing.
"""

import math
from dataclasses import dataclass, replace

import highspy
import numpy as np

from mipmodels.goal import Goal, Unresolved
from mipmodels.highs import new_highs, set_options
from mipmodels.routes.fleet import Fleet
from mipmodels.routes.master.rows import CAPACITY, VISIT, Rows
from mipmodels.routes.walks import Columns
from reliefcore.arrays import Flags, Floats

_DUAL_SIMPLEX, _PRIMAL_SIMPLEX = 1, 4
#: Costs are scaled so that the cutoff is near this, since the LP's tolerances are absolute.
_SCALED_CUTOFF = 1024
#: The LP is solved in stretches of this many iterations, with a look at the clock between them.
_STRETCH = 2000
NOISE = 1e-6
#: The work of a solve and of what goes with it, and of a pivot for each entry of the matrix.
_SECONDS_PER_SOLVE, _SECONDS_PER_ENTRY = 1.2e-3, 1.2e-9


@dataclass(frozen=True)
class Solution:
    value: float
    duals: Floats
    #: The routes that the solution uses, and how much of each.
    columns: Columns
    shares: Floats
    artificial: bool

    @property
    def integral(self) -> bool:
        return not self.artificial and bool((abs(self.shares - self.shares.round()) < NOISE).all())


class Master:
    def __init__(self, fleet: Fleet, goal: Goal, rows: Rows, columns: Columns) -> None:
        self.fleet, self.goal, self.rows = fleet, goal, rows
        self.columns = Columns.none()
        self.unit = 2.0 ** math.ceil(math.log2(goal.cutoff or goal.grain or 1)) / _SCALED_CUTOFF
        self._sites = sites = fleet.places - 1
        self._artificials = 2 * sites + 1
        self._reduced_costs = np.zeros(0)
        self._strategy = _DUAL_SIMPLEX
        self._lp = new_highs()
        set_options(self._lp, presolve="off", simplex_scale_strategy=0, simplex_iteration_limit=_STRETCH)
        self._lp.addRows(len(rows), rows.lower, rows.upper, 0, [], [], [])
        visits = np.eye(len(rows), dtype=np.int16)[1 : sites + 1]
        self._add_columns(np.zeros(self._artificials), np.vstack([visits, -visits, _needs(rows)]))
        self.add_routes(columns)

    def set_box(self, centre: Floats, radius: float) -> None:
        """Hold each site's dual near its entry in `centre`: within `radius` on average, and more if large."""
        visits = centre[1 : self._sites + 1]
        # While second visits are allowed no dual is negative, so a box that reaches zero needs no floor.
        radii = radius * (0.3 + 0.7 * abs(visits) / (abs(visits).mean() or 1))
        lowest = np.where((self.rows.upper[1] > 1) & (visits <= radii), -radii, visits - radii)
        others = (centre * _needs(self.rows)).clip(0).sum() + 4 * self._sites * radius
        costs = np.concatenate([visits + radii, -lowest, [others]]) / self.unit
        self._lp.changeColsCost(len(costs), np.arange(len(costs), dtype=np.int32), costs)

    def add_routes(self, columns: Columns) -> None:
        self._add_columns(self.fleet.costs(columns) / self.unit, self.rows.coefficients(self.fleet, columns))
        self._reduced_costs = np.concatenate([self._reduced_costs, np.zeros(len(columns))])
        self._strategy = _PRIMAL_SIMPLEX if len(self.columns) else _DUAL_SIMPLEX
        self.columns += columns

    def keep_routes(self, kept: Flags) -> None:
        dropped = (np.flatnonzero(~kept) + self._artificials).astype(np.int32)
        self._lp.deleteCols(len(dropped), dropped)
        self.columns, self._reduced_costs = self.columns[kept], self._reduced_costs[kept]

    def thin_out(self, most: int) -> None:
        """Keep the `most` routes of least reduced cost, and any that the last solution may rest on."""
        if len(self.columns) > most:
            self.keep_routes(self._reduced_costs <= max(NOISE, np.partition(self._reduced_costs, most)[most]))

    def add_rows(self, rows: Rows) -> None:
        lines = np.hstack(
            [np.zeros((len(rows), self._artificials)), rows.coefficients(self.fleet, self.columns).T]
        )
        lines[:, self._artificials - 1] = _needs(rows)
        self._lp.addRows(len(rows), rows.lower, rows.upper, *_sparse(lines))
        self.rows += rows
        self._strategy = _DUAL_SIMPLEX

    def keep_rows(self, kept: Flags) -> None:
        dropped = np.flatnonzero(~kept).astype(np.int32)
        self._lp.deleteRows(len(dropped), dropped)
        self.rows = self.rows[kept]

    def slack_cuts(self) -> Flags:
        """The cuts that the last solution meets with room to spare."""
        activity = np.array(self._lp.getSolution().row_value)
        room = np.minimum(activity - self.rows.lower, self.rows.upper - activity)
        return (self.rows.kind >= CAPACITY) & (room > 1e-3)

    def forbid_second_visits(self) -> bool:
        """Return whether they were allowed until now."""
        if self.rows.upper[1] == 1:
            return False
        visits, ones = np.flatnonzero(self.rows.kind == VISIT).astype(np.int32), np.ones(self._sites)
        self._lp.changeRowsBounds(self._sites, visits, ones, ones)
        self.rows = replace(self.rows, upper=np.where(self.rows.kind == VISIT, 1.0, self.rows.upper))
        self._strategy = _DUAL_SIMPLEX
        return True

    def solve(self) -> Solution:
        value = self._optimise()
        found = self._lp.getSolution()
        shares = np.array(found.col_value)
        self._reduced_costs = np.array(found.col_dual[self._artificials :])
        used = np.flatnonzero(shares[self._artificials :] > NOISE)
        artificial = bool(shares[: self._artificials].max() > NOISE)
        duals = self.rows.signed(np.array(found.row_dual) * self.unit)
        return Solution(value, duals, self.columns[used], shares[self._artificials + used], artificial)

    def value_with(self, row: Rows) -> float:
        """The LP's value with one more row and no more routes: an estimate for choosing a branch."""
        basis = self._lp.getBasis()
        self.add_rows(row)
        try:
            return self._optimise()
        finally:  # the node may go on after an exception, and must not keep the row
            self.keep_rows(np.arange(len(self.rows)) < len(self.rows) - 1)
            self._lp.setBasis(basis)

    def _optimise(self) -> float:
        set_options(self._lp, simplex_strategy=self._strategy)
        failures = 0
        while failures < 3:
            self._lp.run()
            pivots = self._lp.getInfo().simplex_iteration_count
            self.goal.run.spend(_SECONDS_PER_SOLVE + _SECONDS_PER_ENTRY * (10 + pivots) * self._lp.getNumNz())
            status = self._lp.getModelStatus()
            if status == highspy.HighsModelStatus.kOptimal:
                return self._lp.getObjectiveValue() * self.unit
            self.goal.check()
            if status != highspy.HighsModelStatus.kIterationLimit:  # numerical trouble: start afresh
                failures += 1
                self._lp.clearSolver()
                set_options(self._lp, simplex_strategy=(_PRIMAL_SIMPLEX, _DUAL_SIMPLEX)[failures % 2])
        raise Unresolved(f"HiGHS could not solve a master LP ({self._lp.modelStatusToString(status)})")

    def _add_columns(self, costs: Floats, lines: np.ndarray) -> None:
        count = len(costs)
        self._lp.addCols(count, costs, np.zeros(count), np.full(count, np.inf), *_sparse(lines))


def _needs(rows: Rows) -> np.ndarray:
    """The coefficients of the artificial column that meets every row but the sites'."""
    return np.where(rows.kind == VISIT, 0, rows.lower.clip(0)).astype(np.int16)


def _sparse(lines: np.ndarray) -> tuple[int, np.ndarray, np.ndarray, Floats]:
    line, index = np.nonzero(lines)
    starts = np.searchsorted(line, np.arange(len(lines)))
    return len(index), starts.astype(np.int32), index.astype(np.int32), lines[line, index].astype(float)
