"""Single facts that leave a problem without a plan."""

import math

from reliefcore.problem import Problem
from reliefcore.vehicles import tolerated


def obstacle(problem: Problem) -> str | None:
    """Why no plan can exist, if simple counting shows it."""
    demands, fleet = problem.instance.demands, problem.fleet
    vehicles = [kind for kind in problem.kinds for _ in range(kind.most)]
    capacities = sorted((kind.capacity for kind in vehicles), reverse=True)[:fleet]
    stops = sorted((kind.stop_limit for kind in vehicles), reverse=True)[:fleet]
    heaviest = int(demands.argmax())
    if demands[heaviest] > tolerated(capacities[0]):
        name = problem.instance.names[heaviest]
        return f"site {name} needs {demands[heaviest]:g}, more than the capacity of {capacities[0]:g}"
    if math.fsum(demands) > tolerated(tolerated(math.fsum(capacities))):
        return f"{fleet} vehicle(s) of capacity {capacities[0]:g} cannot carry {demands.sum():g} in all"
    if problem.sites > sum(stops):
        return f"{fleet} vehicle(s) with {stops[0]} stop(s) each cannot visit {problem.sites} sites"
    return None
