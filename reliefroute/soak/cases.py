"""The soak's problems and starts. Each follows from its seed alone."""

from dataclasses import replace
from itertools import groupby, permutations

import numpy as np

from reliefcore import measures
from reliefcore.arrays import Floats, Routes
from reliefcore.generated import awkward_problem
from reliefcore.problem import Problem
from reliefcore.run import PROOF_TOLERANCE
from reliefroute.solving.starts import Start
from verify.checker import check

SHORTEST, LONGEST = 1e-3, 1e9
STARTS = ("cold", "poor", "near", "default")


def soak_problem(seed: int, most_sites: int = 7, least_sites: int = 1) -> Problem:
    """An awkward problem. A quarter have all times scaled by one power of ten; a quarter mix magnitudes."""
    rng = np.random.default_rng([seed, 1])  # a stream apart from the one that makes the problem
    kind = rng.choice(["plain", "plain", "scaled", "mixed"])
    scale = 10.0 ** int(rng.integers(-3, 8)) if kind == "scaled" else 1  # unscaled times stay under 100
    problem = awkward_problem(seed, most_sites, least_sites, scale=scale)
    if kind != "mixed":
        return problem
    return Problem(
        replace(problem.instance, times=_mixed(rng, problem.instance.times)),
        *(problem.objective, problem.vehicles, problem.capacity, problem.max_stops, problem.count_return),
    )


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
    """A random plan. Where loads leave little choice: the optimum's vehicles, each in a random order."""
    for _ in range(10):
        parts = np.array_split(rng.permutation(problem.sites) + 1, problem.fleet)
        if check(problem, plan := [part.tolist() for part in parts]).feasible:
            return plan
    return [rng.permutation(route).tolist() for route in optimal]


def _near_miss(problem: Problem, optimal: Routes) -> Routes:
    """The best plan that is worse than the optimum and one swap or move from it; else the optimum.

    It leaves the narrowest gap, so a rule that prunes too much loses the optimum and calls this plan optimal.
    """
    tour = [stop for route in optimal for stop in (*route, 0)] + [0] * (len(optimal) < problem.fleet)
    tours = []
    for i, j in permutations(range(len(tour) - 1), 2):
        moved, swapped = tour.copy(), tour.copy()
        moved.insert(j, moved.pop(i))
        swapped[i], swapped[j] = tour[j], tour[i]
        tours += [moved, swapped] if i < j else [moved]
    plans = [[[*route] for sites, route in groupby(stops, bool) if sites] for stops in tours]
    least = measures.value(problem, optimal) * (1 + (0 if problem.integral else 2 * PROOF_TOLERANCE))
    valued = [(measures.value(problem, plan), plan) for plan in plans if measures.is_feasible(problem, plan)]
    return min((pair for pair in valued if pair[0] > least), default=(least, optimal))[1]
