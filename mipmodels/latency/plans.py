"""The little that the prover needs to know of whole plans: a repair, and a guess at the multipliers."""

import numpy as np

from reliefcore.arrays import Floats, Routes
from reliefcore.problem import Problem


def _additions(problem: Problem, route: list[int], site: int) -> Floats:
    """What the site would add to the route's value at each position."""
    legs, weights = problem.legs, problem.instance.weights
    before, after = [0, *route], [*route, 0]
    arrivals = np.append(0, legs[before[:-1], route].cumsum()) + legs[before, site]
    detours = legs[before, site] + legs[site, after] - legs[before, after]
    return weights[site] * arrivals + detours * (
        problem.count_return + np.append(weights[route][::-1].cumsum()[::-1], 0)
    )


def repaired(problem: Problem, path: list[int]) -> Routes:
    """A plan from a path: second visits are left out, and each missing site goes where it adds least."""
    plan: Routes = [list(dict.fromkeys(path)), *([] for _ in range(problem.fleet - 1))]
    for site in sorted(set(range(1, problem.sites + 1)) - set(path)):
        additions, route = min(
            ((_additions(problem, route, site), route) for route in plan), key=lambda pair: pair[0].min()
        )
        route.insert(int(additions.argmin()), site)
    return plan


def savings(problem: Problem, plan: Routes) -> Floats:
    """For each place, what the plan would save without it."""
    saved = np.zeros(problem.sites + 1)
    for route in plan:
        for position, site in enumerate(route):
            saved[site] = _additions(problem, route[:position] + route[position + 1 :], site)[position]
    return saved
