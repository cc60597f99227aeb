import math

import numpy as np
import pytest

from heuristics.search import rounds, run_search
from reliefcore.generated import awkward_problem, clustered, uniform
from reliefcore.instance import Instance
from reliefcore.problem import OBJECTIVES, Problem
from reliefcore.run import Run
from verify import dp
from verify.checker import check


def searched(problem, iterations, **settings):
    run = Run(problem, **settings)
    run_search(run, iterations=iterations)
    return run


@pytest.mark.parametrize("scale", [1, 1e-3, 1e9])
def test_it_finds_the_optimum_of_awkward_problems(scale):
    for seed in range(80 if scale == 1 else 20):
        problem = awkward_problem(seed, most_sites=10, scale=scale)
        value, _ = dp.optimum(problem) or (math.inf, [])
        assert searched(problem, 3000).value == pytest.approx(value, rel=1e-9), seed


@pytest.mark.parametrize("objective", OBJECTIVES)
@pytest.mark.parametrize(("sites", "vehicles", "max_stops"), [(17, 1, None), (16, 2, 8), (12, 4, 3)])
def test_the_budget_of_a_start_finds_the_optimum(objective, sites, vehicles, max_stops):
    for instance in (uniform(sites), clustered(sites)):
        problem = Problem(instance, objective, vehicles, max_stops=max_stops)
        assert searched(problem, 10 * sites**2).value == dp.optimum(problem)[0]


def test_it_finds_the_shortest_tour_of_a_grid():
    grid = Instance.from_coordinates([(x, y) for x in range(10) for y in range(10)])
    assert searched(Problem(grid, "cost"), 10_000).value == pytest.approx(100)


def test_a_large_fleet_sends_a_vehicle_along_each_ray():
    angles = np.linspace(0, 2 * np.pi, 20, endpoint=False)
    rays = [(radius * np.cos(angle), radius * np.sin(angle)) for radius in (7, 8, 9) for angle in angles]
    problem = Problem(Instance.from_coordinates([(0, 0), *rays]), "minsum", 20, max_stops=3)
    assert searched(problem, 5000).value == pytest.approx(20 * (7 + 8 + 9))


@pytest.mark.parametrize("threads", [1, 3])
def test_an_iteration_limit_gives_the_same_plan_however_the_work_is_timed(threads, monkeypatch):
    problem = Problem(uniform(120), "minmax", 6, max_stops=21)
    first = searched(problem, 2000, threads=threads)
    monkeypatch.setattr(rounds, "_WORK_PER_CALL", 1e-4)
    assert searched(problem, 2000, threads=threads).routes == first.routes
    assert first.statistics["search_iterations"] == 2000 * threads


def test_another_seed_searches_elsewhere():
    problem = Problem(uniform(150), "minsum", 6)
    assert searched(problem, 300, seed=1).routes != searched(problem, 300, seed=2).routes


def test_a_second_call_on_a_run_searches_elsewhere():
    problem = Problem(uniform(150), "minsum", 6)
    run, fresh = searched(problem, 100), Run(problem)
    fresh.offer(run.routes)
    for each in (run, fresh):
        run_search(each, iterations=300)
    assert run.routes != fresh.routes


def test_it_goes_on_from_the_plan_of_the_run():
    problem = Problem(uniform(200), "minsum", 5)
    run = searched(problem, 300)
    before = run.value
    run_search(run, iterations=300)
    assert run.value < before


@pytest.mark.parametrize("objective", OBJECTIVES)
def test_there_is_a_plan_even_with_no_time(objective):
    run = searched(Problem(uniform(1000), objective, 40, max_stops=25), None, time_limit=0)
    assert check(run.problem, run.routes).feasible


def test_each_augerat_file_gets_a_plan_with_its_own_fleet_even_with_no_time(augerat):
    for instance in augerat:
        for objective in OBJECTIVES:
            assert searched(Problem(instance, objective), None, time_limit=0).routes, instance.name


def test_without_a_limit_it_ends_once_it_stagnates():
    problem = Problem(uniform(8), "minsum", 2)
    assert searched(problem, None).value == dp.optimum(problem)[0]


def test_it_ends_when_its_seconds_are_up():
    run = Run(Problem(uniform(60), "minsum", 3))
    run_search(run, seconds=0.05, iterations=10**12)
    assert run.status == "feasible"


def test_it_ends_when_its_plan_meets_the_bound():
    problem = Problem(uniform(12), "minsum", 2)
    run = Run(problem, threads=2)
    run.raise_bound(dp.optimum(problem)[0])
    run_search(run, iterations=10**12)
    assert run.status == "optimal"


@pytest.mark.parametrize("capacity", [5, 10])
def test_a_problem_without_a_plan_gets_none_and_no_claim(capacity):
    instance = Instance.from_matrix(np.ones((4, 4)), demands=[0, 6, 6, 6])
    assert searched(Problem(instance, vehicles=2, capacity=capacity), None).status == "unknown"
