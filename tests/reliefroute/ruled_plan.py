"""One small plan under every rule of the road, whose figures can be worked out by hand."""

import numpy as np

import reliefroute as rr
from reliefcore.roads import Roads
from reliefroute.solving.merging import best_of

NAMES = ["Port", "Clinic", "Elm", "Airstrip", "Camp"]
#: The last is a junction. Every link can be driven both ways, but the one from Port to Elm is closed.
POINTS = np.array([(-72.0, 18.0), (-71.9, 18.1), (-71.8, 18.0), (-71.5, 18.2), (-71.6, 18.3), (-72.0, 18.1)])
LINKS = {(0, 5): 10, (5, 1): 20, (1, 2): 25, (2, 3): 60, (3, 4): 15}


def ruled_problem(names=NAMES, **terms):
    """The clock starts at 22:00. Clinic opens at 22:45, and Airstrip's vehicles leave at 23:00."""
    links = LINKS | {(j, i): minutes for (i, j), minutes in LINKS.items()}
    roads = Roads((*names, "Ford"), POINTS, np.arange(5), links, ((0, 2),))
    instance = rr.Instance.from_matrix(
        roads.legs(),
        demands=[0, 1200, 300, 0, 400],
        weights=[0, 1000, 3000, 0, 4000],
        service=[0, 10, 5, 0, 20],
        names=names,
        earliest=[0, 45, 0, 60, 0],
        latest=[np.inf, 70, np.inf, np.inf, np.inf],
        depots=(0, 3),
        coordinates=POINTS[:5],
        geographic=True,
        unit="min",
        start_time=22 * 60,
        roads=roads,
        name="coast",
    )
    types = [
        rr.VehicleType(1, 3, capacity=500, name="pickup"),
        rr.VehicleType(2, 0, capacity=2000, fixed_cost=100, unit_cost=2, name="lorry"),
    ]
    return rr.Problem(instance, **{"vehicle_types": types, "max_duration": 600} | terms)


def ruled_plan(names=NAMES, **terms):
    """The lorry reaches Clinic at 30, waits until 45, reaches Elm at 80 and is home at 140. It costs 320.

    The pickup leaves at 60, reaches Camp at 75 and is home at 110. It costs 30.
    """
    return best_of(ruled_problem(names, **terms), [[[1, 2], [4]]], 0)
