"""Where to draw each place."""

import numpy as np

from reliefcore.arrays import Floats
from reliefcore.instance import Instance

_LANDMARKS = 200


def positions(instance: Instance) -> Floats:
    """An x and a y for each place, on equal scales."""
    if instance.coordinates is None:
        return _from_times(instance.times)
    x, y = instance.coordinates[:, 0], instance.coordinates[:, 1]
    if instance.geographic:  # centred on the depot, so that a region on the date line stays in one piece
        x = ((x - x[0] + 180) % 360 - 180) * max(np.cos(np.radians(y.mean())), 0.05)
    return np.column_stack([x, y])


def _from_times(times: Floats) -> Floats:
    """Classical scaling on a sample of places (de Silva and Tenenbaum), which is linear in the rest."""
    sample = np.unique(np.linspace(0, len(times) - 1, _LANDMARKS).astype(int))
    squares = ((times[:, sample] + times[sample].T) / 2) ** 2
    among = squares[sample]
    centred = among - among.mean(axis=0) - among.mean(axis=1)[:, None] + among.mean()
    values, vectors = np.linalg.eigh(-centred / 2)
    values, vectors = values[:-3:-1], vectors[:, :-3:-1]
    usable = values > 1e-9 * max(values[0], 1e-300)
    return (among.mean(axis=0) - squares) / 2 @ (vectors * usable / np.sqrt(np.where(usable, values, 1)))
