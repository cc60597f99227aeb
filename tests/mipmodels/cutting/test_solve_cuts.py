import math
from dataclasses import replace

import numpy as np
import pytest

from mipmodels.cutting import MAX_SITES, node, solve_cuts, takes, tree
from mipmodels.cutting.network import build_network
from mipmodels.cutting.relaxation import Relaxation
from mipmodels.cutting.rows import activities
from mipmodels.cutting.separator import Separator
from reliefcore import measures
from reliefcore.errors import InputError
from reliefcore.generated import awkward_problem, clustered, uniform
from reliefcore.instance import Instance
from reliefcore.obstacles import obstacle
from reliefcore.problem import Problem
from reliefcore.run import Run
from reliefroute.formats import read
from verify.dp import optimum


def awkward(seed, least_sites=1, scale=1):
    """Every third is a path, and the others are cost with any fleet."""
    problem = awkward_problem(seed, 10, least_sites, "cost", scale)
    if seed % 3 == 0:
        return Problem(problem.instance, "minmax", 1, math.inf, count_return=problem.count_return)
    return problem


def crowded(seed):
    """A problem with tight vehicles, whose first LP is seldom whole."""
    rng = np.random.default_rng(seed)
    times = (clustered if seed % 2 else uniform)(10, seed, "exact" if seed % 3 else "nearest").times
    demands = rng.integers(1, 9, 11)
    instance = Instance.from_matrix(times + (seed % 4 == 0) * rng.integers(0, 9, times.shape), demands)
    return Problem(instance, "cost", 4, capacity=math.ceil(demands[1:].sum() / 3.4))


def solved(problem, start=()):
    run = Run(problem)
    run.offer(start)
    solve_cuts(run)
    return run


def assert_agrees_with_dp(run):
    best = optimum(run.problem)
    assert not run.warnings
    if best is None:
        assert run.status == "infeasible"
    else:
        assert run.status == "optimal"
        assert run.value == pytest.approx(best[0], rel=1e-6, abs=0)
        assert max(point.bound or 0 for point in run.trace) <= best[0] * (1 + 1e-12)


def runner_up(problem):
    """The best plan that is one exchange of two sites from an optimum and worse than it, if there is one."""
    value, routes = optimum(problem) or (0, [])
    sites = range(1, problem.sites + 1)
    swaps = [{a: b, b: a} for a in sites for b in sites if a < b]
    plans = [[[swap.get(site, site) for site in route] for route in routes] for swap in swaps]
    plans = [plan for plan in plans if measures.is_feasible(problem, plan)]
    worse = [plan for plan in plans if measures.value(problem, plan) > value]
    return min(worse, key=lambda plan: measures.value(problem, plan), default=[])


@pytest.mark.parametrize("scale", [1e-3, 1, 1e4, 1e9])
def test_cold_solves_agree_with_the_dp(scale):
    for seed in range(60):
        assert_agrees_with_dp(solved(awkward(seed, scale=scale)))


def test_a_nearly_optimal_start_does_not_drop_the_edges_of_the_optimum(monkeypatch):
    dropped = []
    discard = Relaxation.discard_edges
    monkeypatch.setattr(Relaxation, "discard_edges", lambda lp, edges: dropped.append(discard(lp, edges)))
    for seed in range(100, 180):
        problem = awkward(seed, least_sites=6)
        assert_agrees_with_dp(solved(problem, runner_up(problem)))
    assert len(dropped) > 30


def test_tight_fleets_agree_with_the_dp():
    for seed in range(24):
        assert_agrees_with_dp(solved(crowded(seed), runner_up(crowded(seed)) if seed % 2 else ()))


def test_branching_alone_finds_the_optimum_when_only_whole_points_are_cut(monkeypatch):
    monkeypatch.setattr(node.NodeSolver, "_stalled", lambda solver, values: True)
    runs = [solved(problem) for seed in range(24) for problem in (crowded(seed), awkward(seed, 8))]
    for run in runs:
        assert_agrees_with_dp(run)
    assert sum(run.statistics.get("nodes", 0) for run in runs) > 90


def test_pricing_brings_in_every_edge_that_is_needed(monkeypatch):
    monkeypatch.setattr(node, "likely_edges", lambda *_: np.zeros(0, np.int64))
    monkeypatch.setattr(node, "_MANY_EDGES", 0)
    monkeypatch.setattr("mipmodels.cutting.relaxation._IDLE_COLUMN", 0)
    monkeypatch.setattr("mipmodels.cutting.relaxation._IDLE_ROW", 0)
    for seed in range(200, 240):
        assert_agrees_with_dp(solved(awkward(seed, least_sites=5)))


def test_no_cut_excludes_the_optimal_plan(monkeypatch):
    found = []
    separate = Separator.cuts
    monkeypatch.setattr(Separator, "cuts", lambda *given: found.append(separate(*given)) or found[-1])
    parity_rows = 0
    for problem in map(crowded, range(30, 50)):
        found.clear()
        solved(problem)
        network, edges = build_network(problem)
        legs = np.zeros((11, 11))
        for route in optimum(problem)[1]:
            legs[[0, *route], [*route, 0]] += 1
        uses = legs + legs.T if len(network.place) == 11 else legs
        x = uses[network.place[edges.tail], network.place[edges.head]]
        for rows in found:
            assert (activities(rows.masks, edges, x) >= rows.lower).all()
            parity_rows += np.isinf(rows.upper).sum()
    assert parity_rows > 100


def test_wrong_duals_give_no_wrong_proof(monkeypatch):
    rng = np.random.default_rng(0)
    point = Relaxation.point

    def spoilt(lp):
        true = point(lp)
        return true._replace(duals=true.duals * rng.uniform(0.9, 1.3, len(true.duals)))

    monkeypatch.setattr(Relaxation, "point", spoilt)
    for seed in range(10):
        problem = Problem(uniform(9, seed), "cost")
        run = solved(problem, runner_up(problem))
        assert run.bound <= optimum(problem)[0]
        assert run.status == "optimal" or "too wide" in run.warnings[0]


@pytest.mark.parametrize("check_packing", [True, False])
def test_demands_that_fit_in_total_but_not_in_the_vehicles_are_infeasible(cases, monkeypatch, check_packing):
    if not check_packing:
        monkeypatch.setattr(tree, "cannot_be_packed", lambda problem: False)
    problem = Problem(read(cases / "no-packing.vrp"), "cost", vehicles=2)
    assert obstacle(problem) is None
    assert solved(problem).status == "infeasible"


@pytest.mark.parametrize("name", ["far-cluster", "same-address", "short-legs", "shortcut"])
@pytest.mark.parametrize("objective, vehicles", [("cost", 1), ("cost", 2), ("minmax", 1)])
def test_awkward_files_agree_with_the_dp(cases, name, objective, vehicles):
    assert_agrees_with_dp(solved(Problem(read(cases / f"{name}.tsp"), objective, vehicles)))


@pytest.mark.parametrize("far", [1e7, 1e11])
def test_a_difference_of_one_is_seen_beside_huge_legs(far):
    for seed in range(10):
        instance, group = uniform(9, seed), np.arange(10) % 3
        times = instance.times + far * (group[:, None] != group)
        problem = Problem(replace(instance, times=times), "cost", 2, max_stops=6)
        run = solved(problem)
        assert run.value == run.bound == optimum(problem)[0]


def test_a_load_just_past_the_capacity_needs_a_second_vehicle():
    instance = Instance.from_matrix(np.ones((3, 3)), demands=[0, 5e13, 5e13 + 101])
    assert solved(Problem(instance, "cost", 2, capacity=1e14)).value == 4


def test_a_search_that_is_paused_again_and_again_reaches_the_optimum():
    calls = 0
    for seed in range(8):
        run = Run(crowded(seed))
        search, work = tree.BranchAndCut(run), 0.001
        while not run.finished:
            search.solve(work)
            calls, work = calls + 1, work + 0.001
        assert_agrees_with_dp(run)
    assert calls > 24


def test_other_objectives_and_huge_problems_are_refused():
    assert not takes(Problem(uniform(5), "minmax", 2))
    assert not takes(Problem(uniform(MAX_SITES + 1), "cost"))
    with pytest.raises(InputError, match="use auto"):
        solved(Problem(uniform(5), "minsum"))


@pytest.mark.parametrize(
    "file, value",
    [
        ("tsplib/kroA100.tsp", 21282),
        ("tsplib/gr96.tsp", 55209),
        ("tsplib/ry48p.atsp", 14422),
        ("B/B-n31-k5.vrp", 672),
    ],
)
def test_published_optima_are_proven_from_nothing(data, file, value):
    run = solved(Problem(read(data / file), "cost"))
    assert (run.status, run.value) == ("optimal", value)
