"""Wide numbers, and solvers that are wrong."""

import math
from dataclasses import replace

import numpy as np
import pytest

import reliefroute as rr
from mipmodels.driver import proof, solve_formulation, trust
from mipmodels.driver.linear import translate
from mipmodels.driver.narrowing import shortened
from mipmodels.driver.proof import Proof
from mipmodels.driver.with_highs import Outcome, solve_with_highs
from reliefcore.generated import awkward_problem, uniform
from reliefcore.run import Run
from reliefroute.soak.cases import soak_problem
from verify.dp import optimum

PROBLEM = rr.Problem(uniform(4), "minsum", 2)


def with_times(problem, times):
    fleet = problem.vehicles, problem.capacity, problem.max_stops
    return rr.Problem(replace(problem.instance, times=times), problem.objective, *fleet, problem.count_return)


@pytest.mark.parametrize("name", ["bard", "bard-tight", "flow"])
@pytest.mark.parametrize("seed", range(6))
def test_times_of_mixed_magnitudes_give_a_valid_bound_and_either_a_proof_or_a_warning(
    monkeypatch, name, seed
):
    monkeypatch.setattr(proof, "MOST_EXCLUSIONS", 2)
    times = 10 ** np.random.default_rng(seed).uniform(-3, 9, (5, 5))
    problem = with_times(awkward_problem(seed, 4, 4), times.round() if seed % 2 else times)
    run, best = Run(problem), optimum(problem)[0]
    solve_formulation(run, name)
    assert run.bound <= best * (1 + 1e-12)
    assert run.status == "optimal" or "too wide" in run.warnings[0]


def test_plans_closer_than_the_solvers_error_are_not_proven_and_the_result_says_why():
    instance = rr.Instance.from_matrix(1e12 + np.random.default_rng(0).integers(0, 9, (6, 6)))
    problem = rr.Problem(instance, "cost")
    result = rr.solve(problem, "flow", start=False)
    assert result.status == "feasible"
    assert 0.999 * result.value < result.bound <= optimum(problem)[0]
    assert "too wide" in result.warnings[0]


def test_a_large_whole_value_is_proven_by_cutting_off_the_best_plan():
    instance = replace(PROBLEM.instance, weights=[0, 1_000_003, 7_000_001, 2_500_000, 999_999])
    problem = rr.Problem(instance, "minsum", 2)
    result = rr.solve(problem, "flow", start=False)
    assert (result.status, result.value) == ("optimal", optimum(problem)[0])
    assert result.statistics["solves"] >= 2


@pytest.mark.parametrize("name", ["bard", "bard-tight", "flow"])
def test_roads_closed_by_a_huge_time_do_not_spoil_the_proof(name):
    times = uniform(5, rounding="exact").times.copy()
    times[0, 2:] = times[3, 1] = 1e12
    problem = rr.Problem(rr.Instance.from_matrix(times), "minsum", 2)
    result = rr.solve(problem, name, start=[[1, 2, 3, 4, 5]])
    assert (result.status, result.value) == ("optimal", pytest.approx(optimum(problem)[0]))


def test_a_cold_start_finds_its_own_way_past_closed_roads():
    times = uniform(5).times.copy()
    times[0, 2:] = times[3, 1] = 1e14
    problem = rr.Problem(rr.Instance.from_matrix(times), "minmax", 2)
    result = rr.solve(problem, "flow", start=False)
    assert (result.status, result.value, result.warnings) == ("optimal", optimum(problem)[0], [])


def test_a_leg_of_mere_round_off_does_not_spoil_the_proof():
    instance = rr.Instance.from_coordinates([(0, 0), (0.3, 1), (0.1 + 0.2, 1), (2, 0.5)])
    assert rr.solve(rr.Problem(instance), "bard", start=False).status == "optimal"


def test_a_changed_model_with_wide_numbers_gets_a_plan_a_safe_bound_and_a_warning():
    times = uniform(4).times.copy()
    times[3, 1] = 1e13
    problem = rr.Problem(rr.Instance.from_matrix(times), "minmax", 2)
    result = rr.solve_model(rr.build_model(problem), start=False)
    assert result.status == "feasible"
    assert result.bound <= optimum(problem)[0]
    assert "too wide for the solver's bound to be trusted" in result.warnings[0]


def test_shortening_absurd_legs_keeps_the_optimum():
    changed = 0
    for seed in range(60):
        problem = awkward_problem(seed, least_sites=3)
        closed = np.random.default_rng(seed).random(problem.instance.times.shape) < 0.2
        problem = with_times(problem, np.where(closed, 1e9, problem.instance.times))
        if answer := optimum(problem):
            easier = shortened(problem, answer[0])
            assert optimum(easier)[0] == pytest.approx(answer[0])
            changed += easier is not problem
    assert changed > 20


def test_the_optimum_is_a_multiple_of_the_grain():
    problems = [awkward_problem(seed, scale=1000) for seed in range(60)]
    grains = [(trust.grain(problem), optimum(problem)) for problem in problems]
    assert all(answer[0] % grain == 0 for grain, answer in grains if grain and answer)
    assert sum(grain >= 1000 for grain, _ in grains) > 20


def pursued_with(solver):
    run = Run(PROBLEM)
    run.offer([[1, 2, 3, 4]])
    Proof(run, translate(rr.build_model(PROBLEM)), solver=solver).pursue()
    return run


@pytest.mark.parametrize("bound", [1e9, math.inf])
def test_a_claim_that_contradicts_a_known_plan_is_tried_again_without_presolve(bound):
    run = pursued_with(lambda a: Outcome(None, bound, True) if a.presolve else solve_with_highs(a))
    assert (run.status, run.value, run.warnings) == ("optimal", optimum(PROBLEM)[0], [])


@pytest.mark.parametrize(("wide", "bound"), [(False, math.inf), (True, 1e9)])
def test_a_doubtful_claim_that_no_plan_contradicts_still_needs_a_second_solve(wide, bound):
    def solver(attempt):
        return Outcome(None, bound, True) if attempt.presolve else solve_with_highs(attempt)

    run = Run(PROBLEM)
    Proof(run, translate(rr.build_model(PROBLEM)), solver=solver, wide=wide).pursue()
    assert (run.status, run.value, run.warnings) == ("optimal", optimum(PROBLEM)[0], [])


def test_a_claim_that_contradicts_a_known_plan_twice_is_never_reported():
    run = pursued_with(lambda attempt: Outcome(None, math.inf, True))
    assert (run.status, run.bound) == ("feasible", -math.inf)
    assert "set aside" in run.warnings[0]


def test_a_load_that_only_the_solvers_tolerance_allows_is_not_a_plan():
    instance = rr.Instance.from_coordinates([(0, 0), (9, 0), (10, 0)], demands=[0, 0.5, 0.5 + 1e-9])
    result = rr.solve(rr.Problem(instance, "cost", 2, capacity=1), "flow", start=False)
    assert (result.status, result.value) == ("optimal", 38)


def test_the_numbers_on_which_highs_alone_proves_a_plan_of_9e13_optimal():
    closed = 92636428885411.0
    times = [
        [0, 39.72324087451027, 22.201371343350342, closed],
        [closed, 0, 23.537279439018544, 13.846240891163188],
        [22.201371343350342, 23.537279439018544, 0, 35.48559986146073],
        [46.937452153034236, 13.846240891163188, 35.48559986146073, 0],
    ]
    problem = rr.Problem(rr.Instance.from_matrix(times, demands=[0, 8.63, 0, 5.67]), "minmax", 2, capacity=9)
    result = rr.solve(problem, "flow", start=False)
    assert (result.status, result.value) == ("optimal", pytest.approx(57.686971))


def test_the_problem_on_which_a_restart_of_highs_loses_the_optimum():
    result = rr.solve(soak_problem(3615, rules="none"), "bard-tight", start=False, threads=1)
    assert (result.status, result.value) == ("optimal", pytest.approx(99_059_715.915))


def test_a_margin_for_round_off_leaves_no_coefficient_that_misleads_the_solver():
    """The best route meets a deadline exactly, so the lifted rows hold 0.003 beside 1e7."""
    result = rr.solve(soak_problem(685, rules="all"), "bard-tight", start=False, threads=1)
    assert (result.status, result.routes) == ("optimal", [[2, 1]])
