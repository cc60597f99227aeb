import math
from dataclasses import replace

import numpy as np

from mipmodels.thinning import hardest_to_add, thinned
from reliefcore.generated import awkward_problem
from reliefcore.instance import Instance
from reliefcore.problem import Problem
from verify.dp import optimum


def value(problem):
    return (optimum(problem) or [math.inf])[0]


def test_no_subset_has_a_later_optimum_and_all_sites_have_the_same():
    lower = 0
    for seed in range(300):
        problem = replace(awkward_problem(seed, most_sites=8), objective="minmax")
        rng, whole = np.random.default_rng(seed), value(problem)
        sites = rng.permutation(range(1, problem.sites + 1)).tolist()
        part = value(thinned(problem, [0, *sites[: rng.integers(1, problem.sites + 1)]]))
        assert part <= whole * (1 + 1e-12), seed
        assert math.isclose(value(thinned(problem, [0, *sites])), whole, rel_tol=1e-12), seed
        lower += part < whole
    assert lower > 50


def test_a_leg_takes_a_shortcut_through_sites_left_out_but_not_through_one_that_stays():
    times = np.full((5, 5), 50)
    times[0, 1] = times[1, 2] = times[2, 3] = times[3, 4] = 1
    problem = Problem(Instance.from_matrix(times, service=[0, 2, 0, 0, 0]), "minmax")
    assert thinned(problem, [0, 3, 4]).legs[0].tolist() == [0, 5, 50]


def test_the_largest_numbers_can_be_thinned():
    instance = Instance.from_matrix(np.full((3, 3), 1e15), service=[0, 1e15, 1e15])
    assert 0 < value(thinned(Problem(instance, "minmax"), [0, 1, 2])) <= 3e15


def test_the_site_that_no_route_can_take_cheaply_is_added_first():
    instance = Instance.from_coordinates([(0, 0), (10, 0), (9, 0), (0, 8), (-30, 0)])
    assert hardest_to_add(Problem(instance, "minmax", 2), [[1]], 9) == [4, 3, 2]
