import math
from dataclasses import replace
from functools import partial
from importlib.util import find_spec
from shutil import which

import pyomo.environ as pyo
import pytest

import reliefroute as rr
from mipmodels.driver import with_pyomo
from mipmodels.driver.dialects import DIALECTS, dialect_of, family
from mipmodels.driver.linear import translate
from mipmodels.driver.proof import Proof
from mipmodels.driver.with_highs import Attempt, completed
from mipmodels.formulations import load
from reliefcore.generated import awkward_problem, uniform
from reliefcore.run import Run
from verify.dp import optimum


def where_installed(*names):
    """The size-limited wheels of Gurobi and CPLEX are enough."""
    needs = {"scip": "pyscipopt", "gurobi": "gurobipy", "cplex": "cplex", "cbc": "pulp", "xpress": "xpress"}
    found = {"glpk": which("glpsol")} | {solver: find_spec(module) for solver, module in needs.items()}
    return [
        pytest.param(name, marks=pytest.mark.skipif(not found[family(name)], reason=f"no {family(name)}"))
        for name in names
    ]


SOLVERS = where_installed("cbc", "scip", "glpk", "gurobi_direct", "cplex_direct", "xpress")
OTHER_NAMES = where_installed(
    *("gurobi", "gurobi_persistent", "gurobi_direct_v2", "appsi_gurobi"),
    *("cplex", "cplex_persistent", "appsi_cplex", "scip_persistent", "appsi_cbc"),
)


def ask(solver, problem, seconds=math.inf, presolve=True, **settings):
    attempt = Attempt(
        translate(rr.build_model(problem)), Run(problem, seconds, **settings), presolve=presolve
    )
    return with_pyomo.solve_with_pyomo(solver, attempt), attempt.run


def with_options(monkeypatch, solver, **options):
    dialect = dialect_of(solver)
    monkeypatch.setitem(DIALECTS, family(solver), replace(dialect, proof={**dialect.proof, **options}))


@pytest.mark.parametrize("solver", where_installed("glpk", "scip"))  # a program and a library
def test_solve_hands_the_model_to_the_solver_and_prints_nothing(solver, capfd):
    problem = rr.Problem(uniform(5), "minsum", 2)
    result = rr.solve(problem, "bard", start=[[1, 2, 3, 4, 5]], solver=solver)
    assert (result.status, result.value, result.warnings) == ("optimal", optimum(problem)[0], [])
    assert capfd.readouterr() == ("", "")


@pytest.mark.parametrize("solver", SOLVERS)
@pytest.mark.parametrize("name", ["bard", "bard-tight", "flow", "cuts"])
def test_each_solver_proves_what_the_dp_finds(solver, name):
    for seed in range(4):
        problem = awkward_problem(seed, 5, objective="cost" if name == "cuts" else None)
        run, model = Run(problem), translate(rr.build_model(problem, name))
        Proof(run, model, load(name).separate, partial(with_pyomo.solve_with_pyomo, solver)).pursue()
        assert (run.status, run.value) == ("optimal", pytest.approx(optimum(problem)[0]))


@pytest.mark.parametrize("solver", SOLVERS)
def test_each_solver_proves_that_loads_do_not_pack(solver, cases):
    problem = rr.Problem(rr.read(cases / "no-packing.vrp"), vehicles=2)
    outcome = with_pyomo.solve_with_pyomo(solver, Attempt(translate(rr.build_model(problem)), Run(problem)))
    assert (outcome.bound, outcome.complete) == (float("inf"), True)


@pytest.mark.parametrize("solver", where_installed("cbc", "scip", "gurobi_direct", "cplex_direct"))
def test_the_start_reaches_the_solver(solver, monkeypatch):
    """Told to stop at its first plan, it returns an optimal start. Without one it does worse."""
    first_plan = {
        "cbc": "maxSolutions",
        "scip": "limits/solutions",
        "gurobi": "SolutionLimit",
        "cplex": "mip_limits_solutions",
    }
    with_options(monkeypatch, solver, **{first_plan[family(solver)]: 1})
    problem = rr.Problem(uniform(8 if solver == "cbc" else 12), "minsum", 2)  # CBC spends long at the root
    (best, routes), model, run = optimum(problem), translate(rr.build_model(problem)), Run(problem)
    start = completed(model, routes, run).values
    warm, cold = (with_pyomo.solve_with_pyomo(solver, Attempt(model, run, given)) for given in (start, None))
    assert model.cost @ warm.values == pytest.approx(best)
    assert model.cost @ cold.values > best + 1


@pytest.mark.parametrize("solver", [*SOLVERS, *where_installed("gurobi", "gurobi_direct_v2")])
def test_a_solver_stops_at_the_limit_and_hands_in_its_bound(solver):
    """No solver proves this model in hours, so one that never got the limit would hang here."""
    problem = rr.Problem(uniform(16), "minsum", 1)
    outcome, run = ask(solver, problem, seconds=1.5)
    assert not outcome.complete
    assert outcome.bound < optimum(problem)[0]
    assert bool(run.warnings) == (outcome.bound == -math.inf)
    assert outcome.bound > -math.inf or solver in ("cbc", "scip")  # a busy machine may stop them too early


@pytest.mark.parametrize("solver", where_installed("cplex_direct"))
def test_cplex_hands_in_its_bound_even_without_a_plan(solver, monkeypatch):
    with_options(monkeypatch, solver, mip_strategy_heuristicfreq=-1, mip_tolerances_uppercutoff=1500)
    outcome, run = ask(solver, rr.Problem(uniform(16), "minsum", 1), seconds=1)
    assert (outcome.values, run.warnings) == (None, [])
    assert -1 < outcome.bound < 1500


@pytest.mark.parametrize("solver", [*SOLVERS, *OTHER_NAMES])
def test_each_name_takes_the_options_and_proves_an_optimum(solver):
    problem = rr.Problem(uniform(4), "minsum", 2)
    outcome, run = ask(solver, problem, seconds=600, presolve=False, seed=2**40, threads=2)
    assert (outcome.complete, outcome.bound, run.warnings) == (True, pytest.approx(optimum(problem)[0]), [])


@pytest.mark.parametrize("solver", where_installed("gurobi_direct", "cplex_direct"))
def test_gurobi_and_cplex_hold_the_limit_the_gap_the_threads_and_the_seed(solver, monkeypatch):
    found = with_pyomo.find_solver(solver)
    monkeypatch.setattr(with_pyomo, "find_solver", lambda name: found)
    ask(solver, rr.Problem(uniform(4)), seconds=1000, seed=6, threads=3)
    if solver == "gurobi_direct":
        given = found._solver_model.Params
        limit, *rest = given.TimeLimit, given.MIPGap, given.Threads, given.Seed
    else:
        given = found._solver_model.parameters
        settings = given.timelimit, given.mip.tolerances.mipgap, given.threads, given.randomseed
        limit, *rest = (setting.get() for setting in settings)
    assert (300 < limit < 1000, rest) == (True, [0, 3, 7])


def test_a_solver_that_ends_without_a_bound_is_said_to_have_lost_it(monkeypatch):
    with_options(monkeypatch, "cbc", maxSolutions=1)
    outcome, run = ask("cbc", rr.Problem(uniform(8), "minsum", 2))
    assert (outcome.values is not None, outcome.bound) == (True, -math.inf)
    assert "handed in no bound" in run.warnings[0]


@pytest.mark.parametrize("solver", where_installed("gurobi_direct", "cplex_direct"))
def test_a_model_past_the_licence_gives_the_start_and_the_solvers_reason(solver):
    start = [list(range(1, 51))]
    result = rr.solve(rr.Problem(uniform(50)), "bard", 20, start, solver=solver, threads=1)
    if not result.warnings:
        pytest.skip("the licence has no limit")
    assert result.routes == start
    assert "size" in result.warnings[0] and "limit" in result.warnings[0]


def test_a_missing_solver_is_refused_with_the_way_to_install_it(monkeypatch, capfd):
    if pyo.SolverFactory("scip").available(exception_flag=False):
        pytest.skip("SCIP's executable is on the PATH")
    monkeypatch.setattr(with_pyomo, "find_spec", lambda name: None)
    capfd.readouterr()
    with pytest.raises(rr.InputError, match=r"scip is not installed.*pip install pyscipopt"):
        rr.solve(rr.Problem(uniform(3)), "bard", solver="scip")
    assert capfd.readouterr() == ("", "")


def test_an_unknown_solver_is_refused_with_the_usual_ones():
    with pytest.raises(rr.InputError, match="highs, scip, cbc .* got 'abacus'"):
        rr.solve(rr.Problem(uniform(3)), "bard", solver="abacus")
