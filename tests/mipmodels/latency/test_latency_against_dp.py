"""Small problems are finished at once, so each setting takes a shortcut away to force the code behind it."""

import math
from dataclasses import replace

import numpy as np
import pytest

from mipmodels.latency import Options, solve_latency, takes
from reliefcore.errors import InputError
from reliefcore.generated import awkward_problem, clustered
from reliefcore.problem import Problem
from reliefcore.run import Run
from reliefroute.soak.cases import soak_problem, soak_start
from verify.dp import optimum

SETTINGS = {
    "default": Options(),
    "no memory": Options(neighbours=0, grow_neighbourhoods=False, states=10_000),
    "no windows": Options(neighbours=1, window_rows=False, states=6_000),
    "no dropping": Options(drop_arcs=False, states=6_000),
    "crowded cells": Options(crowd=1, states=6_000),
    "coarse levels": Options(levels_per_site=1, states=6_000),
}


def assert_agrees_with_dp(problem, options, seed, threads=1):
    (value, routes), run = optimum(problem), Run(problem, 600, threads=threads)
    if start := soak_start(seed, problem, routes)[1]:
        run.offer(start)
    solve_latency(run, options)
    assert (run.status, run.warnings) == ("optimal", []), seed
    assert run.value == pytest.approx(value, rel=0 if problem.integral else 1e-6), seed
    assert all(point.bound is None or point.bound <= value * (1 + 1e-12) for point in run.trace), seed
    return run


def weighted(sites, seed):
    weights = np.append(0, np.random.default_rng(seed).lognormal(3, 1, sites).round(seed % 2))
    return replace(clustered(sites, seed), weights=weights)


@pytest.mark.parametrize("setting", SETTINGS)
def test_awkward_problems_get_the_optimum_of_the_dp(setting):
    first = 1000 * list(SETTINGS).index(setting)
    for seed in range(first, first + 32):
        problem = awkward_problem(seed, 9, objective="minsum")
        problem = replace(problem, vehicles=1 + seed // 4 % 2, capacity=math.inf, max_stops=None)
        assert_agrees_with_dp(problem, SETTINGS[setting], seed)


@pytest.mark.parametrize("vehicles", [1, 2])
def test_weighted_clusters_get_the_optimum_of_the_dp(vehicles):
    for seed in range(8):
        assert_agrees_with_dp(Problem(weighted(15, seed), "minsum", vehicles), Options(), seed)


SCREENED = Options(neighbours=0, grow_neighbourhoods=False, screening=100, screened_from=1)


def solve_screened(seeds, options=SCREENED, threads=1):
    problems = {seed: Problem(weighted(12, seed), count_return=seed % 3 == 0) for seed in seeds}
    return [assert_agrees_with_dp(problem, options, seed, threads) for seed, problem in problems.items()]


@pytest.mark.parametrize(("neighbours", "threads"), [(0, 1), (3, 1), (1, 2)])
def test_screened_states_still_hold_the_optimum_of_the_dp(neighbours, threads):
    runs = solve_screened(range(12), replace(SCREENED, neighbours=neighbours), threads)
    assert sum(run.statistics.get("screens", 0) > 0 for run in runs) > 3


def test_a_screen_that_forgets_the_shifts_of_the_sites_left_is_caught(monkeypatch):
    monkeypatch.setattr("mipmodels.latency.screens._BITS_OF_BYTES", np.zeros((256, 8)))
    with pytest.raises(AssertionError, match="Obtained"):
        solve_screened(range(12))


def test_with_little_room_for_the_program_the_tree_branches():
    options = Options(neighbours=0, grow_neighbourhoods=False, window_rows=False, states=40)
    runs = [assert_agrees_with_dp(Problem(clustered(9, seed)), options, seed) for seed in range(4)]
    assert max(run.statistics["nodes"] for run in runs) > 1


def test_two_threads_take_the_steps_of_one(monkeypatch):
    monkeypatch.setattr("mipmodels.latency.paths._WORTH_A_THREAD", 0)
    problem, options = Problem(weighted(14, 0)), Options(screening=0)  # each thread fits its own screens
    one, two = (assert_agrees_with_dp(problem, options, 1, threads) for threads in (1, 2))
    assert (one.statistics, one.work) == (two.statistics, two.work)
    assert one.second_core_at < 0 < two.second_core_at


def test_sites_beyond_the_64th_are_in_the_sets():
    """On a line that starts at the depot, the best route goes straight along it."""
    positions = np.random.default_rng(0).permutation(np.arange(1, 67))
    line = replace(clustered(66), times=abs(np.subtract.outer(*[np.append(0.0, positions)] * 2)))
    run = Run(Problem(line, count_return=True))
    run.offer([range(1, 67)])
    solve_latency(run)
    assert (run.status, run.value) == ("optimal", positions.sum() + 2 * 66)


def test_with_no_room_for_labels_there_is_no_proof_and_a_reason():
    run = Run(Problem(clustered(10, 1)))
    solve_latency(run, Options(labels=20))
    assert run.status == "feasible"
    assert "memory" in run.warnings[0]


def test_limits_and_larger_fleets_are_left_to_other_provers():
    instance = clustered(8)
    assert takes(Problem(instance, "minsum", 2))
    assert not any(map(takes, [Problem(instance, "minsum", 3), Problem(instance, "minsum", 2, max_stops=5)]))
    with pytest.raises(InputError, match="use auto"):
        solve_latency(Run(Problem(instance, "cost")))


def test_sixteen_sites_at_a_few_addresses_are_left_to_the_program_within_a_few_rounds():
    """The relaxation circles among sites at one address for nothing, so its bound rises slowly."""
    run = assert_agrees_with_dp(soak_problem(1939, 16, 10, "none"), Options(), 1)
    assert run.statistics["pricing rounds"] < 200
