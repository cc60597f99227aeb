"""The linear relaxation, with a bound that does not depend on the solver's accuracy."""

import math
from typing import NamedTuple

import highspy
import numpy as np

from mipmodels.driver.linear import LinearModel
from mipmodels.driver.scaling import scaled
from mipmodels.formulations.protocol import Cut, Separator
from mipmodels.highs import new_highs, set_options
from reliefcore.arrays import Floats
from reliefcore.run import Run


class Relaxation(NamedTuple):
    #: Valid however early the time ran out.
    bound: float
    #: The relaxation's optimum, or None if there is none or it was not reached.
    value: float | None
    cuts: list[Cut]
    #: Its solution, where there is a value. Only the model's choices are in their own units.
    solution: Floats | None = None


def relax(model: LinearModel, run: Run, separate: Separator | None = None) -> Relaxation:
    """Solve with fractional x, and again with the rows that `separate` finds, until it finds none."""
    model, worth = scaled(model, run.value)
    highs = new_highs()
    model.relaxed().pass_to(highs)
    bound = 0.0
    cuts: list[Cut] = []
    while run.seconds_left > 0:
        set_options(highs, time_limit=highs.getRunTime() + run.seconds_left)  # an LP's clock never restarts
        highs.run()
        if highs.getModelStatus() != highspy.HighsModelStatus.kOptimal:
            break
        solution = highs.getSolution()
        bound = max(bound, worth * dual_bound(model, np.array(solution.row_dual)))
        values = np.array(solution.col_value)
        found = separate(run.problem, model.arc_values(values)) if separate else []
        if not found:
            return Relaxation(bound, worth * highs.getObjectiveValue(), cuts, values)
        cuts += found
        model = model.with_cuts(found)
        rows = model.matrix[-len(found) :]
        sides = model.row_lower[-len(found) :], model.row_upper[-len(found) :]
        highs.addRows(len(found), *sides, rows.nnz, rows.indptr[:-1], rows.indices, rows.data)
    return Relaxation(bound, None, cuts)


def dual_bound(model: LinearModel, duals: Floats) -> float:
    """Weak duality, which holds for any duals at all (Neumaier and Shcherbina, 2004).

    cost @ v = duals @ (matrix @ v) + reduced costs @ v, and each term is least at one of its two bounds.
    """
    sides = np.where(duals > 0, model.row_lower, model.row_upper)
    duals, sides = (np.where(np.isfinite(sides), array, 0) for array in (duals, sides))
    reduced = model.cost - duals @ model.matrix
    ends = np.where(reduced > 0, model.lower, np.where(reduced < 0, model.upper, 0))
    if not np.isfinite(ends).all():
        return -math.inf
    sizes = abs(duals) @ abs(sides) + (abs(model.cost) + abs(duals) @ abs(model.matrix)) @ abs(ends)
    return math.fsum([model.offset, *(duals * sides), *(reduced * ends)]) - 1e-12 * float(sizes)
