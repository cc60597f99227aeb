import csv
import itertools
import json
import math
from dataclasses import replace
from pathlib import Path

import pytest

import reliefroute as rr
from mipmodels.front import Box, Front
from mipmodels.paired import minmax, minsum
from mipmodels.routes.blend import OPTIONS, settle
from reliefcore.generated import awkward_problem, random_ruled_problem, uniform
from reliefcore.run import Run
from reliefroute.tradeoffs import steps
from verify.enumeration import all_plans


def pairs(front):
    return [(result.metrics["cost"], result.metrics[front.objective]) for result in front.results]


def undominated(problem):
    """From every plan and every assignment of vehicle types, as the checker values them."""
    sites, for_cost, found = problem.instance.site_numbers.tolist(), replace(problem, objective="cost"), []
    for plan in all_plans(problem.sites, problem.fleet):
        routes = [[sites[site - 1] for site in route] for route in plan]
        for types in itertools.product(range(len(problem.vehicle_types)), repeat=len(routes)):
            if (verdict := rr.check(problem, routes, types)).feasible:
                found.append(
                    (
                        round(rr.check(for_cost, routes, types).value, 8),
                        round(verdict.value, 8),
                        routes,
                        types,
                    )
                )
    best = []
    for point in sorted(found):
        if not best or point[1] < best[-1][1]:
            best.append(point)
    return best


def small_problem(seed, objective):
    if seed % 2:
        return random_ruled_problem(seed, 4, objective)
    if seed % 4:
        return replace(awkward_problem(seed, most_sites=5, least_sites=4), objective=objective)
    return rr.Problem(uniform(5, seed), objective, 3)


def assert_same(found, truth, seed):
    assert [n for pair in found for n in pair] == pytest.approx([n for point in truth for n in point[:2]]), (
        seed
    )


@pytest.mark.parametrize("objective", ["minsum", "minmax"])
@pytest.mark.parametrize("searches", [True, False])
def test_the_frontier_is_that_of_a_list_of_every_plan(objective, searches, monkeypatch):
    if not searches:  # good plans from the search would hide a false pruning
        monkeypatch.setattr(steps.Steps, "search", lambda *_: None)
        monkeypatch.setattr(steps, "make_start", lambda *_, **__: None)
    longest = 0
    for seed in range(20 * searches, 20 * searches + 10):
        problem = small_problem(seed, objective)
        front = rr.frontier(problem, time_limit=None, threads=1)
        assert front.complete, seed
        assert_same(pairs(front), undominated(problem), seed)
        assert all(
            r.status == "optimal" and rr.check(problem, r.routes, r.route_types).feasible
            for r in front.results
        )
        longest = max(longest, len(front.results))
    assert longest > 2


@pytest.mark.parametrize(
    "options", [replace(OPTIONS, backtrack_routes=0), replace(OPTIONS, neighbours=0, backtrack_routes=6)]
)
def test_one_tree_finds_the_plans_that_no_weighted_sum_chooses(options):
    for seed in range(3):
        problem = rr.Problem(uniform(6, seed), "minsum", 2)
        truth, front = undominated(problem), Front(problem)
        front.offer(*truth[0][2:])
        front.offer(*truth[-1][2:])
        settle(Run(problem), front, front.better_than(truth[-1][0], truth[0][1]), 0.1 + seed, options=options)
        assert_same([point[:2] for point in front.points], truth, seed)
        assert all(map(front.is_empty, front.boxes()[1:-1]))


def test_the_table_of_sets_gives_the_frontier_of_a_list_of_every_plan():
    for seed in range(16):
        problem = awkward_problem(seed, most_sites=5, least_sites=4)
        problem = replace(problem, objective="minmax", vehicles=1 + (seed % 4 > 0))
        front = Front(problem)
        minmax.settle_all(Run(problem), front)
        assert_same([point[:2] for point in front.points], undominated(problem), seed)
        assert all(map(front.is_empty, front.boxes())), seed


def test_the_tables_for_minsum_find_every_undominated_plan_at_any_price_and_from_any_start():
    for seed in range(60):
        problem = awkward_problem(seed, most_sites=5, least_sites=4)
        problem, everywhere = (
            replace(problem, objective="minsum", vehicles=1 + (seed % 4 > 0)),
            Box(1e12, 1e12),
        )
        front, truth = Front(problem), undominated(problem)
        for point in truth[:: 1 + seed % 3] if seed % 5 else ():
            front.offer(point[2])
        box = Box(truth[-1][0] + 1e-6, truth[0][1] + 1e-6) if truth and seed % 2 else everywhere
        minsum.settle(Run(problem), front, box, 10.0 ** (seed % 3 - 1), 10_000)
        assert_same([point[:2] for point in front.points], truth, seed)
        assert all(front.is_empty(inner.within(box)) for inner in front.boxes()), seed


def test_the_tables_for_minsum_prove_nothing_when_their_memory_runs_out():
    front = Front(problem := rr.Problem(uniform(6), "minsum", 2))
    minsum.settle(Run(problem), front, Box(1e9, 1e9), 1.0, 20)
    assert not front.is_empty(Box(1, 1))


def test_the_published_frontiers_are_found(data):
    with (Path(__file__).parents[2] / "reference/frontiers.csv").open() as file:
        rows = list(csv.DictReader(file))
    for (name, vehicles), group in itertools.groupby(rows, lambda row: (row["file"], int(row["vehicles"]))):
        problem = rr.Problem(rr.read(data / name, "exact"), "minsum", vehicles, open_routes=True)
        front = rr.frontier(problem, time_limit=None, threads=1)
        assert front.complete
        assert_same(
            pairs(front), sorted((float(row["open_travel"]), float(row["minsum"])) for row in group), name
        )


def test_a_problem_with_no_plan_has_a_complete_and_empty_frontier():
    for problem in (rr.Problem(uniform(5), max_stops=2), rr.Problem(uniform(5), "minmax", 2, max_cost=1)):
        front = rr.frontier(problem, time_limit=None)
        assert (front.complete, front.results) == (True, [])


def test_ctrl_c_returns_plans_along_the_curve_and_claims_no_proof(monkeypatch):
    def interrupt(*_):
        raise KeyboardInterrupt

    monkeypatch.setattr(steps.Steps, "prove_end", interrupt)
    front = rr.frontier(rr.Problem(uniform(12), "minsum", 3), time_limit=None, threads=1)
    assert front.interrupted and not any(front.settled) and len(front.results) > 3
    assert all(result.status == "feasible" for result in front.results)


def test_a_frontier_is_saved_and_opened_whole():
    problem = rr.Problem(uniform(5), "minsum", 2)
    front = rr.frontier(problem, time_limit=math.inf)
    assert rr.Frontier.from_dict(json.loads(json.dumps(front.to_dict())), problem) == front
    sample = json.loads(Path(__file__).with_name("frontier-format-1.json").read_text())
    assert pairs(rr.Frontier.from_dict(sample)) == pairs(front)
    with pytest.raises(rr.InputError, match="format 1, got 2"):
        rr.Frontier.from_dict(sample | {"format": 2})


def test_cost_against_cost_is_refused():
    with pytest.raises(rr.InputError, match="minsum or minmax"):
        rr.frontier(rr.Problem(uniform(3), "cost"))
