"""Small problems close at the root, so each setting takes a shortcut away to force the code behind it."""

import math
from dataclasses import replace

import numpy as np
import pytest

from mipmodels.routes import solve_routes
from mipmodels.routes.options import Options
from reliefcore import measures
from reliefcore.generated import awkward_problem, clustered
from reliefcore.problem import OBJECTIVES, Problem
from reliefcore.run import Run
from verify.dp import optimum

BARE = Options(
    neighbours=0,
    grow_neighbourhoods=False,
    drop_arcs=False,
    capacity_cuts=False,
    subset_cuts=False,
    window_cuts=False,
    pool_routes=0,
)
SETTINGS = {
    "default": Options(),
    "branching alone": replace(BARE, neighbours=2),
    "growing ng-sets": replace(BARE, grow_neighbourhoods=True),
    "dropping arcs": replace(BARE, neighbours=1, grow_neighbourhoods=True, drop_arcs=True),
    "capacity cuts": replace(BARE, neighbours=1, capacity_cuts=True),
    "subset cuts": replace(BARE, neighbours=2, subset_cuts=True),
    "window cuts": replace(BARE, window_cuts=True),
    "window cuts, dropping and listing": Options(neighbours=0, grow_neighbourhoods=False, pool_routes=2),
    "listing and backtracking": replace(BARE, pool_routes=100_000),
    "cuts and branching on a pool": Options(neighbours=0, backtrack_routes=0),
    "branching on a pool": replace(BARE, neighbours=1, pool_routes=100_000, backtrack_routes=0),
    "a pool past its budget": Options(neighbours=1, pool_routes=12, backtrack_routes=0),
    "listing past its budget": Options(neighbours=1, listing_labels=60),
    "bisection": Options(bisect_after=0),
}


def poor_plan(problem, seed):
    """Random sites in equal shares; it may well be infeasible, and then the solve is cold."""
    sites = np.random.default_rng(seed).permutation(problem.sites) + 1
    return np.array_split(sites, problem.fleet)


def near_miss(problem, routes):
    """The best plan that is one swap from the optimum and worse. Wrong pruning would keep it."""
    order, ends = [site for route in routes for site in route], np.cumsum([len(route) for route in routes])
    plans = []
    for i in range(len(order)):
        for j in range(i):
            swapped = np.array(order)
            swapped[[i, j]] = order[j], order[i]
            plans.append([part.tolist() for part in np.split(swapped, ends[:-1])])
    best = measures.value(problem, routes)
    worse = [
        plan for plan in plans if measures.is_feasible(problem, plan) and measures.value(problem, plan) > best
    ]
    return min(worse, key=lambda plan: measures.value(problem, plan), default=[])


def assert_agrees_with_dp(problem, options, seed):
    truth, run = optimum(problem), Run(problem)
    if truth and seed % 3:
        run.offer(poor_plan(problem, seed) if seed % 3 == 1 else near_miss(problem, truth[1]))
    solve_routes(run, options)
    assert not run.warnings, seed
    if truth is None:
        assert run.status == "infeasible", seed
    else:
        assert run.status == "optimal", seed
        assert run.value == pytest.approx(truth[0], rel=0 if problem.integral else 1e-6), seed
        assert all(point.bound is None or point.bound <= truth[0] * (1 + 1e-12) for point in run.trace), seed
    return run


@pytest.mark.parametrize("setting", SETTINGS)
def test_awkward_problems_get_the_optimum_of_the_dp(setting):
    first = 1000 * list(SETTINGS).index(setting)
    for seed in range(first, first + 36):
        assert_agrees_with_dp(awkward_problem(seed, most_sites=8), SETTINGS[setting], seed)


@pytest.mark.parametrize("setting", SETTINGS)
def test_tight_clustered_problems_get_the_optimum_of_the_dp(setting):
    for seed in range(6):
        problem = Problem(clustered(10, seed), OBJECTIVES[seed // 2], vehicles=3, max_stops=4)
        assert_agrees_with_dp(problem, SETTINGS[setting], seed)


@pytest.mark.parametrize(
    ("setting", "counted"),
    [
        ("branching alone", "nodes"),
        ("capacity cuts", "cuts"),
        ("subset cuts", "cuts"),
        ("branching on a pool", "routes listed"),
    ],
)
def test_the_settings_reach_the_code_that_they_name(setting, counted):
    problems = [Problem(clustered(10, seed), "cost", vehicles=3, max_stops=4) for seed in range(6)]
    runs = [assert_agrees_with_dp(problem, SETTINGS[setting], 2) for problem in problems]
    assert max(run.statistics.get(counted, 0) for run in runs) > 1


@pytest.mark.parametrize(
    "setting", ["branching alone", "dropping arcs", "window cuts", "window cuts, dropping and listing"]
)
def test_routes_of_one_length_get_the_optimum_of_the_dp(setting):
    """Their arcs are dropped, their cuts priced and their branches made position by position."""
    runs = [
        assert_agrees_with_dp(
            Problem(clustered(10, seed), "minsum", k, max_stops=10 // k), SETTINGS[setting], seed
        )
        for seed in range(9)
        for k in (1, 2)
    ]
    assert max(run.statistics.get("cuts" if "cuts" in setting else "pricing rounds", 0) for run in runs) > 5


@pytest.mark.parametrize("scale", [1e-3, 1e9])
def test_the_scale_of_the_times_does_not_matter(scale):
    for seed in range(30):
        assert_agrees_with_dp(awkward_problem(seed, scale=scale), Options(), seed)


def test_pricing_past_its_memory_budget_falls_back_on_smaller_ng_sets():
    problem = Problem(clustered(10, 1), "minsum", vehicles=1)
    run = assert_agrees_with_dp(problem, Options(neighbours=9, pricing_labels=600), 2)
    assert run.statistics["fallbacks"] > 0


def test_with_no_room_for_pricing_there_is_no_proof_and_a_reason():
    problem = Problem(clustered(10, 1), "minsum", vehicles=1)
    run = Run(problem)
    run.offer(poor_plan(problem, 0))
    solve_routes(run, Options(pricing_labels=5))
    assert run.status == "feasible"
    assert math.isfinite(run.bound)
    assert "memory" in run.warnings[0]
