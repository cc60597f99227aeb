import random

import pytest
import vrplib

from reliefcore.generated import awkward_problem
from reliefcore.instance import Instance
from reliefcore.problem import Problem


@pytest.fixture(scope="session")
def augerat(data):
    """The 50 A and B files, each with its own fleet and capacity."""
    instances = []
    for path in sorted(data.rglob("[AB]-n*-k*.vrp")):
        file = vrplib.read_instance(path)
        fleet = {"capacity": file["capacity"], "vehicles": int(path.stem.partition("-k")[2])}
        instances.append(
            Instance.from_coordinates(file["node_coord"], "nearest", file["demand"], name=path.stem, **fleet)
        )
    assert len(instances) == 50
    return instances


@pytest.fixture(scope="session")
def random_plans():
    """Awkward problems without limits on their routes, each with a plan drawn at random."""
    pairs = []
    for seed in range(45):
        drawn, draw = awkward_problem(seed), random.Random(seed)
        problem = Problem(drawn.instance, drawn.objective, drawn.vehicles, count_return=drawn.count_return)
        routes = [[] for _ in range(problem.fleet)]
        for site in draw.sample(range(1, problem.sites + 1), problem.sites):
            draw.choice(routes).append(site)
        pairs.append((problem, [route for route in routes if route]))
    return pairs
