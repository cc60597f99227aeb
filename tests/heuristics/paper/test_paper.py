"""Each heuristic beside a plain version that builds every candidate plan and measures it from scratch."""

import math
from itertools import combinations, permutations

import numpy as np
import pytest

from heuristics import paper
from reliefcore import measures
from reliefcore.errors import InputError
from reliefcore.generated import awkward_problem, uniform
from reliefcore.instance import Instance
from reliefcore.obstacles import obstacle
from reliefcore.problem import OBJECTIVES, Problem
from reliefcore.run import Run
from verify import dp
from verify.checker import check


def whole_problems(objective):
    """Awkward problems on whole numbers, where both versions see the same ties."""
    problems = (awkward_problem(seed, most_sites=9, objective=objective) for seed in range(70))
    return [problem for problem in problems if problem.integral and not obstacle(problem)]


def values(problem, routes):
    return [measures.value(problem, [route]) if route else 0 for route in routes]


def score(problem, routes):
    each = values(problem, routes)
    return (max(each) if problem.objective == "minmax" else sum(each), sum(each))


def fits(problem, route):
    return len(route) <= problem.stop_limit and problem.instance.demands[route].sum() <= problem.load_limit


def insertions(problem, routes, site):
    for index, route in enumerate(routes):
        if fits(problem, [*route, site]):
            for at in range(len(route) + 1):
                yield [*routes[:index], [*route[:at], site, *route[at:]], *routes[index + 1 :]]


def with_idle(problem, routes):
    return [*routes, *[[]] * (problem.fleet - len(routes))]


def plain_insertion(problem, seeds):
    """The routes after each step, until no site fits."""

    def rank(plan):
        if problem.objective != "minmax":
            return score(problem, plan)
        g1 = max(0, score(problem, plan)[0] - score(problem, routes)[0])
        return (g1, 0 if g1 else score(problem, plan)[1])

    routes = with_idle(problem, [[seed] for seed in seeds])
    while True:
        left = [site for site in range(1, problem.sites + 1) if not any(site in route for route in routes)]
        plans = [plan for site in left for plan in insertions(problem, routes, site)]
        if not plans:
            return
        routes = min(plans, key=rank)
        yield [route for route in routes if route]


def plain_seeds(problem):
    def least_addition(site):
        routes = [[seed] for seed in seeds]
        return min((score(problem, plan)[1] for plan in insertions(problem, routes, site)), default=math.inf)

    sites = range(1, problem.sites + 1)
    seeds = [max(sites, key=lambda site: problem.instance.times[0, site])]
    while len(seeds) < problem.fleet:
        seeds.append(max((site for site in sites if site not in seeds), key=least_addition))
    return seeds


def plain_savings(problem):
    times, sites = problem.instance.times, range(1, problem.sites + 1)
    directions = (1, -1) if (times == times.T).all() else (1,)
    routes = [[site] for site in sites]
    for loss, i, j in sorted(
        (times[i, j] - times[i, 0] - times[0, j], i, j) for i, j in permutations(sites, 2)
    ):
        one, other = (next(route for route in routes if site in route) for site in (i, j))
        joins = [one[::a] + other[::b] for a in directions for b in directions]
        joins = [
            join for join in joins if join[len(one) - 1 : len(one) + 1] == [i, j] and fits(problem, join)
        ]
        if joins and one is not other and (loss < 0 or len(routes) > problem.fleet):
            routes = [joins[0], *(route for route in routes if route not in (one, other))]
    return routes


def relocations(problem, routes):
    for pair in combinations(range(1, problem.sites + 1), 2):
        rest = [[site for site in route if site not in pair] for route in with_idle(problem, routes)]
        for plan in insertions(problem, rest, pair[0]):
            yield from insertions(problem, plan, pair[1])


def reversals(routes):
    for index, route in enumerate(routes):
        for start, end in combinations(range(len(route) + 1), 2):
            yield [
                *routes[:index],
                route[:start] + route[start:end][::-1] + route[end:],
                *routes[index + 1 :],
            ]


def none_is_better(problem, routes, plans):
    value, total = score(problem, routes)
    scores = (score(problem, plan) for plan in plans)
    return not any(v < value - 1e-9 or (v <= value and t < total - 1e-9) for v, t in scores)


@pytest.mark.parametrize("seeded", [False, True])
@pytest.mark.parametrize("objective", ["minmax", "minsum"])
def test_algorithms_1_and_2_take_the_steps_of_their_plain_versions(objective, seeded):
    insertion = paper.minmax_insertion if objective == "minmax" else paper.minsum_insertion
    for problem in whole_problems(objective):
        seeds, steps = paper.choose_seeds(problem) if seeded else [], []
        insertion(problem, seeds, watch=steps.append)
        expected = list(plain_insertion(problem, seeds))
        assert steps[: len(expected)] == expected, problem.instance.name


def test_cheapest_insertion_takes_the_steps_of_its_plain_version():
    for problem in whole_problems("cost"):
        steps, expected = [], list(plain_insertion(problem, []))
        paper.cheapest_insertion(problem, watch=steps.append)
        assert steps[: len(expected)] == expected, problem.instance.name


@pytest.mark.parametrize("objective", ["minmax", "minsum"])
def test_algorithm_3_chooses_the_seeds_of_its_plain_version(objective):
    for problem in whole_problems(objective):
        assert paper.choose_seeds(problem) == plain_seeds(problem), problem.instance.name


def test_clarke_wright_builds_the_routes_of_its_plain_version():
    compared = 0
    for problem in whole_problems("cost"):
        if len(expected := plain_savings(problem)) <= problem.fleet:
            assert sorted(paper.clarke_wright(problem)) == sorted(expected), problem.instance.name
            compared += 1
    assert compared > 28


def test_relocation_ends_where_no_pair_of_sites_has_a_better_place(random_plans):
    for problem, start in random_plans:
        routes = paper.relocate_pairs(problem, start)
        assert score(problem, routes) <= score(problem, start)
        assert none_is_better(problem, routes, relocations(problem, routes)), problem.instance.name


def test_edge_exchange_ends_where_no_reversal_helps(random_plans):
    for problem, start in random_plans:
        routes = paper.exchange_edges(problem, start)
        assert [sorted(route) for route in routes] == [sorted(route) for route in start]
        assert none_is_better(problem, routes, reversals(routes)), problem.instance.name


def test_the_plan_is_feasible_if_any_is_and_neither_move_improves_it():
    for seed in range(60):
        problem = awkward_problem(seed, most_sites=6)
        routes = paper.paper_plan(problem)
        assert (routes is None) == (dp.optimum(problem) is None), seed
        if routes:
            assert check(problem, routes).feasible, seed
            assert none_is_better(problem, routes, [*relocations(problem, routes), *reversals(routes)]), seed


def test_the_plan_is_the_better_of_two_improved_starts():
    winners = set()
    for seed in range(8):
        problem = Problem(uniform(25, seed), "minsum", 3)
        starts = [paper.minsum_insertion(problem, seeds) for seeds in ([], paper.choose_seeds(problem))]
        found = [measures.value(problem, paper.improve(problem, start)) for start in starts]
        assert measures.value(problem, paper.paper_plan(problem)) == min(found)
        winners.add(np.sign(found[0] - found[1]))
    assert winners >= {-1, 1}


def test_algorithm_1_adds_the_whole_detour_to_a_route_that_becomes_the_latest():
    # Site 3 takes its route from 6 to 11, past the latest arrival of 10. Adding only G1 = 1 would leave the
    # route at 7, and site 4 would then seem to fit there for free.
    times = np.full((5, 5), 50)
    times[0, 1], times[0, 2], times[2, 3], times[3, 4], times[1, 4] = 10, 6, 5, 2, 2
    problem = Problem(Instance.from_matrix(times), "minmax", 2)
    assert paper.minmax_insertion(problem, [1, 2]) == [[1, 4], [2, 3]]


def test_each_construction_gives_each_augerat_file_a_plan_with_its_own_fleet(augerat):
    for problem in map(Problem, augerat):
        plans = [paper.cheapest_insertion(problem), paper.clarke_wright(problem)]
        for insertion in (paper.minmax_insertion, paper.minsum_insertion):
            plans += [insertion(problem), insertion(problem, paper.choose_seeds(problem))]
        assert all(plan and check(problem, plan).feasible for plan in plans), problem.instance.name


@pytest.mark.parametrize("objective", OBJECTIVES)
@pytest.mark.parametrize("time_limit", [0, 0.2])
def test_a_run_that_is_out_of_time_still_gets_a_plan(objective, time_limit):
    run = Run(Problem(uniform(1200), objective, 40, max_stops=30), time_limit)
    paper.run_paper(run)
    assert check(run.problem, run.routes).feasible


@pytest.mark.parametrize("seeds", [[0], [9], [1, 1], [1, 2, 3]])
def test_seeds_that_cannot_open_routes_are_refused(seeds):
    with pytest.raises(InputError, match="up to 2 different sites of 1..5"):
        paper.minsum_insertion(Problem(uniform(5), vehicles=2), seeds)


@pytest.mark.parametrize("routes", [[[1, 2]], [[1, 2, 99]], [[1], [2], [3]]])
def test_routes_that_are_no_plan_are_refused(routes):
    with pytest.raises(InputError, match="not a feasible plan"):
        paper.improve(Problem(uniform(3), vehicles=2), routes)
