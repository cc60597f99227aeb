"""One solve with any other solver that Pyomo knows.

These solvers say nothing until they return, and Pyomo's `solve` cannot be interrupted, so they always run in
a child process.
"""

import logging
import math
import re
import shutil
import time
from collections.abc import Iterator
from importlib.util import find_spec
from typing import Any

import numpy as np
import pyomo.environ as pyo
from pyomo.common.log import LoggingIntercept
from pyomo.contrib.solver.common.base import LegacySolverWrapper
from pyomo.core.expr import LinearExpression
from pyomo.solvers.plugins.solvers.cplex_direct import CPLEXDirect
from pyomo.solvers.plugins.solvers.GLPK import GLPKSHELL

from mipmodels.driver.dialects import dialect_of, family
from mipmodels.driver.linear import LinearModel
from mipmodels.driver.with_highs import Attempt, Outcome
from mipmodels.formulations.protocol import Model, Row
from reliefcore.arrays import Floats
from reliefcore.errors import InputError

_Condition = pyo.TerminationCondition
_NO_SOLUTION = (_Condition.infeasible, _Condition.infeasibleOrUnbounded)  # no objective here can fall below 0
#: A line of GLPK's log, such as "+ 5120: mip = 1.419e+03 >= 3.710e+02 73.9% (902; 61)".
_GLPK_BOUND = re.compile(r"^\+ *\d+: .*>= +(-?\d\.\d+e[+-]\d+)", re.MULTILINE)


def find_solver(name: str) -> Any:
    """The Pyomo solver of this name, or an InputError that says how to get it."""
    if not isinstance(name, str) or name not in pyo.SolverFactory:
        raise InputError(f"solver must be highs, scip, cbc or another that Pyomo knows; got {name!r}")
    with LoggingIntercept(module="pyomo", level=logging.CRITICAL):  # Pyomo would print its own complaint
        for solver in _interfaces(name):
            if solver.available(exception_flag=False):
                return solver
    advice = dialect_of(name).install
    raise InputError(f"the solver {name} is not installed; {advice}; or use highs, which is included")


def _interfaces(name: str) -> Iterator[Any]:
    """The ways to reach a solver, the best first."""
    if name == "scip" and find_spec("pyscipopt"):
        yield pyo.SolverFactory("scip_direct")
    if family(name) == "cbc" and (path := _cbc_path()):
        yield pyo.SolverFactory("cbc", executable=path)
    if family(name) == "xpress":  # the older interface drops the bound at the time limit
        yield pyo.SolverFactory("xpress_direct_v2")
    # A persistent interface gains nothing where each model is solved once, and most want it set beforehand.
    direct = f"{family(name)}_direct"
    persistent = "_persistent" in name or name.startswith("appsi_")
    yield pyo.SolverFactory(direct if persistent and direct in pyo.SolverFactory else name)
    if name == "cplex":  # the wheel has the library and no executable
        yield pyo.SolverFactory(direct)


def solve_with_pyomo(name: str, attempt: Attempt) -> Outcome:
    solver, model, run = find_solver(name), _as_pyomo(attempt.model), attempt.run
    dialect = dialect_of(name)
    # The answer has to be back before the deadline, and Pyomo takes its time over a large model.
    seconds = max(0.1, 0.95 * run.seconds_left - 0.3 - 1e-5 * attempt.model.matrix.nnz)
    options = dialect.options(seconds, run.threads, run.seed, attempt.presolve)
    arguments: dict[str, Any] = {"load_solutions": False, "options": options}
    if math.isfinite(seconds):
        arguments["timelimit"] = max(1, math.floor(seconds)) if name == "glpk" else seconds
    if attempt.start is not None:
        _set_start(model, np.where(attempt.model.integer, attempt.start.round(), attempt.start))
        if isinstance(solver, LegacySolverWrapper) and "warmstart_discrete_vars" in solver.config:
            solver.config.warmstart_discrete_vars = True
        elif solver.warm_start_capable():
            arguments["warmstart"] = True
    if family(name) == "scip":
        _let_scip_release_the_gil()

    began = time.monotonic()
    results = solver.solve(model, **arguments)
    _recover_bound(solver, results)
    # Pyomo reads a CBC run that timed out without a plan as "infeasible".
    outcome = _outcome(model, results, dialect.clear_verdicts or time.monotonic() - began < seconds)
    if outcome.bound == -math.inf:
        late = time.monotonic() - began >= seconds
        ending = "ran out of time" if late else f"ended as {str(results.solver.termination_condition)!r}"
        run.warn(f"{name} {ending} and handed in no bound, so any that it had reached is lost")
    return outcome


def _recover_bound(solver: Any, results: Any) -> None:
    """At the time limit, Pyomo drops GLPK's bound, and CPLEX's if it has no plan."""
    bound = None
    if isinstance(solver, GLPKSHELL) and "TIME LIMIT EXCEEDED" in solver._log:
        bound = float([-math.inf, *_GLPK_BOUND.findall(solver._log)][-1])
    elif isinstance(solver, CPLEXDirect):
        solution = solver._solver_model.solution
        if solution.get_status() == solution.status.MIP_time_limit_infeasible:  # "infeasible": no plan yet
            bound = solution.MIP.get_best_objective()
    if bound is not None:
        results.solver.termination_condition = _Condition.maxTimeLimit
        results.problem.lower_bound = bound


def _outcome(model: Model, results: Any, believed: bool) -> Outcome:
    condition, nodes = results.solver.termination_condition, _nodes(results)
    if condition in _NO_SOLUTION:
        return Outcome(bound=math.inf, complete=True, nodes=nodes) if believed else Outcome(nodes=nodes)
    values = None
    if len(results.solution) > 0 and results.solution(0).variable:
        results.solver.status = pyo.SolverStatus.ok  # or Pyomo refuses the plan of a solver that was stopped
        model.solutions.load_from(results)
        values = np.array([variable.value or 0 for variable in model.v.values()], dtype=float)
    complete = believed and condition == _Condition.optimal
    bound = results.problem.lower_bound
    if not isinstance(bound, int | float) or not math.isfinite(bound):
        return Outcome(values, -math.inf, False, nodes)
    if not complete:  # the bound may come from a log, with six digits, or be the plan's own value
        value = results.problem.upper_bound or math.inf
        stopped = condition == _Condition.maxTimeLimit and bound < value
        bound = bound * (1 - 1e-5) if stopped else -math.inf
    return Outcome(values, bound, complete, nodes)


def _nodes(results: Any) -> int | None:
    count = results.solver.statistics.branch_and_bound.number_of_created_subproblems
    return count if isinstance(count, int) else None


def _as_pyomo(linear: LinearModel) -> Model:
    """The scaled model with its added rows, as Pyomo components again."""
    model = pyo.ConcreteModel()
    model.v = pyo.Var(
        range(len(linear.cost)),
        domain=lambda model, c: pyo.Integers if linear.integer[c] else pyo.Reals,
        bounds=lambda model, c: (float(linear.lower[c]), float(linear.upper[c])),
    )
    v, matrix = list(model.v.values()), linear.matrix

    def terms(columns: Any, coefficients: Any) -> LinearExpression:
        used = [v[column] for column in columns] or v[:1]  # Pyomo refuses a row without a variable
        return LinearExpression(linear_coefs=coefficients.tolist() or [0], linear_vars=used)

    @model.Constraint(range(len(linear.row_lower)))
    def row(model: Model, r: int) -> Row:
        entries = slice(matrix.indptr[r], matrix.indptr[r + 1])
        body = terms(matrix.indices[entries], matrix.data[entries])
        lower, upper = float(linear.row_lower[r]), float(linear.row_upper[r])
        return body == lower if lower == upper else (lower, body, upper)

    costly = np.flatnonzero(linear.cost)
    model.objective = pyo.Objective(expr=terms(costly, linear.cost[costly]) + linear.offset)
    return model


def _set_start(model: Model, values: Floats) -> None:
    for variable, value in zip(model.v.values(), values.tolist(), strict=True):
        variable.set_value(value, skip_validation=True)


def _let_scip_release_the_gil() -> None:
    """Pyomo calls the `optimize` that blocks every thread, even the one that ends an orphaned child."""
    if find_spec("pyscipopt"):
        import pyscipopt

        class Model(pyscipopt.scip.Model):
            def optimize(self) -> None:
                self.optimizeNogil()

        pyscipopt.Model = Model


def _cbc_path() -> str | None:
    import pulp

    return shutil.which("cbc") or shutil.which(pulp.PULP_CBC_CMD.pulp_cbc_path)
