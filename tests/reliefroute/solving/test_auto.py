import csv
import math
from pathlib import Path

import pytest

import reliefroute as rr
from reliefcore import measures
from reliefcore.generated import awkward_problem, clustered, uniform
from reliefcore.problem import OBJECTIVES
from reliefcore.run import Run
from reliefroute.solving.sharing import SharedTime
from reliefroute.studies.datasets import figure10_instances
from verify.dp import optimum


@pytest.mark.parametrize("start", [None, False])
def test_auto_agrees_with_the_dp_on_awkward_problems(start):
    statuses = set()
    for seed in range(130):
        problem = awkward_problem(seed, most_sites=9)
        truth, result = optimum(problem), rr.solve(problem, start=start, threads=1)
        assert result.status == ("optimal" if truth else "infeasible"), seed
        assert result.value == (pytest.approx(truth[0]) if truth else None), seed
        statuses.add(result.status)
    assert statuses == {"optimal", "infeasible"}


def test_auto_proves_the_optima_of_figure_10(data):
    instances = {instance.name: instance for instance in figure10_instances(data)}
    with (Path(__file__).parents[2] / "reference/figure10-optima.csv").open() as file:
        for row in csv.DictReader(file):
            problem = rr.Problem(instances[row["instance"]], row["objective"], int(row["vehicles"]), math.inf)
            result = rr.solve(problem, threads=1)
            assert (result.status, result.value) == ("optimal", int(row["optimum"])), row


def test_a_cheapest_route_runs_in_its_better_direction():
    for seed in range(8):
        problem = rr.Problem(uniform(10, seed), "cost")
        result = rr.solve(problem)
        assert result.metrics["minsum"] <= measures.value(problem, [result.routes[0][::-1]], "minsum")


def test_the_shorter_routes_of_a_minmax_plan_are_tidy():
    instance = rr.Instance.from_coordinates([(0, 0), (100, 0), (0, 3), (0, 1), (0, 2)])
    assert sorted(rr.solve(rr.Problem(instance, "minmax", 2), start=[[1], [2, 3, 4]]).routes) == [
        [1],
        [3, 4, 2],
    ]


@pytest.mark.parametrize("objective", OBJECTIVES)
def test_a_problem_too_large_to_prove_still_gets_a_plan_and_a_bound(objective):
    result = rr.solve(rr.Problem(clustered(400), objective, 10, max_stops=41), time_limit=3)
    assert result.status == "feasible"
    assert 0 < result.bound < result.value


@pytest.mark.parametrize("threads", [1, 2])
def test_a_proof_that_drags_on_gives_time_to_the_search(threads):
    run = Run(rr.Problem(uniform(12), "minsum"), time_limit=600, threads=threads)
    run.offer([range(1, 13)])
    poor, shared = run.value, SharedTime(run)
    while run.value == poor and not run.finished:
        shared.pause()
    shared.close()
    assert run.value < poor


def test_whole_values_too_large_for_floating_point_get_no_proof_and_a_reason():
    times = uniform(6).times * 1e12 + 1
    result = rr.solve(rr.Problem(rr.Instance.from_matrix(times, weights=[0, 999, 1, 77, 5, 31, 2])))
    assert result.status == "feasible"
    assert "too wide" in result.warnings[0]
