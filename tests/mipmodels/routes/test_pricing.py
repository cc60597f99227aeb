"""Pricing, arc dropping and listing against a list of every route, under random duals and cuts."""

import itertools
from dataclasses import replace

import numpy as np
import pytest

from mipmodels.routes.goals import LeastValue
from mipmodels.routes.master.certificate import Certificate
from mipmodels.routes.master.rows import SUBSET, Rows, first_rows
from mipmodels.routes.network import as_routes, as_walks, network_of, sum_arcs
from mipmodels.routes.options import Options
from mipmodels.routes.pricing.labeller import Labeller
from mipmodels.routes.pricing.pricer import LabelPricer
from mipmodels.routes.pricing.reduction import viable_arcs, viable_routes, viable_starts
from reliefcore.generated import awkward_problem, uniform
from reliefcore.problem import Problem
from reliefcore.run import Run


def objective_counts(problem, seed):
    return problem.objective == "minmax" and seed % 2 == 0


def priced_at_random(seed, neighbours):
    """A labeller, rows and duals, and every elementary route with its reduced cost."""
    rng, problem = np.random.default_rng(seed), awkward_problem(seed, most_sites=6, least_sites=5)
    limit = problem.legs.mean() * rng.uniform(2, 6) if problem.objective == "minmax" else np.inf
    network = network_of(problem, limit, objective_counts(problem, seed))
    sites = range(1, network.places)
    walks = as_walks([route for size in sites for route in itertools.permutations(sites, size)])
    walks = walks[network.allows(walks)]
    members = np.array(
        [np.isin(range(network.places), rng.choice(sites, 3, replace=False)) for _ in range(4)]
    )
    rows = first_rows(network) + Rows.of_kind(
        SUBSET, members | (rng.random(members.shape) < 0.5), members, -np.inf, 1
    )
    typical = network.costs(walks).mean() / 3 if len(walks) else 1
    duals = np.concatenate([[0], rng.uniform(-0.2, 2, len(sites)), -rng.random(4) * (seed % 3 > 0)])
    duals *= typical
    labeller = Labeller(network, LeastValue(Run(problem), lambda: None), Options(neighbours=neighbours))
    labeller.forward_share = rng.choice([0, 0.2, 0.5, 0.9])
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


def test_the_same_labels_price_the_routes_within_a_shorter_time_limit():
    shortened = 0
    for seed in range(150):
        labeller, rows, duals, walks, costs = priced_at_random(seed, neighbours=9)
        network, pricer = labeller.network, LabelPricer(labeller)
        if network.time_limit < np.inf and len(walks):
            pricer.price(rows, duals, np.inf, -1)
            limit = 0.7 * network.time_limit + 1e-7
            least = costs[replace(network, time_limit=limit).allows(walks)].min(initial=np.inf)
            assert pricer.least_within(limit) == pytest.approx(least), seed
            shortened += least > costs.min()
    assert shortened > 10


def test_dropping_and_listing_keep_every_route_below_the_bar():
    dropped = 0
    for seed in range(150):
        labeller, rows, duals, walks, costs = priced_at_random(seed, neighbours=seed % 4)
        if len(walks) == 0:
            continue
        network, bar = labeller.network, np.quantile(costs, 0.03) + 1e-6
        certificate = Certificate(rows, duals, 0, 0)

        def narrow_down(labeller=labeller, rows=rows, duals=duals, bar=bar):
            view = labeller.view(rows, duals)
            starts = viable_starts(labeller, view, bar)
            labeller.use(viable_arcs(labeller, view, bar, starts))
            return starts

        starts = labeller.counting_if_needed(narrow_down)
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
    labeller = Labeller(network, LeastValue(Run(problem), lambda: None), Options())
    labeller.use(replace(labeller.graph, remembers=~np.eye(141, dtype=bool) & (duals > 0)))
    [route] = as_routes(LabelPricer(labeller).price(first_rows(network), duals, np.inf, -1).walks[:1])
    assert (route.count(70), route.count(139)) == (1, 1)
