"""Between a plan's routes and the values of x."""

from itertools import pairwise

import numpy as np

from mipmodels.formulations.protocol import Cut
from reliefcore.arrays import Floats, Routes, RoutesLike


def encode(routes: RoutesLike, places: int) -> Floats:
    x = np.zeros((places, places))
    for route in routes:
        for arc in pairwise([0, *route, 0]):
            x[arc] = 1
    return x


def decode(x: Floats) -> Routes:
    """The routes from the depot. Sites on a loop of their own are missing, so a Run refuses such routes."""
    driven = x > 0.5  # a solver's 1 is not exactly 1
    following = driven.argmax(axis=1)
    routes = []
    for site in np.flatnonzero(driven[0]):
        route: list[int] = []
        while site != 0 and len(route) < len(x):
            route.append(int(site))
            site = following[site]
        routes.append(route)
    return routes


def exclusion(x: Floats) -> Cut:
    """The row that forbids this choice of arcs and no other. The arcs that leave sites settle the rest."""
    arcs = [(i, j) for i, j in np.argwhere(x > 0.5).tolist() if i != 0]
    return Cut(arcs, len(arcs) - 1)
