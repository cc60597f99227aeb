"""Distances between points, and the ways to round them."""

import numpy as np

from reliefcore.arrays import Floats
from reliefcore.validation import one_of

ROUNDINGS = ("nearest", "floor", "exact", "floor-tenth")


def euclidean(points: Floats) -> Floats:
    """The straight-line distance between every two points, in any number of dimensions."""
    distances = np.empty((len(points), len(points)))
    for i, point in enumerate(points):  # row by row, so that only the result takes quadratic memory
        distances[i] = np.sqrt(((points - point) ** 2).sum(axis=1))
    return distances


def round_in_place(distances: Floats, rounding: str) -> Floats:
    """Round as named. Halves go up, as in TSPLIB, not to the even number."""
    if one_of("rounding", rounding, ROUNDINGS) == "nearest":
        distances += 0.5
    if rounding == "floor-tenth":
        distances *= 10 * (1 + 1e-14)  # a distance of just so many tenths may have come out a little short
        np.floor(distances, out=distances)
        distances /= 10
    elif rounding != "exact":
        np.floor(distances, out=distances)
    return distances
