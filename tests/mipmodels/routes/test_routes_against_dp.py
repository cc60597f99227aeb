"""Small problems close at the root, so each setting takes a shortcut away to force the code behind it."""

import gc
import math
import threading
from dataclasses import replace

import numpy as np
import pytest

from mipmodels.routes import solve_routes
from mipmodels.routes.fleet import fleet_of
from mipmodels.routes.options import Options
from mipmodels.routes.pricing.store import LabelStore
from mipmodels.routes.probing import Probes
from mipmodels.routes.tree.search import Tree
from reliefcore.generated import awkward_problem, clustered, random_ruled_problem
from reliefcore.problem import OBJECTIVES, Problem
from reliefcore.run import Run
from reliefroute.soak.cases import soak_start
from verify.dp import optimum

BARE = Options(
    neighbours=0,
    grow_neighbourhoods=False,
    drop_arcs=False,
    capacity_cuts=False,
    subset_cuts=False,
    pool_routes=0,
)
SETTINGS = {
    "default": Options(),
    "branching alone": replace(BARE, neighbours=2),
    "growing ng-sets": replace(BARE, grow_neighbourhoods=True),
    "dropping arcs": replace(BARE, neighbours=1, grow_neighbourhoods=True, drop_arcs=True),
    "capacity cuts": replace(BARE, neighbours=1, capacity_cuts=True),
    "subset cuts": replace(BARE, neighbours=2, subset_cuts=True),
    "dropping and listing": Options(neighbours=0, grow_neighbourhoods=False, pool_routes=2),
    "listing and backtracking": replace(BARE, pool_routes=100_000),
    "cuts and branching on a pool": Options(neighbours=0, backtrack_routes=0),
    "branching on a pool": replace(BARE, neighbours=1, pool_routes=100_000, backtrack_routes=0),
    "a pool past its budget": Options(neighbours=1, pool_routes=12, backtrack_routes=0),
    "listing past its budget": Options(neighbours=1, listing_labels=60),
    "adding up lengths": Options(neighbours=1, counts_routes=False),
    "branching on lengths": replace(BARE, neighbours=2, counts_routes=False),
}


def assert_agrees_with_dp(problem, options, seed, threads=1):
    truth, run = optimum(problem), Run(problem, 600, threads=threads)
    if truth and (start := soak_start(seed, problem, truth[1])[1]):
        run.offer(start)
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
    for seed in range(first, first + 20):
        assert_agrees_with_dp(awkward_problem(seed, most_sites=8), SETTINGS[setting], seed)


@pytest.mark.parametrize("setting", SETTINGS)
def test_mixtures_of_rules_get_the_optimum_of_the_dp(setting):
    first = 1000 * list(SETTINGS).index(setting)
    for seed in range(first, first + 12):
        assert_agrees_with_dp(random_ruled_problem(seed, 5 + seed % 4), SETTINGS[setting], seed)


@pytest.mark.parametrize("setting", SETTINGS)
def test_tight_clustered_problems_get_the_optimum_of_the_dp(setting):
    for seed in range(list(SETTINGS).index(setting) % 2, 6, 2):
        problem = Problem(clustered(10, seed), OBJECTIVES[seed // 2], vehicles=3, max_stops=4)
        assert_agrees_with_dp(problem, SETTINGS[setting], seed)


@pytest.mark.parametrize("setting", SETTINGS)
def test_with_hardly_a_stop_to_spare_short_routes_are_left_out_and_the_optimum_is_not(setting):
    for seed in range(first := 4 * list(SETTINGS).index(setting), first + 4):
        problem = Problem(clustered(9 + seed % 2, seed), ("cost", "minmax")[seed // 2 % 2], 2, max_stops=5)
        assert fleet_of(problem).networks[0].min_stops == problem.sites - 5
        assert_agrees_with_dp(problem, SETTINGS[setting], seed)


def test_probes_in_short_turns_raise_the_bound_towards_the_optimum_and_never_past_it():
    reached = []
    for seed in range(60):
        problem = random_ruled_problem(seed, 8) if seed % 2 else awkward_problem(seed, 9, 6)
        problem = replace(problem, objective="minmax")
        if (truth := optimum(problem)) is None or truth[0] == 0:
            continue
        run = Run(problem, 600)
        run.offer(soak_start(1 + seed // 2 % 2, problem, truth[1])[1] or truth[1])
        run.raise_bound(truth[0] / 10)
        probes = Probes(run, SETTINGS["default" if seed % 3 else "dropping arcs"])
        for turn in range(1, 30):
            if run.bound < 0.95 * truth[0]:
                probes.take_turn(0.002 * turn)
        assert (run.bound <= truth[0] * (1 + 1e-12), run.warnings) == (True, []), seed
        reached.append(run.bound / truth[0])
    assert len(reached) > 30
    assert min(reached) >= 0.95


def test_a_search_frees_its_labels_without_waiting_for_the_garbage_collector():
    run = Run(Problem(clustered(12, 1), "minmax", 3))
    run.offer([range(1, 13)])
    run.raise_bound(1)
    gc.collect()
    gc.disable()
    try:
        Probes(run).take_turn(0.01)
        solve_routes(run)
        assert (run.status, sum(type(each) is LabelStore for each in gc.get_objects())) == ("optimal", 0)
    finally:
        gc.enable()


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


@pytest.mark.parametrize("setting", ["default", "dropping arcs", "subset cuts", "listing and backtracking"])
def test_weighted_problems_with_and_without_a_capacity_get_the_optimum_of_the_dp(setting):
    """Their labels are kept only on the lower envelope."""
    for seed in (0, 1, 5, 6, 8, 10):  # whole and fractional, for each fleet, with and without a capacity
        rng = np.random.default_rng(seed)
        weights, demands = (np.append(0, rng.lognormal(2, 1, 11).round(seed % 2) + 1) for _ in range(2))
        instance, vehicles = replace(clustered(11, seed), weights=weights, demands=demands), 1 + seed % 3
        capacity = 1.2 * demands.sum() / vehicles if seed > 5 else None
        assert_agrees_with_dp(Problem(instance, "minsum", vehicles, capacity), SETTINGS[setting], seed)


def test_paths_that_circle_among_sites_at_one_address_make_stops_count():
    times = clustered(3, 0).times[np.ix_(*[[0, 1, 1, 1, 2, 2, 2, 3, 3, 3]] * 2)]
    run = assert_agrees_with_dp(
        Problem(replace(clustered(9), times=times), "minsum", 2), Options(neighbours=0), 1
    )
    assert run.statistics["overlong"] > 0


def test_two_threads_share_the_directions_and_the_nodes(monkeypatch):
    monkeypatch.setattr("mipmodels.routes.pricing.labeller._WORTH_A_THREAD", 0)
    solvers, solve = set(), Tree._solve
    monkeypatch.setattr(Tree, "_solve", lambda *given: solvers.add(threading.get_ident()) or solve(*given))
    for seed in range(9):
        problem = Problem(clustered(10, seed), OBJECTIVES[seed % 3], vehicles=3, max_stops=4)
        run = assert_agrees_with_dp(problem, SETTINGS["branching alone"], seed, threads=2)
    assert len(solvers) > 1 and run.second_core_at > 0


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
    run.offer([range(1, 11)])
    solve_routes(run, Options(pricing_labels=5))
    assert run.status == "feasible"
    assert math.isfinite(run.bound)
    assert "memory" in run.warnings[0]


def test_a_latest_arrival_of_one_is_tested_against_a_limit_of_zero():
    times = np.ones((6, 6))
    times[0, 1:5] = times[1, 5] = 0
    times[2:5, 0] = 0
    run = Run(Problem(replace(clustered(5), times=times * ~np.eye(6, dtype=bool)), "minmax", 4))
    run.offer([[1], [2], [3], [4, 5]])
    solve_routes(run, Options(counts_routes=False))
    assert (run.status, run.value) == ("optimal", 0)


def test_minsum_with_no_weight_at_all_is_worth_nothing_and_not_infeasible():
    for seed in range(40):
        problem = awkward_problem(seed, objective="minsum", scale=1e6)
        weightless = replace(problem.instance, weights=np.zeros(problem.sites + 1))
        assert_agrees_with_dp(replace(problem, instance=weightless, count_return=False), Options(), 0)
