"""The geometry of the page's maps, which map.html turns into SVG.

A map has two layers, of which the style sheet shows one: for a desk or for paper, and for a phone. The places
and their names are laid out once, so they stay where they are from one plan's map to the next.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from reliefcore.arrays import Floats
from reliefcore.instance import Instance
from reliefroute.formats.schedule import Trip
from reliefroute.plots import placing
from reliefroute.plots.labels import disc_growth
from reliefroute.plots.layout import Ground

WIDTH = 900
_MOST_NAMES = 160


class Look(NamedTuple):
    """Sizes in the map's own units. A phone shows about 340 pixels across."""

    name: str
    disc: float
    font: float
    stroke: float
    margin: float


_LOOKS = (Look("wide", 9.5, 13, 2.2, 60), Look("narrow", 19, 26, 4, 45))


@dataclass(frozen=True)
class Layer:
    look: Look
    ground: Ground
    #: The map's height, and what takes a point of the ground to the map and back.
    height: float
    zoom: Floats
    shift: Floats
    centres: Floats
    radii: Floats
    numbered: bool
    labels: dict[int, placing.Label]

    def way(self, legs: list[tuple[int, int]], vehicle: int) -> Floats:
        """Through the discs, where these were moved apart."""
        line = self.ground.line(legs, (self.centres - self.shift) / self.zoom)
        return self.ground.in_lane(line, vehicle) * self.zoom + self.shift

    @property
    def closed(self) -> list[Floats]:
        return [line * self.zoom + self.shift for line in self.ground.closed]

    @property
    def scale(self) -> tuple[float, str]:
        length, text = self.ground.scale_bar(WIDTH / 4 / self.zoom[0])
        return length * self.zoom[0], text


def map_layers(instance: Instance, trips: list[Trip]) -> list[Layer]:
    """The layers for plans on this instance. The names keep off these trips' lines where they can."""
    ground = Ground(instance)
    drawn = np.vstack([ground.points, *ground.closed, *(ground.line(trip.legs) for trip in trips)])
    low, high = drawn.min(axis=0), drawn.max(axis=0)
    extent = np.maximum(high - low, 1e-3 * (high - low).max() or 1)
    size = np.array([WIDTH, round(WIDTH * np.clip(extent[1] / extent[0], 0.62, 1.05))])
    return [_layer(look, ground, trips, (low + high) / 2, extent, size) for look in _LOOKS]


def _layer(
    look: Look, ground: Ground, trips: list[Trip], middle: Floats, extent: Floats, size: Floats
) -> Layer:
    instance, room = ground.instance, size - (0, 2 * look.font)  # the scale bar has a strip of its own
    zoom = ((room - (2 * look.margin, 1.5 * look.margin)) / extent).min() * np.array([1, -1])
    shift = room / 2 - middle * zoom
    centres, radii = ground.points * zoom + shift, look.disc * disc_growth(ground)
    if numbered := placing.discs_fit(radii, room):
        centres = placing.spread(centres, radii, room)
    else:
        radii = radii / (2.5 if instance.places < 1000 else 5)
        radii[list(instance.depots)] = look.disc
    layer = Layer(look, ground, float(size[1]), zoom, shift, centres, radii, numbered, {})
    if look.name == "wide" and instance.places <= _MOST_NAMES:
        lines = [layer.way(trip.legs, trip.vehicle) for trip in trips]
        labels = placing.place_names(dict(enumerate(instance.names)), centres, radii, room, look.font, lines)
        if len(labels) == instance.places:  # every name or none: the key beneath the map has them all
            layer.labels.update(labels)
    return layer
