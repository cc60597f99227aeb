"""The soak's problems and starts. Each follows from its seed alone."""

from dataclasses import replace
from itertools import groupby, permutations

import numpy as np

from reliefcore import measures
from reliefcore.arrays import Floats, Routes
from reliefcore.generated import awkward_problem, random_ruled_problem
from reliefcore.problem import Problem
from reliefcore.run import PROOF_TOLERANCE
from reliefroute.solving.starts import Start
from verify.checker import check

SHORTEST, LONGEST = 1e-3, 1e9
STARTS = ("cold", "poor", "near", "default")

#: The share of the problems that have rules of the road.
RULES = {"none": 0.0, "half": 0.5, "all": 1.0}


def soak_problem(seed: int, most_sites: int = 7, least_sites: int = 1, rules: str = "half") -> Problem:
    """An awkward problem. A quarter have all times scaled by one power of ten; a quarter mix magnitudes."""
    rng = np.random.default_rng([seed, 1])  # a stream apart from the one that makes the problem
    kind = rng.choice(["plain", "plain", "scaled", "mixed"])
    scale = 10.0 ** int(rng.integers(-3, 8)) if kind == "scaled" else 1  # unscaled times stay under 100
    sizes = np.random.default_rng([seed, 3, 1])
    if sizes.random() < RULES[rules]:
        sites = int(sizes.integers(least_sites, most_sites + 1))
        return random_ruled_problem(
            seed, sites, None, scale, lambda times: _mixed(rng, times) if kind == "mixed" else times
        )
    problem = awkward_problem(seed, most_sites, least_sites, scale=scale)
    if kind != "mixed":
        return problem
    return replace(problem, instance=replace(problem.instance, times=_mixed(rng, problem.instance.times)))


def soak_start(seed: int, problem: Problem, optimal: Routes) -> tuple[str, Start]:
    """The kind of start for this seed, and the start. A problem without a plan starts cold instead."""
    kind = STARTS[seed % len(STARTS)]
    if kind == "poor" and optimal:
        return kind, _poor_plan(np.random.default_rng([seed, 2]), problem, optimal)
    if kind == "near" and optimal:
        return kind, _near_miss(problem, optimal)
    return ("default", None) if kind == "default" else ("cold", False)


def _mixed(rng: np.random.Generator, times: Floats) -> Floats:
    """Times of very different sizes, where a solver's tolerance on the long ones swallows the short ones."""
    places, far = len(times), 10.0 ** int(rng.integers(3, 10))
    kind = rng.choice(["far group", "closed roads", "every size"])
    mixed = times * rng.choice([1, 1, SHORTEST])
    if kind == "far group":
        group = rng.random(places) < 0.4
        mixed = mixed + 0.9 * far * (group[:, None] != group)
    elif kind == "closed roads":
        mixed = np.where(rng.random(times.shape) < 0.3, far, mixed)
    else:
        mixed = times * 10.0 ** rng.integers(rng.choice([-3, 0]), 8, times.shape)
    return np.where(mixed > 0, np.clip(mixed, SHORTEST, LONGEST), 0)


def _poor_plan(rng: np.random.Generator, problem: Problem, optimal: Routes) -> Routes:
    """A random plan. Where the rules leave little choice: a random walk from the optimum."""
    for _ in range(10):
        parts = np.array_split(rng.permutation(problem.instance.site_numbers), problem.fleet)
        if check(problem, plan := [part.tolist() for part in parts]).feasible:
            return plan
    plan = optimal
    for _ in range(10 * problem.sites):
        tour = _tour(problem, plan)
        tried = _neighbours(tour, *rng.integers(len(tour) - 1, size=2))[rng.integers(2)]
        plan = tried if measures.is_feasible(problem, tried) else plan
    return plan


def _near_miss(problem: Problem, optimal: Routes) -> Routes:
    """The best plan that is worse than the optimum and one swap or move from it; else the optimum.

    It leaves the narrowest gap, so a rule that prunes too much loses the optimum and calls this plan optimal.
    """
    tour = _tour(problem, optimal)
    pairs = permutations(range(len(tour) - 1), 2)
    plans = [plan for i, j in pairs for plan in _neighbours(tour, i, j)[: 1 + (i < j)]]
    least = measures.value(problem, optimal) * (1 + (0 if problem.integral else 2 * PROOF_TOLERANCE))
    typed = ((plan, measures.feasible_types(problem, plan)) for plan in plans)
    valued = [(measures.value(problem, plan, types=types), plan) for plan, types in typed if types]
    return min((pair for pair in valued if pair[0] > least), default=(least, optimal))[1]


def _tour(problem: Problem, plan: Routes) -> list[int]:
    """The routes end to end, each followed by 0, and then an empty one if a vehicle is idle."""
    return [stop for route in plan for stop in (*route, 0)] + [0] * (len(plan) < problem.fleet)


def _neighbours(tour: list[int], i: int, j: int) -> list[Routes]:
    """The plan with the tour's stop i moved to j, and that with the two swapped."""
    moved, swapped = tour.copy(), tour.copy()
    moved.insert(j, moved.pop(i))
    swapped[i], swapped[j] = tour[j], tour[i]
    return [[[*route] for sites, route in groupby(stops, bool) if sites] for stops in (moved, swapped)]
