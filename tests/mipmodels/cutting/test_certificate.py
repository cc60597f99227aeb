from fractions import Fraction

import numpy as np
import pytest

from mipmodels.cutting.certificate import certify
from mipmodels.cutting.network import build_network
from mipmodels.cutting.rows import border_rows, coefficients
from reliefcore.generated import awkward_problem
from verify.dp import optimum


def random_rows(problem, rng):
    network, edges = build_network(problem)
    sets = rng.random((6, problem.sites + 1)) < 0.5
    sets[:, 0], sets[:, 1] = False, True
    return network, edges, border_rows(network, sets)


def test_any_multipliers_give_a_valid_bound():
    rng = np.random.default_rng(0)
    for seed in range(100):
        problem = awkward_problem(seed, objective="cost")
        if best := optimum(problem):
            network, edges, rows = random_rows(problem, rng)
            duals = rng.normal(2, 3, len(network.place) + 6)
            assert certify(network, edges, rows, duals).bound <= best[0]


def test_the_bound_is_at_or_just_below_its_value_in_exact_arithmetic():
    rng = np.random.default_rng(1)
    for seed in range(40):
        network, edges, rows = random_rows(awkward_problem(seed, objective="cost", scale=1e9), rng)
        ports = len(network.place)
        duals = rng.integers(0, 10**10, ports + 6) / 4  # on the grid, so that they are used as they are
        y = np.array([Fraction(dual) for dual in duals])
        prices = y[edges.tail] + y[edges.head] + y[ports:] @ coefficients(rows.masks, edges).astype(int)
        reduced = np.array([Fraction(cost) for cost in edges.cost]) - prices
        sides = np.append(network.least_degree, rows.lower).astype(int)
        exact = y @ sides + np.minimum(reduced, 0) @ edges.most.astype(int)
        bound = certify(network, edges, rows, duals).bound
        assert Fraction(bound) <= exact
        assert bound == pytest.approx(float(exact), abs=1e-2)
