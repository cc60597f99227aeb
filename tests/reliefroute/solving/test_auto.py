import csv
import math
import time
from functools import partial
from pathlib import Path
from types import SimpleNamespace

import pytest

import reliefroute as rr
from reliefcore import measures
from reliefcore.generated import awkward_problem, clustered, uniform
from reliefcore.problem import OBJECTIVES
from reliefcore.run import Run
from reliefroute import examples
from reliefroute.solving import auto, sharing
from reliefroute.solving.sharing import Search, SharedWork
from reliefroute.studies.datasets import figure10_instances
from verify.dp import optimum


@pytest.mark.parametrize("start", [None, False])
def test_auto_agrees_with_the_dp_on_awkward_problems(start):
    statuses = set()
    for seed in range(1, 130, 2):  # among the odd ones are fleets with just enough room
        problem = awkward_problem(seed, most_sites=9)
        truth, result = optimum(problem), rr.solve(problem, start=start, threads=1)
        assert result.status == ("optimal" if truth else "infeasible"), seed
        assert result.value == (pytest.approx(truth[0]) if truth else None), seed
        statuses.add(result.status)
    assert statuses == {"optimal", "infeasible"}


def test_auto_proves_the_optima_of_figure_10(data):
    instances = {instance.name: instance for instance in figure10_instances(data)}
    with (Path(__file__).parents[2] / "reference/figure10-optima.csv").open() as file:
        for row in list(csv.DictReader(file))[::3]:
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
    poor, shared = run.value, SharedWork(run, [Search(run)])
    while run.value == poor and not run.finished:
        run.spend(0.1)
        shared.pause()
    shared.close()
    assert run.value < poor


def test_the_failure_of_a_helper_on_another_thread_reaches_the_proof():
    run = Run(rr.Problem(uniform(5)), time_limit=60, threads=2)
    shared = SharedWork(run, [SimpleNamespace(share=1.0, take_turn=lambda work: 1 / 0)])
    with pytest.raises(ZeroDivisionError):
        while not run.finished:
            run.spend(1)
            shared.pause()


@pytest.mark.parametrize(
    "problem",
    [
        rr.Problem(clustered(30, 1), "cost", 5, max_stops=6),
        rr.Problem(clustered(24, 2), "minmax", 3),
        rr.Problem(clustered(30, 3), "minsum", 1),
    ],
    ids=["cuts beside routes", "thinned problems", "latency"],
)
def test_a_proof_takes_the_same_steps_however_fast_the_clock_runs(problem, monkeypatch):
    monkeypatch.setattr(sharing, "_HEAD_START", 0)
    monkeypatch.setattr(sharing, "_LEAST_TURN", 0.005)
    monkeypatch.setattr(auto, "_TURN", 0.005)
    first, monotonic = rr.solve(problem, time_limit=1e6, threads=1), time.monotonic
    monkeypatch.setattr(time, "monotonic", lambda: 40 * monotonic())
    second = rr.solve(problem, time_limit=1e6, threads=1)
    assert first.status == "optimal" and first.statistics["search_calls"] > 1
    assert (first.routes, first.statistics) == (second.routes, second.statistics)
    assert [point[1:] for point in first.trace] == [point[1:] for point in second.trace]


@pytest.mark.parametrize(
    ("objective", "vehicles", "compiled"),
    [("minsum", 1, ["latency"]), ("minsum", 3, ["routes"]), ("minmax", 1, ["cutting"])],
)
def test_only_the_provers_that_a_problem_needs_are_compiled(objective, vehicles, compiled, monkeypatch):
    asked = []
    for name in ("latency", "routes", "cutting"):
        monkeypatch.setattr(f"mipmodels.{name}.compile_kernels", partial(asked.append, name))
    assert rr.solve(rr.Problem(uniform(6), objective, vehicles)).status == "optimal"
    assert asked == compiled


@pytest.mark.parametrize("example", ["gulf-coast", "southeast-turkiye"])
@pytest.mark.parametrize("vehicles", [1, 2, 3, 5])
def test_the_packaged_examples_are_proven_by_population(example, vehicles):
    towns = rr.read(examples.path(example), weight_column="population")
    assert rr.solve(rr.Problem(towns, "minsum", vehicles), time_limit=600, threads=1).status == "optimal"


def test_whole_values_too_large_for_floating_point_get_no_proof_and_a_reason():
    times = uniform(6).times * 1e12 + 1
    result = rr.solve(rr.Problem(rr.Instance.from_matrix(times, weights=[0, 999, 1, 77, 5, 31, 2])))
    assert result.status == "feasible"
    assert "too wide" in result.warnings[0]
