"""The relaxation against a list of every route, under random multipliers."""

import itertools
import math
from dataclasses import replace

import numpy as np
import pytest

from mipmodels.latency.graph import Graph
from mipmodels.latency.multipliers import violations
from mipmodels.latency.options import Options
from mipmodels.latency.paths import Paths
from mipmodels.latency.scale import scale_of
from reliefcore import measures
from reliefcore.generated import awkward_problem
from reliefcore.run import Run


def relaxed_at_random(seed, neighbours, crowd=100):
    """Paths, multipliers, and each elementary route with what the rows' definitions charge it."""
    rng, problem = np.random.default_rng(seed), awkward_problem(seed, 5, 5, "minsum")
    problem = replace(problem, vehicles=1 + seed % 2, capacity=math.inf, max_stops=None)
    scale = scale_of(problem, 12, [range(1, 6)])
    paths = Paths(Run(problem), scale, Options(labels=100_000, crowd=crowd), None, lambda: None)
    paths.use(Graph.complete(problem, scale, neighbours))
    typical = problem.legs.mean() * scale.waiting[-1]
    duals = typical * rng.random((len(paths.hierarchy.size), scale.total + 1)) * 0.2
    duals[:, 0], duals[0, 6:], duals[0, 1:6] = 0, 0, typical * rng.uniform(-0.2, 2, 5)
    sizes = [5] if problem.fleet == 1 else range(1, 6)
    routes = [np.array(route) for size in sizes for route in itertools.permutations(range(1, 6), size)]
    return paths, duals, {tuple(route): charged(paths, duals, route) for route in routes}


def window_excess(paths, route):
    """For each cluster and step: whether the route is in it then, less its exits within the window."""
    scale, hierarchy = paths.scale, paths.hierarchy
    excess = np.zeros((len(hierarchy.size), scale.total + 1))
    for cluster in range(1, len(excess)):
        inside = np.append(hierarchy.members[cluster, route], False)
        for position, step in enumerate(scale.steps_of(route)):
            excess[cluster, step - scale.sizes[route[position]] + 1 : step + 1] += inside[position]
            if inside[position] and not inside[position + 1]:
                excess[cluster, max(1, step - hierarchy.size[cluster] + 1) : step + 1] -= 1
    return excess


def charged(paths, duals, route):
    scale, legs = paths.scale, paths.run.problem.legs
    waiting = scale.waiting[np.append(scale.sizes[route][::-1].cumsum()[::-1], 0)]
    return (
        legs[[0, *route], [*route, 0]] @ waiting
        - duals[0, route].sum()
        + (duals * window_excess(paths, route)).sum()
    )


def test_no_route_is_charged_more_than_its_value_less_its_sites_multipliers():
    for seed in range(12):
        paths, duals, costs = relaxed_at_random(seed, 0)
        for route, cost in costs.items():
            assert cost <= measures.value(paths.run.problem, [route]) - duals[0, list(route)].sum() + 1e-7, (
                seed
            )


@pytest.mark.parametrize(("neighbours", "crowd"), [(1, 100), (9, 2), (9, 100)])
def test_the_shortest_path_is_the_cheapest_route_or_a_cheaper_relaxed_one(neighbours, crowd):
    for seed in range(14):
        paths, duals, costs = relaxed_at_random(seed, neighbours, crowd)
        cost, route = paths.shortest(duals)
        assert cost <= min(costs.values()) + 1e-7, seed
        assert cost == pytest.approx(charged(paths, duals, route)), seed
        if (neighbours, crowd) == (9, 100):
            assert cost == pytest.approx(min(costs.values())), seed
        excess = np.zeros_like(duals)
        violations(paths.hierarchy, route, paths.scale.steps_of(route), 1, excess)
        assert (excess[1:] == window_excess(paths, route)[1:]).all(), seed


def has(graph, route):
    steps = graph.scale.steps_of(np.array(route))
    return graph.arcs[[steps[0] - graph.scale.sizes[route[0]], *steps], [0, *route], [*route, 0]].all()


def test_pruning_and_then_rescaling_keep_every_route_below_the_bar():
    dropped = 0
    for seed in range(20):
        paths, duals, costs = relaxed_at_random(seed, seed % 4)
        bar, problem = np.quantile(list(costs.values()), 0.05) + 1e-6, paths.run.problem
        paths.shortest(duals)
        pruned = replace(paths.graph, arcs=paths.prune(bar))
        finer = pruned.rescaled(problem, scale_of(problem, 40, [range(1, 6)]))
        assert all(has(pruned, route) and has(finer, route) for route in costs if costs[route] < bar), seed
        dropped += not all(has(finer, route) for route in costs)
    assert dropped > 12


def test_a_split_puts_each_route_of_one_vehicle_into_exactly_one_half():
    for seed in range(0, 20, 2):
        paths, _, costs = relaxed_at_random(seed, 0)
        halves = paths.graph.split([np.array(route) for route in list(costs)[::7]])
        assert {sum(has(half, route) for half in halves) for route in costs} == {1}, seed
