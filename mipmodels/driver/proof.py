"""From a solver's claims to a proof: solve, check, add rows, solve again.

A solver's "optimal" is taken as no more than a solution and a bound. The solution is decoded and valued
afresh, and the bound is lowered by the solver's possible error. If the two do not then meet, the solution is
cut off and the model solved again. HiGHS has no lazy constraints, so rows are only added between solves.
"""

import math
from collections.abc import Sequence

from mipmodels.driver import plans, trust
from mipmodels.driver.linear import LinearModel
from mipmodels.driver.relaxation import relax
from mipmodels.driver.scaling import largest_objective_term, scaled, without_specks
from mipmodels.driver.with_highs import Attempt, Outcome, Solver, completed, solve_with_highs
from mipmodels.formulations.protocol import Cut, Separator
from reliefcore import measures
from reliefcore.arrays import Floats
from reliefcore.errors import SolverFault
from reliefcore.result import Status
from reliefcore.run import Run

#: After this many solutions have been cut off one by one, the numbers are taken to be beyond the solver.
MOST_EXCLUSIONS = 30

_TOO_WIDE = (
    "the numbers are too wide for this model: the best plans differ by less than the solver's error, so none "
    "is proven optimal; round the data more coarsely, or try routes or dp"
)
_NOT_TRUSTED = (
    "the numbers are too wide for the solver's bound to be trusted, so the bound is only the relaxation's; "
    "round the smallest times, weights or demands to 0, or lower the largest"
)
_NOT_PLANS = (
    "the solver keeps finding solutions that are not plans: the numbers are too wide for its tolerances, or "
    "the model lacks a row"
)


class Proof:
    """Solves one model for one run. Every plan that the run holds must be one that the model allows."""

    def __init__(
        self,
        run: Run,
        model: LinearModel,
        separate: Separator | None = None,
        solver: Solver = solve_with_highs,
        trusted: bool = True,
        wide: bool = False,
    ) -> None:
        self.run, self.model, self.separate, self.solver = run, model, separate, solver
        self.grain = trust.grain(run.problem)
        #: If not, the solver only finds plans, and the bound is the relaxation's.
        self.trusted = trusted
        #: If so, each bound needs a second solve.
        self.wide = wide
        self.presolve = True
        run.statistics.update(variables=len(model.cost), rows=len(model.row_lower))
        self.excluded = 0
        #: The best plan that has been cut off has this value. The solver's bounds cover only the others.
        self.ceiling = math.inf

    def pursue(self) -> None:
        run = self.run
        # The relaxation's rows spare most solves of the MIP, and its bound needs no trust.
        if self.separate or self.wide:
            relaxation = relax(self.model, run, self.separate)
            self._add_cuts(relaxation.cuts)
            run.raise_bound(trust.rounded_up(relaxation.bound, self.grain))
        while not run.finished and self.solve_once():
            pass
        if run.status in (Status.OPTIMAL, Status.INFEASIBLE):
            return
        if not self.trusted:
            run.warn(_NOT_TRUSTED)
        elif self.excluded:
            run.warn(_TOO_WIDE if math.isfinite(self.ceiling) else _NOT_PLANS)

    def solve_once(self) -> bool:
        """Solve once, and return whether another solve could do better."""
        try:
            values = self._solve()
        except SolverFault as fault:
            if not self.presolve:
                self.run.warn(f"the solver's claim was set aside: {fault}")
                return False
            self.presolve = False  # where most such faults come from
            return True
        if values is None or self.run.finished:
            return False
        if self.separate and (cuts := self.separate(self.run.problem, self.model.arc_values(values).round())):
            self._add_cuts(cuts)
            return True
        return self.exclude(values)

    def _solve(self) -> Floats | None:
        """Report what one solve finds. Return the solution that the solver calls optimal, if there is one."""
        run = self.run
        model, worth = scaled(without_specks(self.model), run.value)
        largest_term = largest_objective_term(model)

        def believe(bound: float) -> None:
            if self.trusted and bound > -math.inf:
                bound = trust.rounded_up(worth * trust.lowered(bound, largest_term), self.grain)
                run.raise_bound(min(bound, self.ceiling))

        def attempt(presolve: bool) -> Outcome:
            on_bound = (lambda bound: None) if self.wide else believe
            outcome = self.solver(Attempt(model, run, self._start(model), presolve, self.offer, on_bound))
            self._count(nodes=outcome.nodes, solves=1)
            if outcome.values is not None:
                self.offer(outcome.values)
            return outcome

        outcome = attempt(self.presolve)
        if self.presolve and (self.wide or outcome.bound == math.inf):  # the claims that have been wrong
            second = Outcome() if run.finished else attempt(presolve=False)
            outcome = min(outcome, second, key=lambda claim: claim.bound)
        believe(outcome.bound)
        return outcome.values if outcome.complete else None

    def _start(self, model: LinearModel) -> Floats | None:
        if not self.run.routes or self.ceiling <= self.run.value:
            return None
        # HiGHS drops an infeasible start in silence, and would go on to prove a bound without that plan.
        outcome = completed(model, self.run.routes, self.run, self.run.route_types, self.presolve)
        if outcome.bound == math.inf:
            raise SolverFault(f"the model does not allow a known plan of value {self.run.value:g}")
        return outcome.values

    def offer(self, values: Floats) -> None:
        self.run.offer(*plans.plan_in(self.run.problem, self.model, values))

    def exclude(self, values: Floats) -> bool:
        """Cut off a solution that is no plan, or whose true value the bound does not reach."""
        if self.excluded == MOST_EXCLUSIONS or (self.run.routes and not self.trusted):
            return False
        self.excluded += 1
        problem = self.run.problem
        routes, types = plans.plan_in(problem, self.model, values)
        if measures.is_feasible(problem, routes, types):
            self.ceiling = min(self.ceiling, measures.value(problem, routes, types=types))
        self.model = self.model.without(values)
        return True

    def _add_cuts(self, cuts: Sequence[Cut]) -> None:
        if cuts:
            self.model = self.model.with_cuts(cuts)
            self._count(cuts=len(cuts))

    def _count(self, **counts: int | None) -> None:
        for name, count in counts.items():
            if count is not None:
                self.run.statistics[name] = self.run.statistics.get(name, 0) + count
