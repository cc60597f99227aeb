"""Branch and cut over legs. Its proofs have only the steps `bound` and `branch`."""

import math

from mipmodels.certifying.branching import fractional_sets, merit, sides_of
from mipmodels.certifying.cases import Case, Cases
from mipmodels.certifying.columns import Rows
from mipmodels.certifying.cuts import leg_cuts
from mipmodels.certifying.generation import require_time
from mipmodels.certifying.leg_lp import LegLP
from mipmodels.certifying.master import TooHard
from mipmodels.certifying.model import Model
from mipmodels.certifying.openings import contradiction
from reliefcore.run import Run

#: Routes are long if there are more sites than this, and this many for each vehicle that they need.
_MANY_SITES, _LONG_ROUTE = 30, 15

#: The branches of a case: a row, and its limits.
_Branches = tuple[tuple[int, float, float], ...]


class NeedsRoutes(TooHard):
    """The LP over legs cannot tell its solution from a plan."""


def has_long_routes(model: Model) -> bool:
    """And nothing that the LP over legs would overlook."""
    adds_up = model.objective == "cost" or (model.objective == "minmax" and model.fleet == 1)
    if not adds_up or set(model.problem.rules) - {"missing legs", "open routes"}:
        return False
    return model.n > _MANY_SITES and model.n >= _LONG_ROUTE * Rows.first(model).lower[-1]


class LegTree(Cases[_Branches]):
    def __init__(self, run: Run, model: Model) -> None:
        super().__init__(model, ())
        self._run, self._lp = run, LegLP(model)

    def _settle(self, case: Case[_Branches]) -> None:
        model, lp = self._model, self._lp
        while True:
            require_time(self._run)
            rows = self._rows(case.start)
            if (rows.lower > rows.upper).any():
                case.note([contradiction(model, rows)], math.inf)
                return
            multipliers, flows = lp.solve(rows)
            case.note([multipliers.step("bound")], multipliers.earned)
            if multipliers.earned > model.cutoff:
                return
            lp.add_rows(leg_cuts(model, flows))
            if len(lp.rows) == len(rows):
                break
        trials = fractional_sets(model, flows, lp.rows)
        if not trials:
            raise NeedsRoutes
        for trial, _ in trials:
            lp.add_rows(trial)
        rows = self._rows(case.start)
        value, choices = lp.value_within(rows), [(rows.keys.index(trial.keys[0]), at) for trial, at in trials]
        row, entries = max(
            choices,
            key=lambda by: merit(
                value, (lp.value_within(rows.limited(by[0], *to)) for to in sides_of(by[1]))
            ),
        )
        case.branch(
            model.places(rows.sets[row]), entries, ((*case.start, (row, *to)) for to in sides_of(entries))
        )

    def _rows(self, branches: _Branches) -> Rows:
        rows = self._lp.rows
        for branch in branches:
            rows = rows.limited(*branch)
        return rows
