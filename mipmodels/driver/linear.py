"""A Pyomo model as arrays.

Pyomo only translates. Its own `solve` swallows Ctrl-C, captures standard output and hangs when two threads
overlap, and arrays can be scaled and sent to another process.
"""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Any, Self

import highspy
import numpy as np
from scipy import sparse

from mipmodels.formulations.protocol import Cut, Expression, Model
from reliefcore.arrays import Flags, Floats, Ints
from reliefcore.errors import InputError, SolverFault


@dataclass(frozen=True)
class LinearModel:
    """Minimise cost @ v + offset, where row_lower <= matrix @ v <= row_upper and lower <= v <= upper.

    The first columns are the model's x: column c is the arc from place arcs[c, 0] to place arcs[c, 1].
    Next come the departures, if it has vehicle types. Each is 1 if a route begins at a site with a type.
    """

    places: int
    arcs: Ints
    #: A site and a type in each row.
    departures: Ints
    cost: Floats
    offset: float
    lower: Floats
    upper: Floats
    integer: Flags
    matrix: sparse.csr_array
    row_lower: Floats
    row_upper: Floats

    def arc_values(self, values: Floats) -> Floats:
        """A solution's x as a matrix over the places."""
        x = np.zeros((self.places, self.places))
        x[tuple(self.arcs.T)] = values[: len(self.arcs)]
        return x

    def relaxed(self) -> Self:
        return replace(self, integer=np.zeros_like(self.integer))

    @property
    def choices(self) -> int:
        """How many columns, from the first, settle the plan."""
        return len(self.arcs) + len(self.departures)

    def with_choices_fixed(self, values: Floats) -> Self:
        """Bounds are narrowed, never replaced, so that an arc which the user has fixed stays so."""
        lower, upper, count = self.lower.copy(), self.upper.copy(), self.choices
        lower[:count] = np.maximum(lower[:count], values)
        upper[:count] = np.minimum(upper[:count], values)
        return replace(self, lower=lower, upper=upper)

    def without(self, values: Floats) -> Self:
        """With a row that forbids this solution's arcs and types together, and no other plan."""
        chosen = np.flatnonzero(values[: self.choices] > 0.5)
        return self._with_sums([chosen], [len(chosen) - 1])

    def with_cuts(self, cuts: Sequence[Cut]) -> Self:
        column = self.arc_values(np.arange(1.0, len(self.arcs) + 1)).astype(np.int64) - 1  # -1: no such arc
        rows = [column[tuple(np.reshape(cut.arcs, (-1, 2)).astype(np.int64).T)] for cut in cuts]
        return self._with_sums([row[row >= 0] for row in rows], [cut.upper for cut in cuts])

    def _with_sums(self, rows: Sequence[Ints], uppers: Sequence[float]) -> Self:
        starts = np.cumsum([0, *map(len, rows)])
        added = sparse.csr_array(
            (np.ones(starts[-1]), np.concatenate(rows), starts), shape=(len(rows), len(self.cost))
        )
        return replace(
            self,
            matrix=sparse.vstack([self.matrix, added], format="csr"),
            row_lower=np.append(self.row_lower, np.full(len(rows), -math.inf)),
            row_upper=np.append(self.row_upper, uppers),
        )

    def pass_to(self, highs: highspy.Highs) -> None:
        matrix = self.matrix
        status = highs.passModel(
            *(len(self.cost), len(self.row_lower), matrix.nnz),
            *(int(highspy.MatrixFormat.kRowwise), int(highspy.ObjSense.kMinimize), self.offset),
            *(self.cost, self.lower, self.upper, self.row_lower, self.row_upper),
            *(matrix.indptr.astype(np.int32), matrix.indices.astype(np.int32), matrix.data),
            self.integer.astype(np.int32),
        )
        if status == highspy.HighsStatus.kError:
            raise SolverFault("HiGHS refuses the model")


def translate(model: Model, *more_rows: Model) -> LinearModel:
    """The model's objective and active rows. A variable that is in none of them gets no column."""
    import pyomo.environ as pyo

    typed = getattr(model, "departures", {}) if model.component("by_type") is not None else {}
    columns = _Columns([*model.x.values(), *typed.values()])
    (objective,) = model.component_data_objects(pyo.Objective, active=True)
    costly, costs, offset = columns.terms(objective.expr, objective)
    indices: list[int] = []
    data: list[float] = []
    starts, sides = [0], []
    blocks = (model, *more_rows)
    for row in (row for block in blocks for row in block.component_data_objects(pyo.Constraint, active=True)):
        lower, body, upper = row.to_bounded_expression(evaluate_bounds=True)
        used, coefficients, constant = columns.terms(body, row)
        indices += used
        data += coefficients
        starts.append(len(indices))
        sides.append([side - constant for side in _interval(lower, upper)])

    variables = columns.variables
    cost = np.zeros(len(variables))
    cost[costly] = costs
    bounds = np.array([_range(variable) for variable in variables], dtype=float).reshape(-1, 2)
    row_bounds = np.array(sides, dtype=float).reshape(-1, 2)
    matrix = sparse.csr_array((data, indices, starts), shape=(len(sides), len(variables)), dtype=float)
    matrix.eliminate_zeros()
    integer = np.array([variable.is_integer() for variable in variables], dtype=bool)
    arcs, departures = (np.array(list(pairs), dtype=np.int64).reshape(-1, 2) for pairs in (model.x, typed))
    choices = model.problem.instance.places, arcs, departures
    lowers, uppers = bounds.T.copy()
    return LinearModel(*choices, cost, offset, lowers, uppers, integer, matrix, *row_bounds.T.copy())


class _Columns:
    """Numbers the variables in the order in which they are met."""

    def __init__(self, first: Iterable[Any]) -> None:
        from pyomo.repn import generate_standard_repn

        self._expand = generate_standard_repn
        self.variables = list(first)
        self._numbers = {id(variable): number for number, variable in enumerate(self.variables)}

    def terms(self, expression: Expression, owner: Any) -> tuple[list[int], Sequence[float], float]:
        """The columns, coefficients and constant of a linear expression."""
        expanded = self._expand(expression, quadratic=False)
        if not expanded.is_linear():
            raise InputError(f"{owner.name} is not linear, and only linear models can be solved")
        for variable in expanded.linear_vars:
            if self._numbers.setdefault(id(variable), len(self.variables)) == len(self.variables):
                self.variables.append(variable)
        used = [self._numbers[id(variable)] for variable in expanded.linear_vars]
        return used, expanded.linear_coefs, float(expanded.constant)


def _range(variable: Any) -> tuple[float, float]:
    return (variable.value, variable.value) if variable.fixed else _interval(*variable.bounds)


def _interval(lower: float | None, upper: float | None) -> tuple[float, float]:
    return -math.inf if lower is None else lower, math.inf if upper is None else upper
