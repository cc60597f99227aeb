import csv
from pathlib import Path

import numpy as np
import pytest
import vrplib

from reliefcore.errors import InputError
from reliefcore.generated import awkward_problem, uniform
from reliefcore.instance import Instance
from reliefcore.problem import Problem
from reliefcore.run import Run
from verify import dp, enumeration
from verify.checker import check

with (Path(__file__).parents[1] / "reference" / "figure10-optima.csv").open() as file:
    REFERENCE = list(csv.DictReader(file))


@pytest.mark.parametrize("scale", [1, 1e-3, 1e9])
def test_the_optimum_is_the_least_of_all_plans(scale):
    for seed in range(300 if scale == 1 else 40):
        problem = awkward_problem(seed, most_sites=6, scale=scale)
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
