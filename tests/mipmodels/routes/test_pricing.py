"""Pricing, arc dropping and listing against a list of every route, under random duals and cuts."""

import itertools
from dataclasses import replace

import numpy as np
import pytest

from mipmodels.routes.fleet import fleet_of
from mipmodels.routes.goals import LeastValue
from mipmodels.routes.master.certificate import Certificate
from mipmodels.routes.master.rows import SUBSET, Rows, first_rows
from mipmodels.routes.network import Aim, Network
from mipmodels.routes.options import Options
from mipmodels.routes.pricing.pricer import LabelPricer
from mipmodels.routes.pricing.reduction import reduce
from mipmodels.routes.walks import Columns, as_routes, as_walks
from reliefcore import measures
from reliefcore.generated import awkward_problem, random_ruled_problem, uniform
from reliefcore.problem import Problem
from reliefcore.run import Run

#: These have so few stops to spare that a route cannot be short.
TIGHT_SEEDS = range(400, 450)
SEEDS = [*range(200), *TIGHT_SEEDS]


def every_route(fleet):
    sites = range(1, fleet.places)
    walks = as_walks([route for size in sites for route in itertools.permutations(sites, size)])
    return sum((Columns.of(walks, number) for number in range(len(fleet.networks))), Columns.none())


def priced_at_random(seed, neighbours):
    """A pricer, rows and duals, and every elementary route with its reduced cost. Odd seeds have rules."""
    rng = np.random.default_rng(seed)
    problem = (
        random_ruled_problem(seed, 5) if seed % 2 else awkward_problem(seed, most_sites=6, least_sites=5)
    )
    if seed in TIGHT_SEEDS:
        problem = Problem(problem.instance, problem.objective, 2, np.inf, 3 + (seed % 4 == 2))
        problem = replace(problem, vehicles=1, max_stops=None) if seed % 6 == 3 else problem
    limit, aim = np.inf, Aim.VALUE
    if problem.objective == "minmax":
        limit = (
            problem.legs[np.isfinite(problem.legs)].mean() * rng.uniform(2, 6)
            + problem.instance.earliest.max()
        )
        aim = list(Aim)[seed % 3]
    fleet = fleet_of(problem, limit, aim)
    columns, sites = every_route(fleet), range(1, fleet.places)
    columns, rows = columns[fleet.allows(columns)], first_rows(fleet)
    members = np.array([np.isin(range(fleet.places), rng.choice(sites, 3, replace=False)) for _ in range(4)])
    typical = fleet.costs(columns).mean() / 3 if len(columns) else 1
    limits = -rng.random(len(rows) - fleet.places + 4) * (seed % 3 > 0)
    duals = np.concatenate([[0], rng.uniform(-0.2, 2, len(sites)), limits]) * typical
    rows += Rows.of_kind(SUBSET, members | (rng.random(members.shape) < 0.5), members, -np.inf, 1)
    options = Options(neighbours=neighbours, pricing_labels=20_000)
    pricer = LabelPricer(fleet, LeastValue(Run(problem), lambda: None), options)
    for labeller in pricer.busy_labellers():
        labeller.forward_share = rng.choice([0, 0.2, 0.5, 0.9])
    return pricer, rows, duals, columns, fleet.costs(columns) - rows.coefficients(fleet, columns) @ duals


def test_a_network_allows_and_values_just_the_routes_that_the_problem_does():
    for seed in range(25):
        problem = replace(random_ruled_problem(seed, 4), max_cost=1e9)
        if seed % 3 == 0:  # one deadline for all sites is kept as a limit on the whole route
            instance = replace(uniform(4, seed), service=[0, 9, 30, 2, 14], latest=[np.inf, *[150] * 4])
            problem = Problem(instance, "cost", 2)
        fleet = fleet_of(problem)
        columns = every_route(fleet)
        measured = (fleet.allows(columns), fleet.each(columns, Network.values), fleet.spending(columns))
        for route, index, allowed, value, spent in zip(*fleet.plan_of(columns), *measured, strict=True):
            long_enough = len(route) >= fleet.networks[0].min_stops
            assert allowed == (long_enough and measures.route_fits(problem, route, problem.kinds[index])), (
                seed
            )
            if allowed:
                assert value == pytest.approx(measures.value(problem, [route], types=[index])), seed
            if allowed and problem.objective != "cost":
                assert spent == pytest.approx(measures.value(problem, [route], "cost", [index])), seed


@pytest.mark.parametrize("neighbours", [1, 9])
def test_pricing_finds_the_cheapest_route_or_a_cheaper_ng_route(neighbours):
    for seed in SEEDS:
        pricer, rows, duals, _, costs = priced_at_random(seed, neighbours)
        priced, least = pricer.price(rows, duals, np.inf, -1), costs.min(initial=np.inf)
        assert priced.exact
        assert priced.least <= least + 1e-8, seed
        if neighbours == 9:
            assert priced.least == pytest.approx(least), seed
        if len(best := priced.columns[:1]):
            reduced = pricer.fleet.costs(best) - rows.coefficients(pricer.fleet, best) @ duals
            assert reduced == pytest.approx(priced.least), seed


def test_the_random_pricings_include_routes_that_may_not_be_short():
    assert sum(priced_at_random(seed, 1)[0].fleet.networks[0].min_stops > 1 for seed in TIGHT_SEEDS) > 2


def test_the_same_labels_price_the_routes_within_a_shorter_time_limit():
    shortened = 0
    for seed in range(0, 400, 2):
        pricer, rows, duals, columns, costs = priced_at_random(seed, neighbours=9)
        if pricer.fleet.problem.objective == "minmax" and len(columns):
            pricer.price(rows, duals, np.inf, -1)
            limit = 0.7 * pricer.fleet.networks[0].timetable.horizon + 1e-7
            least = costs[pricer.fleet.each(columns, Network.values) <= limit].min(initial=np.inf)
            assert pricer.least_within(limit) == pytest.approx(least), seed
            shortened += least > costs.min()
    assert shortened > 5


def test_dropping_and_listing_keep_every_route_below_the_bar():
    dropped = 0
    for seed in SEEDS:
        pricer, rows, duals, columns, costs = priced_at_random(seed, neighbours=seed // 2 % 4)
        if len(columns) == 0:
            continue
        fleet, bar = pricer.fleet, np.quantile(costs, 0.03 if seed % 3 else 0.5) + 1e-6
        pool = reduce(pricer, Certificate(rows, duals, 0, 0), bar, Options(listing_labels=10**4), 10**8)
        assert pricer.graph.allows(columns[costs < bar]).all(), seed
        dropped += not pricer.graph.allows(columns).all()

        def described(some, fleet=fleet):
            sets = zip(some.networks, map(frozenset, as_routes(some.walks)), strict=True)
            return zip(sets, fleet.each(some, Network.values), fleet.spending(some), strict=True)

        listed = {}
        for sites, *worth in described(pool.columns):
            listed.setdefault(sites, []).append(worth)
        for sites, value, spent in described(columns[costs < bar]):
            assert any(a <= value + 1e-8 and b <= spent + 1e-8 for a, b in listed[sites]), seed
    assert dropped > 100


def test_sites_beyond_the_64th_are_remembered():
    problem = Problem(uniform(140), "cost", vehicles=140, max_stops=3)
    fleet, duals = fleet_of(problem), np.zeros(141)
    duals[[70, 139]] = 1e4
    pricer = LabelPricer(fleet, LeastValue(Run(problem), lambda: None), Options())
    pricer.use(replace(pricer.graph, remembers=~np.eye(141, dtype=bool) & (duals > 0)))
    [route] = as_routes(pricer.price(first_rows(fleet), duals, np.inf, -1).columns.walks[:1])
    assert (route.count(70), route.count(139)) == (1, 1)
