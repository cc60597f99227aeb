"""A route costs the same either way round, but its arrivals differ. These choose the directions."""

from itertools import product

import numpy as np

from reliefcore.arrays import Floats, Routes
from reliefcore.instance import Instance
from reliefcore.measures import route_arrivals


def turned(instance: Instance, routes: Routes, objective: str) -> Routes:
    """Each route in its better direction for minmax, or else for minsum."""
    measure = np.max if objective == "minmax" else np.sum
    return [min(route, route[::-1], key=lambda way: measure(_arrivals(instance, way))) for route in routes]


def least_semideviation(instance: Instance, routes: Routes) -> float:
    """The least upper semideviation over all directions.

    It depends on the mean of all arrivals, so no route can choose alone. Ten routes have 1,024 choices.
    """
    return float(semideviations(arrivals_in_all_directions(instance, routes)).min())


def arrivals_in_all_directions(instance: Instance, routes: Routes) -> Floats:
    """A row of all the sites' arrivals for each choice of directions."""
    ways = [(_arrivals(instance, route), _arrivals(instance, route[::-1])) for route in routes]
    return np.array([np.concatenate(choice) for choice in product(*ways)])


def semideviations(times: Floats) -> Floats:
    """The upper semideviation of each row."""
    return np.maximum(times - times.mean(axis=1, keepdims=True), 0).mean(axis=1)


def _arrivals(instance: Instance, route: list[int]) -> Floats:
    return route_arrivals(instance, route)[:-1]
