"""Algorithm 3: a first site for each route."""

import numpy as np

from heuristics.paper.steps import Insertion, insert_and_measure
from heuristics.plans import Data, Plan, cheapest_position, data_of, has_room, plan_of
from reliefcore.arrays import Floats
from reliefcore.compiled import hot
from reliefcore.problem import Problem


def choose_seeds(problem: Problem) -> list[int]:
    """The site farthest from the depot, and then each time the site that the seeded routes serve worst."""
    data = data_of(problem)
    plan = plan_of(data, problem.fleet)
    least_g = np.full(problem.sites + 1, np.inf)
    least_g[0] = -np.inf
    seeds = [1 + int(data.legs[0, 1:].argmax())]
    while len(seeds) < problem.fleet:
        _open_route(data, plan, seeds[-1], len(seeds) - 1, least_g)
        seeds.append(int(least_g.argmax()))
    return seeds


@hot
def _open_route(data: Data, plan: Plan, seed: int, route: int, least_g: Floats) -> None:
    """Lines 4 to 13. `least_g` is each site's G2*; the older routes have not changed, so it only falls."""
    insert_and_measure(data, plan, Insertion(seed, route, 1))
    least_g[seed] = -np.inf
    for site in range(1, len(least_g)):
        if has_room(data, plan, site, route):
            least_g[site] = min(least_g[site], cheapest_position(data, plan, site, route)[0])
