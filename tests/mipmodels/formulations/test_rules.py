"""The rules of the road in the big-M models, against the dynamic program."""

import math
from dataclasses import replace
from itertools import pairwise

import numpy as np
import pyomo.environ as pyo
import pytest

import reliefroute as rr
from mipmodels import driver
from mipmodels.driver import solve_formulation, trust
from mipmodels.driver.narrowing import shortened
from mipmodels.formulations import load
from mipmodels.formulations.windows import arrival_windows
from mipmodels.highs import new_highs
from reliefcore import measures
from reliefcore.generated import random_ruled_problem
from reliefcore.run import Run
from verify.dp import optimal_plan
from verify.enumeration import all_plans

NAMES = ["bard", "bard-tight"]
INF = math.inf


def line(objective="cost", vehicles=2, places=None, **terms):
    """Four places on a line, at 0, 2, 5 and 9."""
    instance = rr.Instance.from_coordinates([(0, 0), (2, 0), (5, 0), (9, 0)], **places or {})
    return rr.Problem(instance, objective, vehicles, **terms)


def families(problem, name):
    return {family.name for family in rr.build_model(problem, name).component_objects(pyo.Constraint)}


def worst_plan(problem):
    sites = [0, *problem.instance.site_numbers.tolist()]
    plans = (
        [[sites[at] for at in route] for route in plan] for plan in all_plans(problem.sites, problem.fleet)
    )
    feasible = [plan for plan in plans if measures.is_feasible(problem, plan)]
    return max(feasible, key=lambda plan: measures.value(problem, plan), default=[])


@pytest.mark.parametrize("seed", range(30))
def test_both_models_prove_what_the_dp_finds_from_cold_and_poor_starts(seed):
    problem = random_ruled_problem(seed, 2 + seed % 3)
    best = optimal_plan(problem)
    for name, poor in zip(NAMES, (seed % 2, 1 - seed % 2), strict=True):
        run = Run(problem)
        run.offer(worst_plan(problem) if poor else [])
        solve_formulation(run, name)
        assert (run.status, run.warnings) == ("optimal" if best else "infeasible", [])
        if best:
            assert run.bound <= best.value * (1 + 1e-12)
            assert rr.check(problem, run.routes, run.route_types).value == pytest.approx(best.value)


TRUCK_AND_VAN = [rr.VehicleType(capacity=2, unit_cost=3), rr.VehicleType(capacity=1, max_stops=1)]


@pytest.mark.parametrize("name", NAMES)
@pytest.mark.parametrize(
    ("problem", "added"),
    [
        (line(places={"earliest": [0, 0, 8, 0]}), {"window_opens"}),
        (line(places={"latest": [INF, INF, 6, INF]}), {"window_closes"}),
        (line(places={"earliest": [3, 0, 0, 0]}), {"depot_opens"}),
        (line(places={"latest": [30, INF, INF, INF]}), {"depot_closes"}),
        (line(max_duration=20), {"duration_limit"}),
        (line(max_cost=20), {"cost_limit"}),
        (line(open_routes=True), set()),
        (line(places={"depots": (0, 3)}), {"one_type", "same_type"}),
        (
            line(vehicle_types=TRUCK_AND_VAN),
            {
                "one_type",
                "same_type",
                "type_count",
                "cargo_grows",
                "type_capacity",
                "stops_grows",
                "type_stops",
            },
        ),
    ],
)
def test_a_rule_adds_its_own_families_of_rows_and_no_others(name, problem, added):
    assert families(problem, name) == families(line(), name) | added


def test_the_windows_and_the_grain_admit_the_optimum_that_they_were_given():
    for seed in range(150):
        problem = random_ruled_problem(seed, 4)
        if best := optimal_plan(problem):
            windows, sites = arrival_windows(problem, best.value), problem.instance.site_numbers
            a = measures.arrivals(problem, best.routes, best.types)[sites]
            assert (np.array(windows.earliest)[sites] <= a + 1e-9).all()
            assert (np.array(windows.latest)[sites] >= a - 1e-9).all()
            for route, index in zip(best.routes, best.types, strict=True):
                depot = problem.kinds[index].depot
                assert set(pairwise([depot, *route, depot])) <= set(windows.arcs)
            assert best.value % (trust.grain(problem) or best.value or 1) == 0


def test_the_grain_allows_for_openings_and_fixed_costs():
    instance = rr.Instance.from_matrix(12 * (1 - np.eye(3)), earliest=[0, 0, 16])
    assert trust.grain(rr.Problem(instance, "minmax")) == 4
    assert trust.grain(rr.Problem(instance, "cost", vehicle_types=[rr.VehicleType(fixed_cost=18)])) == 6


def test_shortening_absurd_legs_keeps_the_optimum_under_rules():
    changed = 0
    for seed in range(80):
        problem = random_ruled_problem(seed, 4)
        times = problem.instance.times + 1e9 * (np.random.default_rng(seed).random(problem.arcs.shape) < 0.2)
        problem = replace(problem, instance=replace(problem.instance, times=times))
        if best := optimal_plan(problem):
            easier = shortened(problem, best.value)
            assert optimal_plan(easier).value == pytest.approx(best.value)
            assert (easier.rules, easier.kinds) == (problem.rules, problem.kinds)
            changed += easier is not problem
    assert changed > 20


def test_charges_that_are_too_far_apart_give_a_plan_and_no_trusted_proof():
    problem = line(
        vehicle_types=[rr.VehicleType(fixed_cost=1e13), rr.VehicleType(unit_cost=1e-3, max_stops=1)]
    )
    result = rr.solve(problem, "bard", start=False)
    assert result.bound <= optimal_plan(problem).value <= result.value
    assert result.status == "optimal" or "too wide" in result.warnings[0]


@pytest.mark.parametrize("name", NAMES)
@pytest.mark.parametrize("times", [[[0, INF], [INF, 0]], [[0, 1, 1], [1, 0, 1], [INF, INF, 0]]])
def test_a_site_without_a_road_leaves_a_model_that_has_no_solution(tmp_path, name, times):
    problem = rr.Problem(rr.Instance.from_matrix(times), "minsum")
    solve_formulation(run := Run(problem), name)
    assert (run.status, run.warnings) == ("infeasible", [])
    rr.export(rr.build_model(problem, name), tmp_path / "model.lp")
    assert "Infeasible" in str(solved_file(tmp_path / "model.lp").getModelStatus())


def solved_file(path):
    highs = new_highs()
    highs.readModel(str(path))
    highs.run()
    return highs


def with_every_rule(objective):
    times = [[0, 4, 7, 9, 6], [4, 0, INF, 6, 5], [7, 3, 0, 4, 8], [9, 6, 4, 0, 3], [6, 5, 8, 3, 0]]
    windows = {"earliest": [1, 0, 12, 0, 0], "latest": [INF, 9, INF, INF, 20]}
    instance = rr.Instance.from_matrix(times, service=[0, 1, 2, 0, 1], depots=(0, 3), **windows)
    types = [rr.VehicleType(2, 0, capacity=1, fixed_cost=5), rr.VehicleType(1, 3, capacity=2, unit_cost=2)]
    return rr.Problem(
        instance, objective, max_duration=18, open_routes=True, vehicle_types=types, max_cost=30
    )


@pytest.mark.parametrize(("objective", "ending"), [("cost", ".lp"), ("minsum", ".mps"), ("minmax", ".lp")])
def test_an_exported_model_holds_every_rule(tmp_path, objective, ending):
    problem, path = with_every_rule(objective), tmp_path / f"model{ending}"
    rr.export(rr.build_model(problem, "bard"), path)
    assert len(problem.rules) == 7
    assert solved_file(path).getObjectiveValue() == pytest.approx(optimal_plan(problem).value)


def test_another_solver_takes_every_rule_and_the_default_start():
    problem = with_every_rule("minsum")
    result = rr.solve(problem, "bard", solver="cbc", threads=1)
    assert (result.status, result.value, result.warnings) == ("optimal", optimal_plan(problem).value, [])


def test_the_ladder_compares_the_models_that_take_the_rules():
    problem = with_every_rule("minsum")
    ladder = rr.compare_formulations(problem, time_limit=60)
    assert {rung.name: rung.result.value for rung in ladder.rungs} == dict.fromkeys(
        NAMES, optimal_plan(problem).value
    )
    assert list(ladder.skipped) == ["flow", "layered", "cuts"]
    assert all(
        "does not model missing legs" in why and "bard-tight" in why for why in ladder.skipped.values()
    )
    assert load("bard").variables(problem) == pytest.approx(ladder.rungs[0].variables, rel=0.2)


def test_the_papers_heuristic_is_refused_as_a_start():
    with pytest.raises(rr.InputError, match="paper does not model open routes"):
        rr.solve(line(open_routes=True), "bard", start="paper")


@pytest.mark.parametrize("most_in_process", [0, 1000])
def test_a_row_on_types_decides_the_types_of_the_result(monkeypatch, most_in_process):
    monkeypatch.setattr(driver, "MOST_VARIABLES_IN_PROCESS", most_in_process)
    model = rr.build_model(line(vehicle_types=[rr.VehicleType(), rr.VehicleType(unit_cost=2)]), "bard")
    model.needs_type_1 = pyo.Constraint(expr=sum(model.by_type[3, :, 1]) == 1)
    result = rr.solve_model(model, start=False)
    assert (result.status, result.value, result.route_types) == ("optimal", 36, [1])


def test_a_row_on_arrivals_is_not_met_by_waiting_longer_than_a_window_needs():
    model = rr.build_model(line("minsum", 1, places={"earliest": [0, 3, 0, 0]}), "bard")
    model.not_too_soon = pyo.Constraint(expr=model.a[1] >= 4)
    result = rr.solve_model(model, start=False)
    assert (result.status, result.routes, result.value) == ("optimal", [[2, 1, 3]], 5 + 8 + 15)
    model.not_too_soon.deactivate()
    assert rr.solve_model(model, start=False).arrivals == [0, 3, 6, 10]
