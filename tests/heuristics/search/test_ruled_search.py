import math
from dataclasses import replace

import numpy as np
import pytest

from heuristics.search import rounds, run_search
from heuristics.search.ruled.insertion import recreate
from heuristics.search.ruled.rules import near_sites, rules_of
from heuristics.search.ruled.trips import Fines, drive, new_fleet, price
from heuristics.search.state import new_work
from reliefcore import measures
from reliefcore.generated import clustered, random_ruled_problem, uniform
from reliefcore.instance import Instance
from reliefcore.problem import OBJECTIVES, Problem
from reliefcore.run import Run
from reliefcore.vehicles import VehicleType
from reliefroute.solving import methods
from verify import dp
from verify.checker import check


def searched(problem, iterations, start=(), **settings):
    run = Run(problem, **settings)
    run.offer(start)
    run_search(run, iterations=iterations)
    return run


def with_windows(sites, vehicles, objective="cost", width=20):
    """Narrow windows around a plan drawn at random, which has little to do with the shortest."""
    instance, earliest = uniform(sites), np.zeros(sites + 1)
    for route in np.array_split(np.random.default_rng(0).permutation(sites) + 1, vehicles):
        earliest[route] = measures.route_arrivals(instance, route.tolist())[:-1]
    latest = np.append(math.inf, earliest[1:] + width)
    return Problem(replace(instance, earliest=earliest, latest=latest), objective, vehicles)


def test_it_finds_the_optimum_under_mixtures_of_rules():
    for seed in range(100):
        problem = random_ruled_problem(seed, 1 + seed % 8)
        value, _ = dp.optimum(problem) or (math.inf, [])
        run = searched(problem, 2000)
        assert run.value == pytest.approx(value, rel=1e-9), seed
        assert not run.routes or check(problem, run.routes, run.route_types).feasible, seed


def test_a_site_goes_where_the_route_is_cheapest_once_it_is_driven():
    fines, route = Fines(3.0, 5.0, 7.0, 11.0, 0.5, 0.25, 2.0, 30.0), [3, 1, 5, 2, 4]

    def driven(rules, stops):
        fleet = new_fleet(6, 1)
        fleet.plan.stops[0, 1 : len(stops) + 1], fleet.plan.routes["size"] = stops, len(stops)
        drive(rules, fleet, 0)
        return fleet

    for seed in range(150):
        rules = rules_of(random_ruled_problem(seed, 6))
        fleet, work = driven(rules, route), new_work(rules.data, 1, near_sites(rules, 6, 5), [0])
        work.pending[:2] = 1, 6
        recreate(rules, fleet, work, fines, True)
        others = [driven(rules, [*route[:at], 6, *route[at:]]) for at in range(6)]
        chosen, *prices = (price(fines, each.trips[0], rules.kinds[0]) for each in [fleet, *others])
        assert chosen == pytest.approx(min(prices)), seed


@pytest.mark.parametrize("objective", OBJECTIVES)
def test_there_is_a_plan_within_narrow_windows_even_with_no_time(objective):
    problem = with_windows(60, 4, objective)
    assert check(problem, searched(problem, None, time_limit=0).routes).feasible


@pytest.mark.parametrize("objective", ["minsum", "minmax"])
@pytest.mark.parametrize("allowed", [1, 1.05, 1.3])
def test_from_the_cheapest_plan_it_finds_the_best_within_a_cost_limit(objective, allowed):
    for instance in (uniform(9), clustered(9)):
        cost, cheapest = dp.optimum(Problem(instance, "cost", 3))
        problem = Problem(instance, objective, 3, max_cost=allowed * cost)
        assert searched(problem, 3000, cheapest).value == dp.optimum(problem)[0]


def test_it_moves_a_whole_route_to_the_vehicle_and_the_depot_that_suit_it():
    points = [(0, 0), (200, 0), *((200 + x, y) for x in range(1, 6) for y in range(5))]
    types = [VehicleType(1, 0), VehicleType(1, 1, fixed_cost=900), VehicleType(1, 1, fixed_cost=300)]
    instance = Instance.from_coordinates(points, depots=(0, 1))
    run = Run(Problem(instance, "cost", 1, vehicle_types=types))
    assert run.offer([instance.site_numbers], [0])
    run_search(run, iterations=200)
    assert run.route_types == [2]


@pytest.mark.parametrize("threads", [1, 2])
def test_an_iteration_limit_gives_the_same_plan_however_the_work_is_timed(threads, monkeypatch):
    problem = with_windows(80, 8, "minsum", width=300)
    first = searched(problem, 1000, threads=threads)
    monkeypatch.setattr(rounds, "_WORK_PER_CALL", 1e-4)
    again = searched(problem, 1000, threads=threads)
    assert (again.routes, again.work) == (first.routes, first.work)
    assert first.routes and first.work > 0


def test_a_problem_compiles_only_the_search_that_it_needs(monkeypatch):
    loaded = []
    monkeypatch.setattr(methods, "import_module", lambda name: loaded.append(name) or methods)
    monkeypatch.setattr(methods, "compile_kernels", lambda: None, raising=False)
    for problem in (Problem(uniform(3)), None, with_windows(3, 1)):
        methods.METHODS["search"].compile(problem)
    assert loaded == ["heuristics.search", "heuristics.search", "heuristics.search.ruled"]
