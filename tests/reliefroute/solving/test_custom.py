from itertools import pairwise, permutations

import pyomo.environ as pyo
import pytest

import reliefroute as rr
from mipmodels import driver
from reliefcore.generated import uniform
from reliefcore.measures import arrivals
from verify.dp import optimum

INSTANCE = uniform(5, seed=3)


def best_where(problem, allowed):
    """By listing every plan of one or two routes."""
    splits = range(5) if problem.vehicles == 2 else [0]
    plans = ([order[:at], order[at:]] for order in permutations(range(1, 6)) for at in splits)
    return min(rr.check(problem, plan).value for plan in plans if allowed([route for route in plan if route]))


def first_and_last(problem):
    """The unchanged problem's optimal plan, and its earliest and latest sites."""
    routes = optimum(problem)[1]
    a = arrivals(rr.Problem(INSTANCE), routes)
    return routes, min(range(1, 6), key=a.__getitem__), int(a.argmax())


@pytest.mark.parametrize(
    ("name", "objective"),
    [("bard", "minsum"), ("bard", "cost"), ("bard-tight", "minsum"), ("flow", "minmax")],
)
def test_one_site_before_another_is_met_by_driving_and_not_by_waiting(name, objective):
    problem = rr.Problem(INSTANCE, objective, 2)
    start, first, last = first_and_last(problem)
    model = rr.build_model(problem, name)
    model.order_of_need = pyo.Constraint(expr=model.a[last] + 1 <= model.a[first])
    result = rr.solve_model(model, start=start)
    expected = best_where(
        problem,
        lambda plan: arrivals(rr.Problem(INSTANCE), plan)[last] < arrivals(rr.Problem(INSTANCE), plan)[first],
    )
    assert (result.status, result.value) == ("optimal", expected)
    assert result.arrivals[last] < result.arrivals[first]


@pytest.mark.parametrize("name", ["bard", "bard-tight"])
def test_a_start_that_misses_a_deadline_is_dropped_and_bounds_nothing(name):
    problem = rr.Problem(INSTANCE, "minsum", 1)
    start, _, last = first_and_last(problem)
    deadline = INSTANCE.times[0, last]
    model = rr.build_model(problem, name)
    model.deadline = pyo.Constraint(expr=model.a[last] <= deadline)
    result = rr.solve_model(model, start=start)
    assert result.value == best_where(
        problem, lambda plan: arrivals(rr.Problem(INSTANCE), plan)[last] <= deadline
    )
    assert result.bound == result.value > optimum(problem)[0]
    assert result.start_value is None
    assert result.warnings == ["the start breaks a constraint of the changed model, so it was dropped"]


@pytest.mark.parametrize(
    ("name", "objective", "solver"),
    [("layered", "minsum", "highs"), ("cuts", "cost", "highs"), ("cuts", "cost", "cbc")],
)
def test_a_road_closed_by_fixing_its_variables_is_not_driven(name, objective, solver):
    problem = rr.Problem(INSTANCE, objective, 1)
    i, j = optimum(problem)[1][0][:2]
    model = rr.build_model(problem, name)
    model.x[i, j].fix(0)
    model.x[j, i].fix(0)
    result = rr.solve_model(model, start=optimum(problem)[1], solver=solver)
    expected = best_where(problem, lambda plan: {i, j} not in map(set, pairwise(plan[0])))
    assert (result.status, result.value, result.start_value) == ("optimal", expected, None)


@pytest.mark.parametrize("most_in_process", [0, 1000])
def test_a_start_that_the_users_own_variables_allow_is_kept(monkeypatch, most_in_process):
    monkeypatch.setattr(driver, "MOST_VARIABLES_IN_PROCESS", most_in_process)
    problem = rr.Problem(INSTANCE, "minsum", 2)
    model = rr.build_model(problem, "flow")
    model.used = pyo.Var(domain=pyo.NonNegativeIntegers, bounds=(0, 1))
    model.count = pyo.Constraint(rule=lambda m: m.used == sum(m.x[0, j] for j in m.sites))
    result = rr.solve_model(model, start=[[1, 2, 3, 4, 5]])
    assert result.start_value == rr.check(problem, [[1, 2, 3, 4, 5]]).value
    assert (result.value, result.warnings) == (optimum(rr.Problem(INSTANCE, "minsum", 1))[0], [])


def test_an_impossible_row_gives_infeasible_and_can_be_taken_out_of_a_clone():
    problem = rr.Problem(INSTANCE, "minmax", 2)
    model = rr.build_model(problem, "bard")
    model.at_once = pyo.Constraint(expr=model.a[1] <= 1)
    assert rr.solve_model(model).status == "infeasible"
    clone = model.clone()
    clone.at_once.deactivate()
    assert rr.solve_model(clone).value == optimum(problem)[0]


def test_a_model_without_a_rule_of_the_problem_gives_no_false_plan_and_says_so():
    model = rr.build_model(rr.Problem(uniform(6), "minsum", 1), "flow")
    model.fleet_limit.deactivate()
    result = rr.solve_model(model, start=False)
    assert result.status in ("unknown", "feasible")
    assert "solutions that are not plans" in result.warnings[0]


def test_a_changed_objective_is_refused():
    model = rr.build_model(rr.Problem(INSTANCE), "bard")
    model.objective.expr += model.a[1]
    with pytest.raises(rr.InputError, match="no longer the problem's minsum"):
        rr.solve_model(model)


def test_a_nonlinear_row_is_refused_by_name():
    model = rr.build_model(rr.Problem(INSTANCE), "bard")
    model.product = pyo.Constraint(expr=model.a[1] * model.a[2] <= 5)
    with pytest.raises(rr.InputError, match="product is not linear"):
        rr.solve_model(model, start=False)


def test_a_model_from_elsewhere_is_refused():
    with pytest.raises(rr.InputError, match="build_model"):
        rr.solve_model(pyo.ConcreteModel())


def lp_value(model):
    """By Pyomo's own interface, as the lessons do it."""
    copy = model.clone()
    pyo.SolverFactory("appsi_highs").solve(copy)
    return pyo.value(copy.objective)


@pytest.mark.parametrize("rounding", ["nearest", "exact"])
@pytest.mark.parametrize(
    ("name", "objective"),
    [
        ("bard", "cost"),
        ("bard", "minsum"),
        ("bard-tight", "minsum"),
        ("flow", "minmax"),
        ("layered", "minsum"),
    ],
)
def test_a_relaxed_model_gives_the_value_of_its_lp(name, objective, rounding):
    problem = rr.Problem(uniform(9, 1, rounding), objective, 2)
    model = rr.build_model(problem, name)
    pyo.TransformationFactory("core.relax_integer_vars").apply_to(model)
    result = rr.solve_model(model, threads=1)
    assert (result.bound, result.warnings) == (pytest.approx(lp_value(model), abs=1e-6), [])
    assert result.bound <= optimum(problem)[0] <= result.value + 1e-9


@pytest.mark.parametrize("solver", ["highs", "cbc"])
def test_a_relaxed_model_without_a_start_gives_a_bound_and_no_plan(solver):
    model = rr.build_model(rr.Problem(uniform(9, 1), "cost", 2), "bard")
    model.x.domain = pyo.UnitInterval
    model.spare = pyo.Var()  # without bounds
    model.free = pyo.Constraint(expr=model.spare / 3 >= model.a[1] / 7)
    result = rr.solve_model(model, start=False, solver=solver)
    assert (result.status, result.routes, result.warnings) == ("unknown", [], [])
    assert result.bound == pytest.approx(lp_value(model), rel=2e-6)


def test_a_relaxed_cuts_model_gets_its_cuts_and_a_whole_solution_is_a_proof():
    problem = rr.Problem(uniform(9, 1), "cost")
    model = rr.build_model(problem, "cuts")
    model.x.domain = pyo.UnitInterval
    result = rr.solve_model(model, start=False)
    assert (result.status, result.value, result.warnings) == ("optimal", optimum(problem)[0], [])


def test_a_relaxed_model_without_a_solution_is_infeasible():
    model = rr.build_model(rr.Problem(uniform(5), "minsum", 2), "flow")
    model.x.domain = pyo.UnitInterval
    model.three_leave = pyo.Constraint(expr=sum(model.x[0, :]) >= 2.5)
    assert rr.solve_model(model, start=False).status == "infeasible"


def test_rounding_a_relaxed_solution_gives_no_plan_that_breaks_a_row():
    problem = rr.Problem(uniform(6), "cost")
    (tour,) = optimum(problem)[1]
    model = rr.build_model(problem, "cuts")
    model.x.domain = pyo.UnitInterval
    driven = sum(model.x[arc] for arc in pairwise([0, *tour, 0]))
    model.nearly_that_tour = pyo.Constraint(expr=driven == 6.5)  # of its 7 arcs; no plan can do that
    result = rr.solve_model(model, start=False)
    assert (result.status, result.routes) == ("unknown", [])
    assert result.bound > optimum(problem)[0] - 1


def test_a_partly_relaxed_model_keeps_its_other_whole_numbers():
    model = rr.build_model(rr.Problem(uniform(7, 1), "minsum", 2), "bard-tight")
    for (i, _), x in model.x.items():
        x.domain = pyo.Binary if i < 3 else pyo.UnitInterval
    result, mixed = rr.solve_model(model, threads=1), lp_value(model)
    model.x.domain = pyo.UnitInterval
    assert lp_value(model) + 1 < mixed <= result.bound + 1e-6 < mixed + 1
    assert result.warnings == []
