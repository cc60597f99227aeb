"""The master LP. It only proposes multipliers: what they prove is worked out in whole numbers."""

from typing import Any, NamedTuple

import highspy
import numpy as np

from mipmodels.certifying.columns import Columns, Rows
from mipmodels.certifying.model import NEVER, Model
from mipmodels.highs import new_highs, set_options
from reliefcore.arrays import Floats, Ints

#: In the LP's units the cutoff is about this.
SIZE = 2.0**13


class TooHard(Exception):
    """The proof cannot go on. What it has reached still holds."""


class Solution(NamedTuple):
    value: float
    #: For the vehicle types, the budget, and then the rows.
    duals: Floats
    used: Columns
    shares: Floats
    #: Whether the box on the duals binds, so that the routes alone do not meet the rows.
    boxed_in: bool


class Multipliers:
    """Duals as whole numbers, in the units of the model."""

    def __init__(self, model: Model, rows: Rows, duals: Floats) -> None:
        self.model, self.rows, self.unit = model, rows, unit_of(model)
        if not abs(duals).sum() * self.unit < NEVER / 2:
            raise TooHard("its multipliers grew too large")
        kinds = len(model.counts)
        # On a grid, more labels tie exactly, and the certificate is shorter.
        whole = np.round(np.round(duals * 2.0**20) * (self.unit / 2.0**20)).astype(np.int64)
        self.types: Ints = whole[:kinds].clip(max=0)
        self.cost = min(0, int(whole[kinds] / max(1, model.budget))) * model.has_budget
        self.sets: Ints = np.where(rows.pairs, whole[kinds + 1 :].clip(max=0), whole[kinds + 1 :])

    def level(self, least: int) -> None:
        """Charge each route this much more, so that the least reduced cost becomes 0."""
        self.sets[self.model.n] += min(least, NEVER // 8)

    @property
    def earned(self) -> int:
        """No plan is worth less, if no reduced cost is negative."""
        limits = np.where(self.sets > 0, self.rows.lower, self.rows.upper).astype(np.int64).tolist()
        pairs = zip([*self.sets.tolist(), *self.types.tolist()], [*limits, *self.model.counts], strict=True)
        return sum(each * limit for each, limit in pairs) + self.cost * self.model.budget

    @property
    def duals(self) -> Floats:
        return np.concatenate([self.types, [self.cost * self.model.budget], self.sets]) / self.unit

    def on_legs(self) -> Ints:
        """What each leg earns by entering sites and sets."""
        n = self.model.n
        used = np.flatnonzero(self.sets[n:]) + n
        sets = self.rows.sets[used]
        return (~sets).T.astype(np.int64) @ (sets * self.sets[used, None]) + np.append(self.sets[:n], [0, 0])

    def step(self, name: str) -> dict[str, Any]:
        model, rows = self.model, self.rows
        used = [at for at in range(model.n, len(rows)) if self.sets[at]]
        fields = {
            field: [
                [model.places(rows.sets[at]), int(self.sets[at])] for at in used if rows.pairs[at] == pairs
            ]
            for field, pairs in (("sets", False), ("pairs", True))
        } | {"types": self.types.tolist() if self.types.any() else None, "cost": self.cost}
        prices = self.sets[: model.n].tolist()
        return {"step": name, "prices": prices} | {field: given for field, given in fields.items() if given}


def unit_of(model: Model) -> float:
    return 2.0 ** (model.cutoff.bit_length() or 44) / SIZE


class Master:
    """Each row has two slack columns, whose costs hold its dual in a box."""

    def __init__(self, model: Model, rows: Rows, columns: Columns, listed: bool) -> None:
        self.model, self.rows, self.listed, self.unit = model, rows, listed, unit_of(model)
        self.first_row = len(model.counts) + 1
        self._upper = np.concatenate(
            [np.where(len(model.counts) > 1, model.counts, np.inf), [np.inf], rows.upper]
        )
        if model.has_budget:
            self._upper[self.first_row - 1] = 1 if model.budget else 0
        self._lower = np.concatenate([np.full(self.first_row, -np.inf), rows.lower])
        self._highs, size = new_highs(), len(self._lower)
        set_options(self._highs, presolve="off", simplex_scale_strategy=0)
        nothing = np.zeros(0, np.int32)
        self._highs.addRows(size, self._lower, self._upper, 0, nothing, nothing, np.zeros(0))
        self._slacks = np.arange(2 * size, dtype=np.int32)
        self._append(np.zeros(2 * size), np.vstack([np.eye(size), -np.eye(size)]))
        # Without a hard limit on the fleet, duals that no route admits would leave the LP unbounded.
        self._highs.changeColBounds(size + self.first_row + model.n, 0, 0)
        #: A row that stands for many sites may move its dual further.
        self._reach = np.ones(size)
        self._reach[: self.first_row] = self._reach[self.first_row + model.n] = model.n
        self.columns = Columns.none(model)
        self.add(columns)

    def matrix(self, columns: Columns) -> Floats:
        types = columns.type[:, None] == np.arange(len(self.model.counts))
        costs = columns.cost / max(1, self.model.budget)
        return np.column_stack([types, costs, self.rows.counts(columns, self.listed)])

    def add(self, columns: Columns) -> None:
        self._append(columns.value / self.unit, self.matrix(columns))
        self.columns += columns

    def add_improving(self, columns: Columns, duals: Floats, most: int) -> int:
        matrix = self.matrix(columns)
        chosen = np.flatnonzero(columns.value / self.unit - matrix @ duals < -1e-5)[:most]
        self._append(columns.value[chosen] / self.unit, matrix[chosen])
        self.columns += columns[chosen]
        return len(chosen)

    def promising(self, most: int) -> Ints:
        """The columns with the least reduced costs in the last solution."""
        reduced = np.array(self._highs.getSolution().col_dual)[len(self._slacks) :]
        return np.flatnonzero(reduced <= max(1e-6, np.sort(reduced)[:most].max(initial=0)))

    def thin_out(self, most: int) -> None:
        kept = self.promising(most)
        dropped = np.setdiff1d(np.arange(len(self.columns)), kept) + len(self._slacks)
        self._highs.deleteCols(len(dropped), dropped.astype(np.int32))
        self.columns = self.columns[kept]

    def set_box(self, centre: Floats, radius: float) -> None:
        centre = np.where(
            self._upper == np.inf, 0, np.where(self._lower == -np.inf, centre.clip(max=0), centre)
        )
        costs = np.concatenate([centre + radius * self._reach, radius * self._reach - centre])
        self._highs.changeColsCost(len(costs), self._slacks, costs)

    def solve(self, primal: bool = True) -> Solution:
        self._run(primal)
        solution = self._highs.getSolution()
        shares = np.array(solution.col_value)
        slack, shares = shares[: len(self._slacks)], shares[len(self._slacks) :]
        used = np.flatnonzero(shares > 1e-7)
        value = self._highs.getObjectiveValue()
        return Solution(
            value, np.array(solution.row_dual), self.columns[used], shares[used], slack.max() > 1e-7
        )

    def value_within(self, row: int, lower: float, upper: float) -> float:
        """The LP's value if a row had these limits."""
        row += self.first_row
        lower, upper = max(lower, self._lower[row]), min(upper, self._upper[row])
        if lower > upper:
            return np.inf
        self._highs.changeRowBounds(row, lower, upper)
        value = self._run(primal=False)
        self._highs.changeRowBounds(row, self._lower[row], self._upper[row])
        return value

    def value_without(self, columns: Ints) -> float:
        which, zeros = (columns + len(self._slacks)).astype(np.int32), np.zeros(len(columns))
        self._highs.changeColsBounds(len(which), which, zeros, zeros)
        value = self._run(primal=False)
        self._highs.changeColsBounds(len(which), which, zeros, zeros + np.inf)
        return value

    def _run(self, primal: bool) -> float:
        for strategy in (4 if primal else 1, 1):
            set_options(self._highs, simplex_strategy=strategy)
            self._highs.run()
            if self._highs.getModelStatus() == highspy.HighsModelStatus.kOptimal:
                return float(self._highs.getObjectiveValue())
            self._highs.clearSolver()
        raise TooHard("HiGHS failed on one of its LPs")

    def _append(self, costs: Floats, matrix: Floats) -> None:
        columns, rows = np.nonzero(matrix)
        starts, zeros = np.searchsorted(columns, np.arange(len(costs))).astype(np.int32), np.zeros(len(costs))
        entries = matrix[columns, rows]
        self._highs.addCols(
            len(costs), costs, zeros, zeros + np.inf, len(rows), starts, rows.astype(np.int32), entries
        )
