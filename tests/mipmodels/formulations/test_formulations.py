"""Every compact formulation against answers that come from elsewhere."""

import csv
import math
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import pytest

import reliefroute as rr
from mipmodels.driver import solve_formulation
from mipmodels.formulations import load
from mipmodels.formulations.windows import arrival_windows
from reliefcore.generated import awkward_problem, uniform
from reliefcore.measures import arrivals
from reliefcore.run import Run
from verify.dp import optimum

NAMES = ["bard", "bard-tight", "flow", "layered"]
TESTS = Path(__file__).parents[2]
with (TESTS / "cases" / "expected.csv").open(encoding="utf-8") as table:
    CASES = [row for row in csv.DictReader(table) if row["expected"] != "refused"]
#: The big-M models take seconds on these ordinary problems, so only the strongest model solves them.
AWKWARD_ONLY_TO_READ = ("section-colon.vrp", "extra-header.vrp", "towns-excel.csv")


def awkward(name, seed, scale=1):
    """The seed's awkward problem, changed if need be into one that the formulation takes."""
    problem = awkward_problem(seed, most_sites=6, scale=scale)
    if not load(name).refusal(problem):
        return problem
    instance = replace(problem.instance, weights=[seed % 4] * (problem.sites + 1))
    fleet = problem.vehicles, problem.capacity, problem.max_stops
    return rr.Problem(instance, "minsum", *fleet, problem.count_return)


def assert_meets_the_dp(problem, name, warm):
    """The model alone decides: `solve` would spot most problems without a plan before building it."""
    answer, run = optimum(problem), Run(problem)
    if warm and answer:
        run.offer([route[::-1] for route in answer[1]])  # feasible, and seldom optimal
    solve_formulation(run, name)
    assert run.warnings == []
    if answer is None:
        assert run.status == "infeasible"
    else:
        assert run.status == "optimal"
        assert run.value == pytest.approx(answer[0], rel=1e-6)
        assert run.bound <= answer[0] * (1 + 1e-12)


@pytest.mark.parametrize("name", NAMES)
@pytest.mark.parametrize("seed", range(24))
def test_it_proves_what_the_dp_finds_on_awkward_problems(name, seed):
    assert_meets_the_dp(awkward(name, seed), name, warm=seed % 2)


@pytest.mark.parametrize("name", NAMES)
@pytest.mark.parametrize("power", [-3, 3, 6, 9])
def test_the_unit_of_time_makes_no_difference(name, power):
    for seed in (100 + power, 201 + power):
        assert_meets_the_dp(awkward(name, seed, scale=10.0**power), name, warm=seed % 2)


@pytest.mark.parametrize("name", NAMES)
@pytest.mark.parametrize("limits", [{"capacity": 0.5}, {"capacity": 1.5}, {"max_stops": 1}])
def test_a_fleet_that_is_too_small_leaves_the_model_without_a_solution(name, limits):
    assert_meets_the_dp(rr.Problem(uniform(3), "minsum", 2, **limits), name, warm=False)


@pytest.mark.parametrize("case", CASES, ids=lambda case: f"{case['file']} {case['arguments']}")
def test_the_listed_cases_have_their_known_optima(cases, case):
    words = case["arguments"].split()
    options = {key[2:].replace("-", "_"): value for key, value in zip(words[::2], words[1::2], strict=True)}
    objective, vehicles = options.pop("objective"), int(options.pop("vehicles"))
    problem = rr.Problem(rr.read(cases / case["file"], **options), objective, vehicles)
    able = [name for name in NAMES if load(name).takes_rules or not problem.rules]
    names = [name for name in able if not load(name).refusal(problem)]
    for name in names[-1:] if case["file"] in AWKWARD_ONLY_TO_READ else names:
        result = rr.solve(problem, name, start=False, threads=1)
        if case["expected"] == "infeasible":
            assert result.status == "infeasible"
        else:
            assert (result.status, result.value) == (
                "optimal",
                pytest.approx(float(case["expected"]), abs=1e-6),
            )


def test_windows_from_the_optimum_itself_still_admit_the_optimal_plan():
    narrowed = 0
    for seed in range(150):
        problem = awkward_problem(seed)
        if answer := optimum(problem):
            windows = arrival_windows(problem, answer[0])
            a = arrivals(problem, answer[1])
            assert (a >= [time - 1e-9 for time in windows.earliest]).all()
            assert (a <= [time + 1e-9 for time in windows.latest]).all()
            driven = {arc for route in answer[1] for arc in zip([0, *route], [*route, 0], strict=True)}
            assert driven <= set(windows.arcs)
            narrowed += len(windows.arcs) < len(arrival_windows(problem, math.inf).arcs)
    assert narrowed > 20


@pytest.mark.parametrize(("objective", "weights"), [("cost", None), ("minmax", None), ("minsum", [0, 1, 2])])
def test_layered_refuses_all_but_equal_weight_minsum_and_names_a_method_that_fits(objective, weights):
    instance = rr.Instance.from_coordinates([(0, 0), (1, 0), (0, 2)], weights=weights)
    with pytest.raises(rr.InputError, match="minsum with equal weights; use flow"):
        rr.solve(rr.Problem(instance, objective), "layered")


@pytest.mark.parametrize(
    ("name", "sites"), [("bard", 500), ("bard-tight", 500), ("flow", 354), ("layered", 63)]
)
def test_a_model_past_the_size_limit_is_refused_with_the_limit_and_another_method(name, sites):
    with pytest.raises(rr.InputError, match="past its limit of 250,000; use auto"):
        rr.build_model(rr.Problem(uniform(sites)), name)


@pytest.mark.parametrize("name", NAMES)
def test_the_size_is_estimated_to_within_a_fifth(name):
    problem = rr.Problem(uniform(20), "minsum", 3, capacity=8, max_stops=9)
    assert load(name).variables(problem) == pytest.approx(rr.build_model(problem, name).nvariables(), rel=0.2)


def test_an_unknown_formulation_is_refused_with_the_known_ones():
    with pytest.raises(rr.InputError, match="one of bard, bard-tight, flow, layered, cuts; got 'routes'"):
        rr.build_model(rr.Problem(uniform(3)), "routes")


def test_the_table_of_formulations_does_not_import_pyomo():
    script = "import sys, mipmodels.formulations, mipmodels.highs; sys.exit('pyomo' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", script], cwd=TESTS.parent).returncode == 0
