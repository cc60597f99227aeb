from functools import partial
from importlib.util import find_spec

import pyomo.environ as pyo
import pytest

import reliefroute as rr
from mipmodels.driver import with_pyomo
from mipmodels.driver.linear import translate
from mipmodels.driver.proof import Proof
from mipmodels.driver.with_highs import Attempt, completed
from mipmodels.formulations import load
from reliefcore.generated import awkward_problem, uniform
from reliefcore.run import Run
from verify.dp import optimum

SOLVERS = [
    "cbc",
    pytest.param("scip", marks=pytest.mark.skipif(not find_spec("pyscipopt"), reason="no SCIP")),
]


@pytest.mark.parametrize("solver", SOLVERS)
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


@pytest.mark.parametrize("solver", SOLVERS)
def test_the_start_reaches_the_solver(solver, monkeypatch):
    """Told to stop at its first plan, it returns an optimal start. Without one it does worse."""
    first_plan = {"cbc": {"maxSolutions": 1}, "scip": {"limits/solutions": 1}}[solver]
    monkeypatch.setitem(with_pyomo._OPTIONS, solver, with_pyomo._OPTIONS[solver] | first_plan)
    problem = rr.Problem(uniform(12), "minsum", 2)
    (best, routes), model, run = optimum(problem), translate(rr.build_model(problem)), Run(problem)
    start = completed(model, routes, run).values
    warm, cold = (with_pyomo.solve_with_pyomo(solver, Attempt(model, run, given)) for given in (start, None))
    assert model.cost @ warm.values == pytest.approx(best)
    assert model.cost @ cold.values > best + 1


@pytest.mark.parametrize("solver", SOLVERS)
def test_a_solve_that_runs_out_of_time_proves_nothing(solver):
    problem = rr.Problem(uniform(14), "minsum", 1)
    outcome = with_pyomo.solve_with_pyomo(
        solver, Attempt(translate(rr.build_model(problem)), Run(problem, 0.8))
    )
    assert not outcome.complete
    assert outcome.bound < optimum(problem)[0]


def test_a_missing_solver_is_refused_with_the_way_to_install_it(monkeypatch, capfd):
    if pyo.SolverFactory("scip").available(exception_flag=False):
        pytest.skip("SCIP's executable is on the PATH")
    monkeypatch.setattr(with_pyomo, "find_spec", lambda name: None)
    capfd.readouterr()
    with pytest.raises(rr.InputError, match=r"scip is not installed.*pip install 'reliefroute\[scip\]'"):
        rr.solve(rr.Problem(uniform(3)), "bard", solver="scip")
    assert capfd.readouterr() == ("", "")


def test_an_unknown_solver_is_refused_with_the_usual_ones():
    with pytest.raises(rr.InputError, match="highs, scip, cbc .* got 'abacus'"):
        rr.solve(rr.Problem(uniform(3)), "bard", solver="abacus")
