import pytest

from heuristics.tidy import tidy
from reliefcore import measures
from reliefcore.generated import awkward_problem, random_ruled_problem, uniform
from reliefcore.instance import Instance
from reliefcore.problem import Problem
from verify import dp
from verify.checker import check

SQUARE = [(0, 0), (1, 0), (10, 0), (10, 10)]


def test_a_cheapest_route_runs_in_its_better_direction():
    assert tidy(Problem(Instance.from_coordinates(SQUARE), "cost"), [[3, 2, 1]]) == [[1, 2, 3]]


@pytest.mark.parametrize("detail", [{"weights": [0, 1, 1, 50]}, {"service": [0, 100, 0, 0]}])
def test_weights_and_service_times_decide_the_direction_too(detail):
    assert tidy(Problem(Instance.from_coordinates(SQUARE, **detail), "cost"), [[1, 2, 3]]) == [[3, 2, 1]]


def test_a_route_is_not_turned_against_a_one_way_street():
    times = [[0, 9, 2], [9, 0, 1], [1, 1, 0]]
    assert tidy(Problem(Instance.from_matrix(times), "cost"), [[1, 2]]) == [[1, 2]]


def test_the_shorter_routes_of_a_minmax_plan_are_put_in_order():
    instance = Instance.from_coordinates([(0, 0), (-100, 0), (1, 0), (2, 0), (3, 0)])
    assert sorted(tidy(Problem(instance, "minmax", 2), [[1], [4, 2, 3]])) == [[1], [2, 3, 4]]


def test_an_idle_vehicle_is_used_where_it_brings_help_sooner():
    instance = Instance.from_coordinates([(0, 0), (-100, 0), (0, 10), (0, -10)])
    assert sorted(tidy(Problem(instance, "minmax", 3), [[1], [2, 3]])) == [[1], [2], [3]]


def test_a_site_without_weight_does_not_wait_for_nothing():
    instance = Instance.from_coordinates([(0, 0), (1, 0), (2, 0), (9, 0)], weights=[0, 1, 0, 0])
    assert tidy(Problem(instance, "minsum"), [[1, 3, 2]]) == [[1, 2, 3]]


@pytest.mark.parametrize("scale", [1, 1e-3, 1e9])
def test_an_optimal_plan_stays_optimal_and_its_arrivals_get_no_later(scale):
    for seed in range(150):
        problem = awkward_problem(seed, most_sites=9, scale=scale)
        if found := dp.optimum(problem):
            routes = tidy(problem, found[1])
            verdict = check(problem, routes)
            assert verdict.feasible, seed
            assert verdict.value == pytest.approx(found[0], rel=1e-12), seed
            arrivals = Problem(problem.instance, "minsum")
            assert measures.value(arrivals, routes) <= measures.value(arrivals, found[1]) * (1 + 1e-9), seed


def test_a_poor_plan_of_many_sites_gets_better():
    problem, routes = Problem(uniform(600), "cost", 2), [list(range(1, 301)), list(range(301, 601))]
    verdict = check(problem, tidy(problem, routes))
    assert verdict.feasible
    assert verdict.value < check(problem, routes).value / 2


def test_under_rules_a_tidy_plan_keeps_every_rule_and_its_value():
    for seed in range(40):
        problem = random_ruled_problem(seed, 6)
        if best := dp.optimum(problem):
            verdict = check(problem, tidy(problem, best[1]))
            assert (verdict.violations, verdict.value) == ([], pytest.approx(best[0])), seed


@pytest.mark.parametrize(("opens", "tidied"), [(0, [1, 2]), (50, [2, 1])])
def test_a_cheapest_route_is_turned_round_unless_a_window_is_against_it(opens, tidied):
    instance = Instance.from_coordinates(
        [(0, 0), (1, 0), (9, 0)], earliest=[0, opens, 0], latest=[99, 99, 20]
    )
    assert tidy(Problem(instance, "cost"), [[2, 1]]) == [tidied]


def test_under_rules_the_shorter_routes_of_a_minmax_plan_are_put_in_order():
    instance = Instance.from_coordinates([(0, 0), (1, 0), (2, 0), (3, 0), (-50, 0)])
    problem = Problem(instance, "minmax", 2, max_duration=200)
    assert sorted(tidy(problem, [[3, 1, 2], [4]])) == [[1, 2, 3], [4]]
