import csv
import math
from collections import Counter
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
import vrplib

from reliefcore.errors import InputError
from reliefcore.generated import awkward_problem, random_ruled_problem, uniform
from reliefcore.instance import Instance
from reliefcore.problem import Problem
from reliefcore.run import Run
from reliefcore.vehicles import VehicleType
from verify import dp, enumeration
from verify.checker import check
from verify.dp import fronts

with (Path(__file__).parents[1] / "reference" / "figure10-optima.csv").open() as file:
    REFERENCE = list(csv.DictReader(file))


@pytest.mark.parametrize("scale", [1, 1e-3, 1e9])
def test_the_optimum_is_the_least_of_all_plans(scale):
    for seed in range(120 if scale == 1 else 20):
        problem = awkward_problem(seed, most_sites=5, scale=scale)
        found, listed = dp.optimum(problem), enumeration.optimum(problem)
        assert (found is None) == (listed is None), seed
        if found is not None:
            verdict = check(problem, found[1])
            assert verdict.feasible, seed
            assert found[0] == pytest.approx(listed[0], rel=1e-12) == verdict.value, seed


@pytest.mark.parametrize("row", [*REFERENCE[:12], REFERENCE[-1]], ids=lambda row: "-".join(row.values()))
def test_the_optimum_is_the_reference_value(data, row):
    points = vrplib.read_instance(next(data.rglob(f"{row['instance']}.vrp")))["node_coord"]
    instance = Instance.from_coordinates(points, "nearest").first(int(row["sites"]))
    assert dp.optimum(Problem(instance, row["objective"], int(row["vehicles"])))[0] == int(row["optimum"])


def test_a_run_ends_with_a_proof():
    for seed in range(200):
        run = Run(awkward_problem(seed, most_sites=9))
        dp.solve_dp(run)
        assert run.status in ("optimal", "infeasible"), seed


def test_loads_that_add_up_but_do_not_pack_have_no_plan():
    instance = Instance.from_matrix(np.ones((4, 4)), demands=[0, 6, 6, 6])
    run = Run(Problem(instance, vehicles=2, capacity=10))
    dp.solve_dp(run)
    assert run.status == "infeasible"
    assert enumeration.optimum(run.problem) is None


def test_round_off_in_a_load_does_not_forbid_a_route():
    instance = Instance.from_matrix(np.ones((3, 3)), demands=[0, 0.1, 0.2])
    assert dp.optimum(Problem(instance, "cost", capacity=0.3))[0] == 3


def test_a_stopped_run_claims_nothing():
    run = Run(Problem(uniform(18)), time_limit=0)
    dp.solve_dp(run)
    assert run.status == "unknown"


@pytest.mark.parametrize(("sites", "vehicles"), [(21, 1), (17, 3)])
def test_a_problem_too_large_is_refused_with_a_method_that_takes_it(sites, vehicles):
    with pytest.raises(InputError, match=f"got {sites} sites.*auto"):
        dp.optimum(Problem(uniform(sites), vehicles=vehicles))


@pytest.mark.parametrize("objective", ["cost", "minsum", "minmax"])
def test_under_rules_the_optimum_is_the_least_of_all_plans_with_all_types(objective):
    seen = Counter()
    for seed in range(70):
        problem = random_ruled_problem(seed, 1 + seed % 4, objective)
        found, listed = dp.optimal_plan(problem), enumeration.optimum(problem)
        seen.update([*problem.rules, found is None])
        assert (found is None) == (listed is None), seed
        if found is not None:
            verdict = check(problem, found.routes, found.types)
            assert verdict.feasible, seed
            assert found.value == pytest.approx(listed[0], rel=1e-12) == verdict.value, seed
    assert len(seen) == 7 + 2


def test_a_rule_that_never_binds_leaves_the_optimum_of_the_plain_program():
    for seed in range(30):
        problem = awkward_problem(seed, most_sites=11, least_sites=8)
        plain, ruled = dp.optimum(problem), dp.optimum(replace(problem, max_cost=1e9, max_duration=1e9))
        assert (plain and plain[0]) == pytest.approx(ruled and ruled[0], rel=1e-12), seed


def test_a_run_under_rules_ends_with_a_proof():
    for seed in range(60):
        run = Run(random_ruled_problem(seed, 5 + seed % 6))
        dp.solve_dp(run)
        assert run.status in ("optimal", "infeasible"), seed


def test_one_route_through_sixteen_sites_is_read_back_whole():
    line = np.arange(17.0)
    instance = Instance.from_matrix(abs(line - line[:, None]), latest=[math.inf, *range(31, 15, -1)])
    forced = replace(instance, earliest=[0, *instance.latest[1:]])
    assert dp.optimum(Problem(forced, "minmax")) == (31, [list(range(16, 0, -1))])


def test_too_many_sites_or_types_for_the_rules_are_refused():
    with pytest.raises(InputError, match="16 sites with open routes, got 17.*auto"):
        dp.optimum(Problem(uniform(17), open_routes=True))
    with pytest.raises(InputError, match="12 sites among 40 vehicle types.*auto"):
        dp.optimum(Problem(uniform(12), vehicle_types=[VehicleType(fixed_cost=at) for at in range(40)]))


def test_a_run_that_is_stopped_or_outgrows_its_memory_under_rules_claims_nothing(monkeypatch):
    stopped, large = (Run(Problem(uniform(10), open_routes=True), limit) for limit in (0, math.inf))
    monkeypatch.setattr(fronts, "MAX_LABELS", 2048)
    for run in (stopped, large):
        dp.solve_dp(run)
        assert run.status == "unknown"
    assert "partial routes" in large.warnings[0]
