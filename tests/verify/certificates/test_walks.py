"""The checker's labels against a list of all routes, each valued by the plan checker."""

import math
import random
from dataclasses import replace
from itertools import permutations

import pytest

from mipmodels.certifying.document import statement
from reliefcore import measures
from reliefcore.generated import random_ruled_problem
from verify.certificates.model import BIG, Model
from verify.certificates.statement import Statement
from verify.certificates.walks import DONE, HELPERS, Prices, Wanted, examine
from verify.certificates.watch import Watch

SITES, SHIFT = 5, 20


def posed(seed):
    """A problem, its model, and random prices on its legs."""
    draw = random.Random(seed)
    problem = replace(random_ruled_problem(seed, SITES, ("cost", "minsum")[seed % 3 > 0]), max_cost=None)
    shifts = {"time": SHIFT, "load": SHIFT, "cost": 0, "value": 2 * SHIFT}
    sites = problem.instance.site_numbers.tolist()
    proof = {"exceeds": 2**17, "sites": sites, "shifts": shifts, "count_stops": True}
    model = Model(Statement(statement(problem)), proof, Watch(None, None))
    size = 40 if problem.objective == "cost" else 200
    earned = [[draw.randrange(size) for _ in range(SITES + 2)] for _ in range(SITES + 2)]
    return draw, problem, model, earned


def run(model, index, earned, memories, gap, numba):
    network, watch = model.networks[index], Watch(None, None)
    legs = [
        [v - (e << 2 * SHIFT) for v, e in zip(*rows, strict=True)]
        for rows in zip(network.value, earned, strict=True)
    ]
    bit = [[(j in row) << row.index(j) if j in row else 0 for j in range(SITES + 2)] for row in memories]
    prices = Prices(legs, [row + [-1] * (SITES - len(row)) for row in memories], bit)
    watch.compiles = numba
    wanted = Wanted(gap << 2 * SHIFT, model.cutoff, 0, model.loads, 0, 0)
    ending, least, listed = watch.run(examine, HELPERS, network, prices, wanted)
    assert ending == DONE
    return math.inf if least == BIG else least / 4**SHIFT, {
        low: value / 4**SHIFT for low, _, value, _ in listed
    }


def all_routes(problem, model, index, earned):
    """The set, the value and the reduced cost of each route."""
    for stops in range(1, SITES + 1):
        for nodes in permutations(range(SITES), stops):
            route = [model.sites[node] for node in nodes]
            if measures.route_fits(problem, route, problem.kinds[index]):
                value = measures.value(problem, [route], types=[index])
                paid = sum(earned[i][j] for i, j in zip([SITES, *nodes], [*nodes, SITES + 1], strict=True))
                yield sum(1 << node for node in nodes), value, value - paid


@pytest.mark.parametrize("numba", [False, True])
def test_the_least_reduced_cost_and_the_listed_routes_are_those_of_a_full_list(numba):
    compared = 0
    for seed in range(40 * numba, 40 * numba + 40):
        draw, problem, model, earned = posed(seed)
        index = draw.randrange(len(problem.kinds))
        routes = list(all_routes(problem, model, index, earned))
        least = min((reduced for _, _, reduced in routes), default=math.inf)
        everyone = [[j for j in range(SITES) if j != i] for i in range(SITES)] + [[], []]
        assert run(model, index, earned, everyone, -1, numba)[0] == pytest.approx(least, abs=0.01), seed

        some = [[j for j in row if draw.random() < 0.4] for row in everyone]
        relaxed = run(model, index, earned, some, -1, numba)[0]
        assert relaxed <= least + 0.01, seed
        if routes:
            earned[SITES] = [each + math.floor(relaxed) for each in earned[SITES]]
            gap = math.ceil(least - math.floor(relaxed)) + draw.randrange(200)
            within = [route for route in routes if route[2] - math.floor(relaxed) <= gap + 1e-9]
            expected = {sites: value for sites, value, _ in sorted(within, reverse=True)}
            assert run(model, index, earned, some, gap, numba)[1] == pytest.approx(expected, abs=0.01), seed
            compared += len(expected)
    assert compared > 200
