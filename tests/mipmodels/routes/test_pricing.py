"""Pricing, arc dropping and listing against a list of every route, under random duals and cuts."""

import itertools
from dataclasses import replace

import numpy as np
import pytest

from mipmodels.routes.certificate import Certificate
from mipmodels.routes.goal import Goal
from mipmodels.routes.labeller import Labeller
from mipmodels.routes.network import as_routes, as_walks, network_of, sum_arcs
from mipmodels.routes.options import Options
from mipmodels.routes.pricing import LabelPricer
from mipmodels.routes.reduction import viable_arcs, viable_routes, viable_starts
from mipmodels.routes.rows import SUBSET, WINDOW, Rows, first_rows
from reliefcore.generated import awkward_problem, uniform
from reliefcore.problem import Problem
from reliefcore.run import Run


def priced_at_random(seed, neighbours):
    """A labeller, rows and duals, and every elementary route with its reduced cost."""
    rng, problem = np.random.default_rng(seed), awkward_problem(seed, most_sites=6, least_sites=5)
    limit = problem.legs.mean() * rng.uniform(2, 6) if problem.objective == "minmax" else np.inf
    network = network_of(problem, limit)
    sites = range(1, network.places)
    walks = as_walks([route for size in sites for route in itertools.permutations(sites, size)])
    walks = walks[network.allows(walks)]
    members = np.array(
        [np.isin(range(network.places), rng.choice(sites, 3, replace=False)) for _ in range(4)]
    )
    rows = first_rows(network) + Rows.of_kind(
        SUBSET, members | (rng.random(members.shape) < 0.5), members, -np.inf, 1
    )
    for _ in range(3 if network.layered and network.max_stops > 2 else 0):
        top = rng.integers(3, network.max_stops + 1)
        inside = np.isin(range(network.places), rng.choice(sites, rng.integers(1, top), replace=False))
        rows += Rows.of_kind(WINDOW, inside, ~inside & (np.arange(network.places) > 0), 1, np.inf, top)
    typical = network.costs(walks).mean() / 3 if len(walks) else 1
    duals = np.concatenate([[0], rng.uniform(-0.2, 2, len(sites)), -rng.random(4) * (seed % 3 > 0)])
    duals = np.concatenate([duals, rng.random(len(rows) - len(duals))]) * typical
    labeller = Labeller(network, Goal(Run(problem), lambda: None), Options(neighbours=neighbours))
    labeller.backwards_only &= seed % 2 == 0
    return labeller, rows, duals, walks, network.costs(walks) - rows.coefficients(walks) @ duals


@pytest.mark.parametrize("neighbours", [1, 9])
def test_pricing_finds_the_cheapest_route_or_a_cheaper_ng_route(neighbours):
    for seed in range(150):
        labeller, rows, duals, _, costs = priced_at_random(seed, neighbours)
        priced, least = LabelPricer(labeller).price(rows, duals, np.inf, -1), costs.min(initial=np.inf)
        assert priced.exact
        assert priced.least <= least + 1e-8, seed
        if neighbours == 9:
            assert priced.least == pytest.approx(least), seed
        if len(best := priced.walks[:1]):
            assert labeller.network.costs(best) - rows.coefficients(best) @ duals == pytest.approx(
                priced.least
            )


def test_dropping_and_listing_keep_every_route_below_the_bar():
    dropped = 0
    for seed in range(150):
        labeller, rows, duals, walks, costs = priced_at_random(seed, neighbours=seed % 4)
        if len(walks) == 0:
            continue
        network, bar = labeller.network, np.quantile(costs, 0.03) + 1e-6
        certificate = Certificate(rows, duals, 0, 0)
        starts = viable_starts(labeller, certificate, bar)
        labeller.use(viable_arcs(labeller, certificate, bar, starts))
        listed = viable_routes(labeller, certificate, bar, starts, 10**4, 10**8)
        assert labeller.graph.allows(walks[costs < bar]).all(), seed
        dropped += not labeller.graph.allows(walks).all()

        def values(some, network=network):
            lengths = sum_arcs(some, network.toll, network.pace, network.weights)
            return zip(map(frozenset, as_routes(some)), lengths, strict=True)

        best = dict(values(listed))
        assert all(best[sites] <= value + 1e-8 for sites, value in values(walks[costs < bar])), seed
    assert dropped > 100


def test_sites_beyond_the_64th_are_remembered():
    problem = Problem(uniform(140), "cost", vehicles=140, max_stops=3)
    network, duals = network_of(problem), np.zeros(141)
    duals[[70, 139]] = 1e4
    labeller = Labeller(network, Goal(Run(problem), lambda: None), Options())
    labeller.use(replace(labeller.graph, remembers=~np.eye(141, dtype=bool) & (duals > 0)))
    [route] = as_routes(LabelPricer(labeller).price(first_rows(network), duals, np.inf, -1).walks[:1])
    assert (route.count(70), route.count(139)) == (1, 1)
