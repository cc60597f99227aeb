"""Where to draw each place and road, and on what scale."""

import math

import numpy as np

from reliefcore.arrays import Floats, Ints
from reliefcore.display import rounded
from reliefcore.instance import Instance
from reliefroute.formats.geography import EARTH_RADIUS_KM
from reliefroute.formats.schedule import leg_path
from reliefroute.formats.units import KILOMETRES

_LANDMARKS = 200
#: How many vehicles show side by side on one road, and the width of each as a share of the map.
_LANES, _LANE_WIDTH = 5, 0.0028


class Ground:
    """An instance on a plane, with x and y on equal scales."""

    def __init__(self, instance: Instance) -> None:
        self.instance, self.points = instance, positions(instance)
        roads = None if instance.coordinates is None else instance.roads
        self.closed = [] if roads is None else [_projected(instance, path) for path in roads.closed]
        self._by_road = roads is not None
        self._legs: dict[tuple[int, int], Floats] = {}

    def line(self, legs: list[tuple[int, int]], points: Floats | None = None) -> Floats:
        """The way along successive legs. `points` may move the places, but not the roads."""
        points = self.points if points is None else points
        return np.vstack(
            [points[legs[0][0]], *(part for i, j in legs for part in (self._bends(i, j), points[j]))]
        )

    def in_lane(self, line: Floats, vehicle: int) -> Floats:
        """On a road network vehicles share links, so each keeps to a lane of its own, on the right."""
        roads, steps = self.instance.roads, np.diff(line, axis=0)
        moving = steps.any(axis=1)
        if roads is None or not roads.links or not moving.any():
            return line
        offset = ((vehicle - 1) % _LANES + 0.5) * _LANE_WIDTH * np.ptp(self.points, axis=0).max()
        rights = steps[moving, ::-1] * (1, -1) * offset / np.hypot(*steps[moving].T)[:, None]
        return np.stack([line[:-1][moving] + rights, line[1:][moving] + rights], axis=1).reshape(-1, 2)

    def _bends(self, origin: int, destination: int) -> Floats:
        if not self._by_road:
            return np.empty((0, 2))
        if (leg := (origin, destination)) not in self._legs:
            self._legs[leg] = _projected(self.instance, leg_path(self.instance, *leg))[1:-1]
        return self._legs[leg]

    def scale_bar(self, most: float) -> tuple[float, str]:
        """A round length of at most `most` on this plane, and what to write beside it."""
        instance = self.instance
        size = math.radians(EARTH_RADIUS_KM) if instance.geographic else 1
        power = 10.0 ** math.floor(math.log10(most * size))
        length = power * max(step for step in (1, 2, 5) if step == 1 or step * power <= most * size)
        if instance.geographic:
            text = f"{rounded(length)} km" if length >= 1 else f"{rounded(1000 * length)} m"
        elif instance.coordinates is None:
            text = f"about {rounded(length)} {instance.unit or 'units'}"
        else:
            text = f"{rounded(length)} {instance.unit if self._legs_are_to_scale() else 'units'}"
        return length / size, text

    def _legs_are_to_scale(self) -> bool:
        """Only then is the legs' unit known to be that of the coordinates."""
        straight = np.hypot(*(self.points - self.points[0]).T)
        return self.instance.unit in KILOMETRES and bool(
            np.allclose(straight, self.instance.times[0], rtol=0.02)
        )


def positions(instance: Instance) -> Floats:
    """An x and a y for each place, on equal scales."""
    if instance.coordinates is None:
        return _from_times(instance)
    return _projected(instance, instance.coordinates)


def _projected(instance: Instance, coordinates: Floats) -> Floats:
    assert instance.coordinates is not None
    x, y = coordinates[:, 0], coordinates[:, 1]
    if instance.geographic:  # centred on the depot, so that a region on the date line stays in one piece
        shrinking = max(np.cos(np.radians(instance.coordinates[:, 1].mean())), 0.05)
        x = ((x - instance.coordinates[0, 0] + 180) % 360 - 180) * shrinking
    return np.column_stack([x, y])


def _from_times(instance: Instance) -> Floats:
    """Classical scaling on a sample of places (de Silva and Tenenbaum), which is linear in the rest."""
    times = instance.times
    sample = np.unique(np.linspace(0, len(times) - 1, _LANDMARKS).astype(int))
    distances = (times[:, sample] + times[sample].T) / 2
    if instance.has_missing_legs:
        distances = _bridged(
            np.where(np.isinf(distances), np.minimum(times[:, sample], times[sample].T), distances), sample
        )
    squares = distances**2
    among = squares[sample]
    centred = among - among.mean(axis=0) - among.mean(axis=1)[:, None] + among.mean()
    values, vectors = np.linalg.eigh(-centred / 2)
    values, vectors = values[:-3:-1], vectors[:, :-3:-1]
    usable = values > 1e-9 * max(values[0], 1e-300)
    return (among.mean(axis=0) - squares) / 2 @ (vectors * usable / np.sqrt(np.where(usable, values, 1)))


def _bridged(distances: Floats, sample: Ints) -> Floats:
    """A missing leg is as long as the way round by the sample's places. What nothing reaches lies far out."""
    detours = distances.copy()
    for column, place in enumerate(sample):
        np.minimum(detours, detours[:, column, None] + detours[place], out=detours)
    far = 1.5 * detours[np.isfinite(detours)].max() or 1
    return np.where(np.isfinite(distances), distances, np.minimum(detours, far))
