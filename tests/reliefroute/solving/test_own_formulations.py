"""Formulations and models that a user wrote, in each call that takes one."""

import pyomo.environ as pyo
import pytest

import reliefroute as rr
from mipmodels import driver
from mipmodels.formulations import cuts
from mipmodels.formulations.routing import add_routing_rows, arc_count, new_model
from mipmodels.highs import new_highs
from reliefcore.generated import uniform
from reliefcore.measures import arrivals
from tests.reliefroute.homework import big_m
from verify.dp import optimum
from verify.enumeration import all_plans

PROBLEM = rr.Problem(uniform(4, seed=3), "minsum", 2)


def exported_optimum(path):
    highs = new_highs()
    highs.readModel(str(path))
    highs.run()
    return pytest.approx(highs.getObjectiveValue())


def reversing_first_and_last(problem, name):
    """A model in which the site served last must come before the first, and its optimum by listing."""
    a = arrivals(problem, optimum(problem)[1])
    first, last = 1 + int(a[1:].argmin()), int(a.argmax())
    model = rr.build_model(problem, name)
    model.order_of_need = pyo.Constraint(rule=lambda m: m.a[last] + 1 <= m.a[first])
    plans = all_plans(problem.sites, problem.vehicles)
    allowed = [plan for plan in plans if arrivals(problem, plan)[last] < arrivals(problem, plan)[first]]
    return model, min(rr.check(problem, plan).value for plan in allowed)


@pytest.mark.parametrize("own", [big_m, rr.Formulation(lambda p, upper: big_m(p), arc_count, name="big_m")])
def test_a_formulation_is_solved_and_the_result_says_what_its_bound_rests_on(own):
    for result in (rr.solve(PROBLEM, own), rr.solve_model(own, problem=PROBLEM, start=False)):
        assert (result.status, result.value, result.method) == ("optimal", optimum(PROBLEM)[0], "big_m")
        assert result.warnings == [
            "the bound holds only if big_m is a right model; check_formulation tests that"
        ]


def test_a_model_from_nothing_needs_its_problem_and_fits_no_other():
    model = big_m(PROBLEM)
    with pytest.raises(rr.InputError, match="pass problem="):
        rr.solve_model(model)
    assert rr.solve(PROBLEM, model).value == rr.solve(PROBLEM, model.clone()).value == optimum(PROBLEM)[0]
    with pytest.raises(rr.InputError, match="a model of another problem"):
        rr.solve(rr.Problem(PROBLEM.instance, "minsum", 1), model)


def test_a_formulation_is_exported(tmp_path):
    rr.export(big_m, tmp_path / "model.lp", PROBLEM)
    assert exported_optimum(tmp_path / "model.lp") == optimum(PROBLEM)[0]


@pytest.mark.parametrize(
    ("name", "objective"), [("flow", "minsum"), ("flow", "cost"), ("layered", "minsum"), ("cuts", "cost")]
)
def test_a_model_without_arrivals_gains_them_when_a_row_asks(name, objective):
    instance = rr.Instance.from_matrix(
        uniform(4, seed=3).times + [[0], [3], [0], [7], [1]], service=[0, 9, 0, 30, 2]
    )
    problem = rr.Problem(instance, objective, 2)
    assert rr.build_model(problem, name).component("a") is None
    model, expected = reversing_first_and_last(problem, name)
    result = rr.solve(problem, model.clone(), start=False)
    assert (result.status, result.value, result.warnings) == ("optimal", expected, [])


def test_arrivals_that_cannot_be_added_are_refused_with_the_models_that_have_them():
    model = new_model(rr.Problem(PROBLEM.instance, open_routes=True), "mine")
    with pytest.raises(AttributeError, match="mine has no arrivals .* open routes.* bard or bard-tight"):
        model.a[1]


def test_an_exported_row_on_arrivals_is_not_met_by_idling(tmp_path):
    model, expected = reversing_first_and_last(PROBLEM, "bard")
    rr.export(model, tmp_path / "changed.lp")
    rr.export("bard", tmp_path / "plain.lp", PROBLEM)
    assert exported_optimum(tmp_path / "changed.lp") == expected
    assert "no_idling" not in (tmp_path / "plain.lp").read_text()
    assert model.component("exact_arrivals") is None


def test_the_ladder_mixes_names_functions_and_changed_models():
    changed, expected = reversing_first_and_last(PROBLEM, "flow")
    ladder = rr.compare_formulations(PROBLEM, ["flow", big_m, changed], time_limit=60)
    values = {rung.name: rung.result.value for rung in ladder.rungs}
    assert values == {"flow": optimum(PROBLEM)[0], "big_m": optimum(PROBLEM)[0], "flow, changed": expected}
    assert ladder.lp_gap(ladder.rungs[2]) == pytest.approx(1 - ladder.rungs[2].lp_bound / expected)
    assert [rung.name for rung in rr.compare_formulations(PROBLEM, {"Ann": big_m}).rungs] == ["Ann"]


def test_a_local_function_separates_rows_whatever_the_size_but_not_for_a_file_or_a_child(
    monkeypatch, tmp_path
):
    monkeypatch.setattr(driver, "MOST_VARIABLES_IN_PROCESS", 0)
    own = rr.Formulation(cuts.build, arc_count, separate=lambda problem, x: cuts.broken_rows(problem, x))
    groups = rr.Instance.from_coordinates([(0, 0), (1, 0), (0, 1), (50, 0), (51, 0), (50, 1)])
    problem = rr.Problem(groups, "cost")
    result = rr.solve(problem, own, start=False)
    assert (result.status, result.value) == ("optimal", pytest.approx(optimum(problem)[0]))
    with pytest.raises(rr.InputError, match="move the function to a module"):
        rr.solve(problem, own, start=False, solver="cbc")
    with pytest.raises(rr.InputError, match="a file cannot"):
        rr.export(own, tmp_path / "model.lp", problem)


def test_a_formulation_is_refused_a_rule_unless_it_says_that_it_takes_them():
    with pytest.raises(rr.InputError, match="build does not model open routes"):
        rr.solve(
            rr.Problem(PROBLEM.instance, "cost", open_routes=True), rr.Formulation(cuts.build, arc_count)
        )


def three_indices(problem):
    model = pyo.ConcreteModel()
    model.x = pyo.Var([0, 1], [0, 1], [0], domain=pyo.Binary)
    return model


def no_objective(problem):
    add_routing_rows(model := new_model(problem, "mine"))
    return model


@pytest.mark.parametrize(
    ("own", "cause"),
    [
        (lambda problem: None, "must give a Pyomo ConcreteModel; got None"),
        (lambda problem: pyo.ConcreteModel(), "needs a Var named x"),
        (three_indices, r"x\[0,0,0\], but x needs two indices"),
        (no_objective, "exactly one active objective"),
    ],
)
def test_a_model_that_could_be_misread_is_refused(own, cause):
    for call in (rr.solve, rr.compare_formulations, lambda _, own: rr.check_formulation(own)):
        with pytest.raises(rr.InputError, match=cause):
            call(PROBLEM, own)


def test_an_error_in_the_users_code_reaches_the_user():
    with pytest.raises(ZeroDivisionError):
        rr.solve(PROBLEM, lambda problem: 1 / 0)
