"""Each EDGE_WEIGHT_TYPE as a distance and a way to round it, so that the caller may choose another way."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from reliefcore.arrays import Floats
from reliefcore.distances import round_in_place

# The published optima depend on TSPLIB's own values of these two.
_PI = 3.141592
_EARTH_RADIUS = 6378.388

#: Rounding is worth a warning once it moves the legs to nearest neighbours by this share. Files with whole
#: coordinates were mostly made to be rounded, so they get more leeway than those with fractional ones.
_MATERIAL_IF_FRACTIONAL, _MATERIAL_IF_WHOLE = 0.002, 0.2


class Metric(NamedTuple):
    dimensions: int
    #: From one point to all, unrounded. The second argument has one row for each axis.
    distances: Callable[[Floats, Floats], Floats]
    rounding: str


def _euclidean(point: Floats, axes: Floats) -> Floats:
    return np.sqrt(((axes - point[:, None]) ** 2).sum(axis=0))


def _manhattan(point: Floats, axes: Floats) -> Floats:
    return np.abs(axes - point[:, None]).sum(axis=0)


def _maximum(point: Floats, axes: Floats) -> Floats:
    return np.abs(axes - point[:, None]).max(axis=0)


def _pseudo_euclidean(point: Floats, axes: Floats) -> Floats:
    return np.sqrt(((axes - point[:, None]) ** 2).sum(axis=0) / 10)


def _geographical(point: Floats, axes: Floats) -> Floats:
    (latitude, longitude), (latitudes, longitudes) = _PI * degrees(point) / 180, _PI * degrees(axes) / 180
    q1, q2, q3 = np.cos(longitude - longitudes), np.cos(latitude - latitudes), np.cos(latitude + latitudes)
    return _EARTH_RADIUS * np.arccos(np.clip(0.5 * ((1 + q1) * q2 - (1 - q1) * q3), -1, 1))


def degrees(degrees_and_minutes: Floats) -> Floats:
    """GEO writes 38 degrees 24 minutes as 38.24."""
    whole = np.trunc(degrees_and_minutes)
    return whole + 5 * (degrees_and_minutes - whole) / 3


METRICS = {
    **{
        f"{name}_{dimensions}D": Metric(dimensions, distances, rounding)
        for name, distances, rounding in [
            ("EUC", _euclidean, "nearest"),
            ("CEIL", _euclidean, "up"),
            ("FLOOR", _euclidean, "floor"),
            ("EXACT", _euclidean, "exact"),
            ("MAN", _manhattan, "nearest"),
            ("MAX", _maximum, "nearest"),
        ]
        for dimensions in (2, 3)
    },
    "ATT": Metric(2, _pseudo_euclidean, "up"),
    "GEO": Metric(2, _geographical, "next"),
}
ROUNDING_WORDS = {
    "nearest": "rounded to the nearest whole number",
    "floor": "rounded down",
    "floor-tenth": "cut to one decimal",
    "up": "rounded up",
    "next": "rounded up",
    "exact": "not rounded",
}


def computed_times(points: Floats, kind: str, rounding: str) -> tuple[Floats, str | None]:
    """The legs, and a warning if it is the file's own rounding that changes them materially."""
    metric, axes = METRICS[kind], np.ascontiguousarray(points.T)
    times = np.empty((len(points), len(points)))
    short_legs = change = 0.0
    for i, point in enumerate(points):
        row = metric.distances(point, axes)
        row[i] = 0
        nearest = int(np.where(row > 0, row, np.inf).argmin())
        leg = float(row[nearest])
        times[i] = _rounded(row, metric.rounding if rounding == "file" else rounding)
        short_legs, change = short_legs + leg, change + abs(times[i, nearest] - leg)
    fractional = kind != "GEO" and bool((points % 1).any())
    material = _MATERIAL_IF_FRACTIONAL if fractional else _MATERIAL_IF_WHOLE
    if rounding != "file" or short_legs == 0 or change <= material * short_legs:
        return times, None
    return times, (
        f"the rounding of {kind} changes the legs between neighbours by {change / short_legs:.1%} "
        "on average; --rounding exact keeps the true distances"
    )


def _rounded(row: Floats, rounding: str) -> Floats:
    if rounding == "up":
        return np.ceil(row)
    if rounding == "next":  # GEO adds 1 and truncates, so even a whole distance goes up
        return np.floor(row + 1)
    return round_in_place(row, rounding)
