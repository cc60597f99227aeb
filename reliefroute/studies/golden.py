"""The Golden instances of the tables, thinned to under 100 sites.

The paper took "11 of the smaller instances" and removed customers so that the structure stayed. It names
neither the instances nor the customers, so this rule is ours: the 11 smallest files, each cut to a quarter or
a fifth in the way that keeps its pattern. Golden_7 and Golden_19 tie for the last place, which goes to the
rarer pattern.
"""

from collections.abc import Callable

import numpy as np

from reliefcore.arrays import Flags, Floats
from reliefcore.instance import Instance


def _every_second_ring(points: Floats) -> Flags:
    """Concentric rings: every second ring, from the outermost, and on it every second site."""
    return _every_second_line(np.column_stack([-np.round(np.hypot(*points.T)), _degrees(points)]))


def _every_second_line(points: Floats) -> Flags:
    """A square grid: every second row and every second column, from the lowest."""
    return (_ranks(points[:, 0]) % 2 == 0) & (_ranks(points[:, 1]) % 2 == 0)


def _every_second_diagonal(points: Floats) -> Flags:
    """A diamond is a square grid that stands on its corner, where the depot is."""
    x, y = points.T
    return _every_second_line(np.column_stack([y + x, y - x]))


def _corners(points: Floats) -> Flags:
    """Nested six-pointed stars: the six tips and six notches of each."""
    return _degrees(points) % 30 == 0


RULES: dict[str, Callable[[Floats], Flags]] = {
    **dict.fromkeys(["Golden_1", "Golden_2", "Golden_5", "Golden_6"], _every_second_ring),
    **dict.fromkeys(["Golden_9", "Golden_10"], _every_second_diagonal),
    **dict.fromkeys(["Golden_13", "Golden_14"], _every_second_line),
    **dict.fromkeys(["Golden_17", "Golden_18", "Golden_19"], _corners),
}


def thin(name: str, coordinates: Floats) -> Instance:
    """Distances stay unrounded, as in the set's published values: many legs are shorter than 2."""
    keep = RULES[name](coordinates[1:] - coordinates[0])
    return Instance.from_coordinates(coordinates[np.append(True, keep)], "exact", name=name)


def _degrees(points: Floats) -> np.ndarray:
    """Each point's bearing from the depot, to a tenth of a degree, since the files round coordinates."""
    return np.round(np.degrees(np.arctan2(points[:, 1], points[:, 0])), 1) % 360


def _ranks(values: Floats) -> np.ndarray:
    return np.unique(values, return_inverse=True)[1]
