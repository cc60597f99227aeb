"""Solves a model whose x its user has relaxed. Its optimum is a bound, and its solution is seldom a plan."""

import math

from mipmodels.driver import plans
from mipmodels.driver.linear import LinearModel
from mipmodels.driver.narrowing import WIDE, is_too_wide
from mipmodels.driver.proof import Proof
from mipmodels.driver.relaxation import relax
from mipmodels.driver.scaling import scaled
from mipmodels.driver.with_highs import Solver, completed
from mipmodels.formulations.protocol import Separator
from reliefcore import measures
from reliefcore.arrays import Floats
from reliefcore.run import PROOF_TOLERANCE, Run


def solve_fractional(
    run: Run, written: LinearModel, strict: LinearModel, separate: Separator | None, solver: Solver
) -> None:
    """The bound is that of the model as `written`. A plan counts only if the `strict` model allows it."""
    relaxation = relax(written, run, separate)
    model = written.with_cuts(relaxation.cuts) if relaxation.cuts else written
    trusted, wide = not is_too_wide(run.problem), is_too_wide(run.problem, WIDE)
    rest = _Relaxed(run, model, None, solver, trusted, wide)
    rest.strict = strict
    bound = relaxation.bound
    if relaxation.value is not None and not wide:  # the duals prove nothing if a user's variable is unbounded
        bound = max(bound, relaxation.value * (1 - PROOF_TOLERANCE))
    run.raise_bound(bound)
    if relaxation.solution is None or (model.integer & (model.lower < model.upper)).any():
        rest.pursue()  # the LP may have no solution, or some variables are still whole numbers
    else:
        run.statistics["lp_bound"] = bound
        rest.offer(relaxation.solution)


class _Relaxed(Proof):
    strict: LinearModel

    def offer(self, values: Floats) -> None:
        """Rounding x may give a plan that breaks the user's rows, so each is tried on the model."""
        run, problem = self.run, self.run.problem
        routes, types = plans.plan_in(problem, self.model, values)
        if not measures.is_feasible(problem, routes, types):
            return
        better = measures.value(problem, routes, types=types) < run.value
        if better and completed(scaled(self.strict, math.inf)[0], routes, run, types).values is not None:
            run.offer(routes, types)

    def exclude(self, values: Floats) -> bool:
        return False
