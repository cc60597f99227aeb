"""One solve with any other solver that Pyomo knows.

These solvers say nothing until they return, and Pyomo's `solve` cannot be interrupted, so they always run in
a child process.
"""

import logging
import math
import shutil
import time
from importlib.util import find_spec
from typing import Any

import numpy as np
import pyomo.environ as pyo
from pyomo.common.log import LoggingIntercept
from pyomo.contrib.solver.common.base import LegacySolverWrapper
from pyomo.core.expr import LinearExpression

from mipmodels.driver.linear import LinearModel
from mipmodels.driver.with_highs import Attempt, Outcome
from mipmodels.formulations.protocol import Model, Row
from reliefcore.arrays import Floats
from reliefcore.errors import InputError

_ADVICE = {
    "scip": "install it with: pip install 'reliefroute[scip]', or pip install pyscipopt",
    "cbc": "install it with: pip install 'pulp>=3.3,<4'",
    "glpk": "install glpsol, for example with: apt install glpk-utils, or conda install glpk",
    "gurobi": "install it with: pip install gurobipy, and use the solver gurobi_direct",
    "cplex": "install it with: pip install cplex, and use the solver cplex_direct",
    "xpress": "install it with: pip install xpress, and use the solver xpress_direct",
}

#: Each solver's way to ask for a full proof. The bound of any other stands as the solver reports it.
_OPTIONS: dict[str, dict[str, float]] = {
    "scip": {"limits/gap": 0, "display/verblevel": 0, "heuristics/completesol/maxunknownrate": 1},
    "cbc": {"ratioGap": 0, "allowableGap": 0},
    "gurobi": {"MIPGap": 0},
    "cplex": {"mip_tolerances_mipgap": 0},
    "xpress": {"miprelstop": 0},
}
_NO_PRESOLVE: dict[str, dict[str, Any]] = {
    "scip": {"presolving/maxrounds": 0},
    "cbc": {"presolve": "off", "preprocess": "off"},
}


def find_solver(name: str) -> Any:
    """The Pyomo solver of this name, or an InputError that says how to get it."""
    if not isinstance(name, str) or name not in pyo.SolverFactory:
        raise InputError(f"solver must be highs, scip, cbc or another that Pyomo knows; got {name!r}")
    with LoggingIntercept(module="pyomo", level=logging.CRITICAL):  # Pyomo would print its own complaint
        if name == "scip" and find_spec("pyscipopt"):
            solver = pyo.SolverFactory("scip_direct")
        elif name == "cbc" and (path := _cbc_path()):
            solver = pyo.SolverFactory("cbc", executable=path)
        else:
            solver = pyo.SolverFactory(name)
        if solver.available(exception_flag=False):
            return solver
    advice = _ADVICE.get(_family(name), "install it and put it on the PATH")
    raise InputError(f"the solver {name} is not installed; {advice}; or use highs, which is included")


def solve_with_pyomo(name: str, attempt: Attempt) -> Outcome:
    solver, model, run = find_solver(name), _as_pyomo(attempt.model), attempt.run
    options = _OPTIONS.get(_family(name), {}) | ({} if attempt.presolve else _NO_PRESOLVE.get(name, {}))
    arguments: dict[str, Any] = {"load_solutions": False, "options": options}
    if attempt.start is not None:
        _set_start(model, np.where(attempt.model.integer, attempt.start.round(), attempt.start))
        if isinstance(solver, LegacySolverWrapper) and "warmstart_discrete_vars" in solver.config:
            solver.config.warmstart_discrete_vars = True
        elif solver.warm_start_capable():
            arguments["warmstart"] = True
    if _family(name) == "scip":
        _let_scip_release_the_gil()
    # The answer has to be back before the deadline, and Pyomo takes its time over a large model.
    seconds = max(0.1, 0.95 * run.seconds_left - 0.3 - 1e-5 * attempt.model.matrix.nnz)
    if math.isfinite(seconds):
        arguments["timelimit"] = math.ceil(seconds) if name == "glpk" else seconds

    began = time.monotonic()
    results = solver.solve(model, **arguments)
    # Pyomo reads a CBC run that timed out without a plan as "infeasible". No late verdict is a proof.
    return _outcome(model, results, in_time=time.monotonic() - began < seconds)


def _outcome(model: Model, results: Any, in_time: bool) -> Outcome:
    condition, nodes = results.solver.termination_condition, _nodes(results)
    if condition == pyo.TerminationCondition.infeasible:
        return Outcome(bound=math.inf, complete=True, nodes=nodes) if in_time else Outcome(nodes=nodes)
    values = None
    if len(results.solution) > 0:
        results.solver.status = pyo.SolverStatus.ok  # or Pyomo refuses the plan of a solver that was stopped
        model.solutions.load_from(results)
        values = np.array([variable.value or 0 for variable in model.v.values()], dtype=float)
    complete = in_time and condition == pyo.TerminationCondition.optimal
    bound = results.problem.lower_bound
    if not isinstance(bound, int | float) or not math.isfinite(bound):
        return Outcome(values, -math.inf, False, nodes)
    if not complete:  # the bound may come from a log, with six digits, or be the plan's own value
        value = results.problem.upper_bound or math.inf
        stopped = condition == pyo.TerminationCondition.maxTimeLimit and bound < value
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


def _family(name: str) -> str:
    return name.removeprefix("appsi_").split("_")[0]
