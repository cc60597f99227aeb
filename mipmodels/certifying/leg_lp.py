"""Multipliers from the LP over legs, for long routes, on which column generation is slow.

Each site is entered once and left as often, and the sets of `Rows` are entered within their limits. The duals
of "left as often" cancel along any walk. So if no leg has a negative reduced cost, no walk has one either.
"""

import highspy
import numpy as np

from mipmodels.certifying.columns import Rows
from mipmodels.certifying.master import SIZE, Multipliers, TooHard, unit_of
from mipmodels.certifying.model import NEVER, Model
from mipmodels.highs import new_highs, set_options
from reliefcore.arrays import Flags, Floats, Ints

_NEAREST = 6


class LegLP:
    """The LP's rows are the n balances and then `rows`. Legs join it as their reduced costs ask."""

    def __init__(self, model: Model) -> None:
        n, roads = model.n, model.roads[0]
        self._model, self._unit, self._value, self._open = (
            model,
            unit_of(model),
            roads.value,
            roads.step < NEVER,
        )
        self._highs, none = new_highs(), np.zeros(0, np.int32)
        set_options(self._highs, presolve="off")
        self._highs.addRows(n, np.zeros(n), np.zeros(n), 0, none, none, np.zeros(0))
        #: Each column's leg. A slack column has the end node twice, which enters nothing.
        self._legs = np.zeros((0, 2), np.int64)
        self.rows = Rows.first(model)[:0]
        self.add_rows(Rows.first(model))
        lengths = np.where(self._open, roads.value, NEVER)
        near = lengths <= np.sort(lengths, axis=0)[min(_NEAREST, n)]
        self._add_legs(np.argwhere(self._open & (near | near.T)))

    def add_rows(self, rows: Rows) -> None:
        known, self.rows = len(self.rows), self.rows + rows
        new = self.rows[known:]
        lower = np.minimum(new.lower, new.upper)
        self._highs.addRows(len(new), lower, new.upper, *_sparse(self._entering(new.sets, self._legs)))
        slacks = np.eye(len(new), self._model.n + len(self.rows), self._model.n + known)
        self._add_columns(np.full(2 * len(new), 2 * SIZE), np.vstack([slacks, -slacks]))
        self._legs = np.vstack([self._legs, np.full((2 * len(new), 2), self._model.n + 1)])

    def value_within(self, rows: Rows) -> float:
        """The LP's value on its present legs, under these limits on its rows."""
        if (rows.lower > rows.upper).any():
            return np.inf
        which = np.arange(len(rows), dtype=np.int32) + self._model.n
        self._highs.changeRowsBounds(len(rows), which, rows.lower, rows.upper)
        self._highs.run()
        if self._highs.getModelStatus() != highspy.HighsModelStatus.kOptimal:
            raise TooHard("HiGHS failed on one of its LPs")
        return float(self._highs.getObjectiveValue())

    def solve(self, rows: Rows) -> tuple[Multipliers, Floats]:
        """Multipliers that hold for all legs, and the LP's flow on each leg."""
        n = self._model.n
        while True:
            self.value_within(rows)
            solution = self._highs.getSolution()
            duals = np.array(solution.row_dual)
            multipliers = Multipliers(self._model, rows, np.concatenate([[0, 0], duals[n:]]))
            # Round-off may leave a leg slightly negative. Its site's potential or price then gives way.
            potentials = np.append(np.round(duals[:n] * self._unit).astype(np.int64), [0, 0])
            reduced = self._reduced(multipliers, potentials)
            missing = reduced < -1e-5 * self._unit
            missing[tuple(self._legs.T)] = False
            if not missing.any():
                break
            self._add_legs(np.argwhere(missing)[np.argsort(reduced[missing], kind="stable")[: 2 * n]])
        potentials[:n] -= reduced[:n, n + 1].clip(max=0)
        multipliers.sets[:n] += self._reduced(multipliers, potentials)[:, :n].min(axis=0).clip(max=0)
        flows = np.zeros((n + 2, n + 2))
        flows[tuple(self._legs.T)] = solution.col_value
        return multipliers, flows * self._open

    def _reduced(self, multipliers: Multipliers, potentials: Ints) -> Ints:
        reduced = self._value - multipliers.on_legs() - potentials + potentials[:, None]
        return np.where(self._open, reduced, NEVER)

    def _add_legs(self, legs: Ints) -> None:
        sites = np.arange(self._model.n)
        balances = (legs[:, 1:] == sites).astype(float) - (legs[:, :1] == sites)
        matrix = np.hstack([balances, self._entering(self.rows.sets, legs).T])
        self._add_columns(self._value[tuple(legs.T)] / self._unit, matrix)
        self._legs = np.vstack([self._legs, legs])

    def _add_columns(self, costs: Floats, matrix: Floats) -> None:
        zeros = np.zeros(len(costs))
        self._highs.addCols(len(costs), costs, zeros, zeros + np.inf, *_sparse(matrix))

    @staticmethod
    def _entering(sets: Flags, legs: Ints) -> Floats:
        return (sets[:, legs[:, 1]] & ~sets[:, legs[:, 0]]).astype(float)


def _sparse(matrix: Floats) -> tuple[int, np.ndarray, np.ndarray, Floats]:
    lines, places = np.nonzero(matrix)
    starts = np.searchsorted(lines, np.arange(len(matrix)))
    return len(places), starts.astype(np.int32), places.astype(np.int32), matrix[lines, places]
