import math
from itertools import product

import numpy as np
import pytest

from reliefcore import assignment
from reliefcore.assignment import best_assignment


@pytest.mark.parametrize("combine", [sum, max])
def test_the_assignment_is_the_best_of_all_within_the_counts_and_the_budget(combine):
    for seed in range(250):
        rng = np.random.default_rng(seed)
        routes, types = rng.integers(1, 6), rng.integers(1, 4)
        values, costs = rng.integers(0, 8, (2, routes, types)).astype(float)
        values[rng.random(values.shape) < 0.15] = math.inf
        counts, budget = rng.integers(0, 5, types).tolist(), rng.choice([math.inf, 2 * routes, 3 * routes])
        allowed = {
            way: combine(values[range(routes), way])
            for way in product(range(types), repeat=routes)
            if np.isfinite(values[range(routes), way]).all()
            and costs[range(routes), way].sum() <= budget
            and (np.bincount(way, minlength=types) <= counts).all()
        }
        chosen = best_assignment(values, costs, counts, budget, combine is max)
        assert (chosen and allowed[tuple(chosen)]) == min(allowed.values(), default=None), seed


def test_a_budget_that_binds_on_forty_routes_needs_few_matchings(monkeypatch):
    rng, calls, match = np.random.default_rng(0), [], assignment._match
    monkeypatch.setattr(assignment, "_match", lambda amounts: calls.append(1) or match(amounts))
    values = rng.uniform(100, 200, (40, 1)) + rng.uniform(0, 50, (40, 4))
    costs = values * [2, 1, 1.5, 1.2]
    ends = [best_assignment(each, costs, [20] * 4, math.inf, False) for each in (costs, values)]
    budget = np.mean([costs[range(40), end].sum() for end in ends])
    assert costs[range(40), best_assignment(values, costs, [20] * 4, budget, False)].sum() <= budget
    assert len(calls) < 5000
