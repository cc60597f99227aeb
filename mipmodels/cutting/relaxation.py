"""The linear program in HiGHS: the degree rows, and the cuts and edges that are of use at present."""

import math
from collections.abc import Callable
from enum import Enum, auto
from typing import NamedTuple

import highspy
import numpy as np

from mipmodels.cutting.network import Edges, Network
from mipmodels.cutting.rows import Rows, border_rows, border_sets, coefficients, likely_shifts, no_rows
from mipmodels.cutting.thinning import thinning_shifts
from mipmodels.highs import new_highs, set_options
from reliefcore.arrays import Flags, Floats, Ints

#: Costs are scaled so that a plan's value is near 2**this, far above HiGHS's absolute tolerances.
_VALUE_EXPONENT = 18
_DEAREST = 2.0**30  # a dearer edge is of no use at that scale, and would only spoil the arithmetic

#: A row or column leaves the LP after so many solutions in a row had no use for it.
_IDLE_ROW = 4
_IDLE_COLUMN = 60

#: In the units of `Run.work`.
_SECONDS_PER_RUN, _SECONDS_PER_PIVOT, _SECONDS_PER_ENTRY = 4e-4, 2e-5, 5e-9

_COLUMNS_AT_ONCE = 1_000  # they pass through a dense matrix


class Outcome(Enum):
    SOLVED = auto()
    INFEASIBLE = auto()
    UNFINISHED = auto()
    FAILED = auto()


_OUTCOMES = {
    highspy.HighsModelStatus.kOptimal: Outcome.SOLVED,
    highspy.HighsModelStatus.kInfeasible: Outcome.INFEASIBLE,
    highspy.HighsModelStatus.kModelEmpty: Outcome.INFEASIBLE,
    highspy.HighsModelStatus.kIterationLimit: Outcome.UNFINISHED,
}


class Branch(NamedTuple):
    """The border of the set `members` is crossed between `lower` and `upper` times."""

    members: Flags
    lower: float
    upper: float


class Point(NamedTuple):
    """A solution of the LP, by the edges that it uses."""

    value: float
    edges: Edges
    x: Floats
    flow: Floats
    duals: Floats


class Relaxation:
    """Nothing here is trusted for a proof. `rows` and `columns` mirror what HiGHS holds."""

    def __init__(self, network: Network, edges: Edges, spend: Callable[[float], None]) -> None:
        self.network, self._spend = network, spend
        self.edges = edges  # all that a better plan might use
        self.columns: Ints = np.zeros(0, np.int64)  # positions in `edges`
        self.rows = no_rows(network)
        self._row_idleness: Ints = np.zeros(0, np.int64)  # solves since each was last of use
        self._column_idleness: Ints = np.zeros(0, np.int64)
        self._branched: Flags = np.zeros(0, dtype=bool)  # rows whose limits hold only in this node
        self._ports = len(network.place)
        self._shifts = np.zeros((0, self._ports))  # HiGHS holds each row less these times the degree rows
        self._constant = math.fsum(network.constants)
        self._scale = 1.0
        self._highs = new_highs()
        # Each solve is a few pivots from the last. Presolve, scaling and steepest edge would cost more.
        set_options(self._highs, presolve="off", solver="simplex", simplex_scale_strategy=0)
        set_options(self._highs, simplex_dual_edge_weight_strategy=1)
        empty = _sparse(np.zeros((self._ports, 0)))
        self._highs.addRows(self._ports, network.least_degree, network.most_degree, *empty)

    def scale_for(self, value: float) -> None:
        """Suit the solver's tolerances to plans of about this value."""
        scale = 2.0 ** (_VALUE_EXPONENT - math.frexp(max(value, 1e-200))[1])
        if scale != self._scale:
            self._scale, count = scale, len(self.columns)
            self._highs.changeColsCost(count, np.arange(count, dtype=np.int32), self._costs(self.columns))

    def add_rows(self, rows: Rows) -> None:
        network, edges = self.network, self.edges.take(self.columns)
        matrix = coefficients(rows.masks, edges)
        shifts = thinning_shifts(matrix, edges, likely_shifts(rows), network.exact)
        matrix -= shifts[:, edges.tail] + shifts[:, edges.head]
        offsets = shifts @ network.most_degree
        self._highs.addRows(len(matrix), rows.lower - offsets, rows.upper - offsets, *_sparse(matrix))
        self._shifts = np.concatenate([self._shifts, shifts])
        self.rows = self.rows.join(rows)
        self._row_idleness = np.append(self._row_idleness, np.zeros(len(matrix), np.int64))
        self._branched = np.append(self._branched, np.zeros(len(matrix), dtype=bool))

    def impose(self, branches: tuple[Branch, ...]) -> None:
        """Undo the last node's branches and apply these. A later branch on a set lies within an earlier."""
        positions = np.flatnonzero(self._branched)
        free = border_rows(self.network, border_sets(self.network, self.rows.take(positions)))
        for position, lower, upper in zip(positions.tolist(), free.lower, free.upper, strict=True):
            self.limit_row(position, lower, upper)
        self._branched[:] = False
        if branches:
            rows = self.find_rows(np.array([branch.members for branch in branches]))
            for row, branch in zip(rows, branches, strict=True):
                self.limit_row(row, branch.lower, branch.upper)
            self._branched[rows] = True

    def purge(self) -> Rows:
        """Remove idle columns and rows, and return the rows."""
        if (self._column_idleness > 2 * _IDLE_COLUMN).any():
            self._remove_columns(self._column_idleness > _IDLE_COLUMN)
        idle = (self._row_idleness > _IDLE_ROW) & ~self._branched
        removed = self.rows.take(idle)
        if idle.any():
            positions = self._ports + np.flatnonzero(idle).astype(np.int32)
            self._highs.deleteRows(len(positions), positions)
            self.rows, self._branched = self.rows.take(~idle), self._branched[~idle]
            self._row_idleness, self._shifts = self._row_idleness[~idle], self._shifts[~idle]
        return removed

    def find_rows(self, sets: Flags) -> list[int]:
        """Where the border rows of these sets stand, after adding those that are missing."""
        rows = border_rows(self.network, sets)
        known = {mask.tobytes(): position for position, mask in enumerate(self.rows.masks)}
        positions: list[int] = []
        missing: list[int] = []
        for index, mask in enumerate(rows.masks):
            if (key := mask.tobytes()) not in known:
                known[key] = len(self.rows.masks) + len(missing)
                missing.append(index)
            positions.append(known[key])
        if missing:
            self.add_rows(rows.take(np.array(missing)))
        return positions

    def limit_row(self, position: int, lower: float, upper: float) -> None:
        self.rows.lower[position], self.rows.upper[position] = lower, upper
        offset = self._shifts[position] @ self.network.most_degree
        self._highs.changeRowBounds(self._ports + position, lower - offset, upper - offset)

    def add_columns(self, positions: Ints) -> None:
        for first in range(0, len(positions), _COLUMNS_AT_ONCE):
            self._add_columns(positions[first : first + _COLUMNS_AT_ONCE])

    def _add_columns(self, positions: Ints) -> None:
        edges, count = self.edges.take(positions), len(positions)
        degrees = np.zeros((count, self._ports))
        degrees[np.arange(count), edges.tail] = degrees[np.arange(count), edges.head] = 1
        cuts = (
            coefficients(self.rows.masks, edges) - self._shifts[:, edges.tail] - self._shifts[:, edges.head]
        )
        matrix = np.hstack([degrees, cuts.T])
        self._highs.addCols(count, self._costs(positions), np.zeros(count), edges.most, *_sparse(matrix))
        self.columns = np.append(self.columns, positions)
        self._column_idleness = np.append(self._column_idleness, np.zeros(count, np.int64))

    def _remove_columns(self, unwanted: Flags) -> None:
        positions = np.flatnonzero(unwanted).astype(np.int32)
        self._highs.deleteCols(len(positions), positions)
        self.columns, self._column_idleness = self.columns[~unwanted], self._column_idleness[~unwanted]

    def discard_edges(self, unwanted: Flags) -> None:
        """Forget these edges for good."""
        self._remove_columns(unwanted[self.columns])
        self.columns = (np.cumsum(~unwanted) - 1)[self.columns]
        self.edges = self.edges.take(~unwanted)

    def iterate(self, most: int) -> Outcome:
        """Go on from the present basis for at most this many pivots."""
        self._highs.setOptionValue("simplex_iteration_limit", most)
        self._highs.run()
        pivots, entries = self._highs.getInfo().simplex_iteration_count, self._highs.getNumNz()
        self._spend(_SECONDS_PER_RUN + (5 + pivots) * (_SECONDS_PER_PIVOT + _SECONDS_PER_ENTRY * entries))
        return _OUTCOMES.get(self._highs.getModelStatus(), Outcome.FAILED)

    def value(self) -> float:
        return float(self._highs.getObjectiveValue()) / self._scale + self._constant

    def point(self) -> Point:
        solution = self._highs.getSolution()
        x, duals = np.array(solution.col_value), np.array(solution.row_dual) / self._scale
        # A row or column is idle only where the basis stays valid without it.
        slack = (
            np.array(solution.row_value)[self._ports :] + self._shifts @ self.network.most_degree
            > self.rows.lower + 1e-6
        )
        self._row_idleness = (self._row_idleness + 1) * (duals[self._ports :] == 0)
        self._row_idleness[~slack] = np.minimum(self._row_idleness[~slack], _IDLE_ROW)
        self._column_idleness = (self._column_idleness + 1) * (np.array(solution.col_dual) > 1e-6)
        edges, x = self.edges.take(self.columns[x > 1e-7]), x[x > 1e-7]
        return Point(self.value(), edges, x, self.network.flow(edges, x), self._unshifted(duals))

    def ray(self) -> Floats:
        """Multipliers that show an infeasible LP to be so."""
        if not len(self.columns):  # HiGHS has no ray then, but every row that asks for anything is broken
            return np.ones(self._ports + len(self.rows.lower))
        return self._unshifted(np.array(self._highs.getDualRay()[2]))

    def basis(self) -> highspy.HighsBasis:
        return self._highs.getBasis()

    def restore(self, basis: highspy.HighsBasis) -> None:
        self._highs.setBasis(basis)

    def forget_basis(self) -> None:
        self._highs.clearSolver()

    def _unshifted(self, duals: Floats) -> Floats:
        """The multipliers of the rows as they are stated, from those of the thinned rows."""
        duals[: self._ports] -= duals[self._ports :] @ self._shifts
        return duals

    def _costs(self, positions: Ints) -> Floats:
        return np.clip(self.edges.cost[positions] * self._scale, -_DEAREST, _DEAREST)


def _sparse(matrix: Floats) -> tuple[int, np.ndarray, np.ndarray, Floats]:
    """The rows of a matrix as HiGHS takes them: the count of entries, the starts, indices and values."""
    lines, indices = np.nonzero(matrix)
    starts = np.searchsorted(lines, np.arange(len(matrix)))
    return len(lines), starts.astype(np.int32), indices.astype(np.int32), matrix[lines, indices]
