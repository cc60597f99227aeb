"""Shortest paths. Times may break the triangle inequality, so a direct leg is never a lower bound."""

from collections.abc import Sequence

import numpy as np

from reliefcore.arrays import Flags, Floats


def from_depot(legs: Floats) -> Floats:
    """The least sum of legs from the depot to each place (Dijkstra on a full matrix, zero legs included)."""
    best = legs[0].copy()
    unsettled = np.ones(len(legs), dtype=bool)
    unsettled[0] = False
    for _ in range(len(legs) - 1):
        nearest = int(np.where(unsettled, best, np.inf).argmin())
        unsettled[nearest] = False
        np.minimum(best, best[nearest] + legs[nearest], out=best)
    return best


def to_depot(legs: Floats) -> Floats:
    """The least sum of legs from each place back to the depot."""
    return from_depot(legs.T)


def between_places(legs: Floats) -> Floats:
    """The least sum of legs from each place to each other, by way of sites only (Floyd-Warshall)."""
    best = legs.copy()
    for via in range(1, len(legs)):
        np.minimum(best, best[:, via, None] + best[via], out=best)
    return best


def among(legs: Floats, places: Sequence[int]) -> Floats:
    """The least sum of legs from each of these places to each other, by way of the other places only.

    It is Dijkstra's algorithm from all of them at once.
    """
    best, sources = legs[list(places)], np.arange(len(places))
    unsettled = np.ones(best.shape, dtype=bool)
    unsettled[:, places] = False
    for _ in range(len(legs) - len(places)):
        nearest = np.where(unsettled, best, np.inf).argmin(axis=1)
        unsettled[sources, nearest] = False
        np.minimum(best, best[sources, nearest, None] + legs[nearest], out=best)
    return best[:, places]


def nearest(legs: Floats, count: int) -> Flags:
    """For each place, the `count` other sites that are nearest to it, there and back."""
    apart = legs + legs.T
    np.fill_diagonal(apart, np.inf)
    sites = 1 + np.argsort(apart[:, 1:], axis=1, kind="stable")[:, : min(count, len(legs) - 2)]
    near = np.zeros(apart.shape, bool)
    np.put_along_axis(near, sites, True, axis=1)
    return near
