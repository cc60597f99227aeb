"""The map of a plan."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes

from reliefcore.arrays import Floats
from reliefcore.errors import InputError
from reliefcore.result import Result, headline
from reliefcore.text import printable
from reliefroute.plots.labels import label_places
from reliefroute.plots.layout import positions
from reliefroute.plots.style import INK, axes_or_new, colour

_MOST_LABELS = 60
_MOST_ARROWS = 150


def plot_routes(result: Result, ax: Axes | None = None) -> Axes:
    """A colour for each vehicle, a square for the depot, and a dotted line for the way home.

    Places without coordinates are laid out so that distances resemble the travel times.
    """
    if result.problem is None:
        raise InputError("a map needs the result's problem; pass it to Result.from_dict")
    ax, instance = axes_or_new(ax, (6, 5.2)), result.problem.instance
    points = positions(instance)
    sizes = _marker_sizes(instance.weights)
    if not result.routes:
        _dots(ax, points[1:], sizes[1:], "#999999")
    for vehicle, route in enumerate(result.routes):
        _draw_route(ax, points[[0, *route]], colour(vehicle), arrows=instance.sites <= _MOST_ARROWS)
        _dots(ax, points[route], sizes[route], colour(vehicle))
    _dots(ax, points[:1], np.array([60.0]), INK, marker="s")
    ax.set_title(printable(headline(result)), fontsize=10, parse_math=False)
    ax.set(xticks=[], yticks=[])
    ax.spines[:].set_visible(False)
    ax.margins(0.08)
    ax.set_aspect("equal", adjustable="datalim")
    if instance.coordinates is None:
        ax.set_xlabel("no coordinates: laid out by travel times", fontsize=8, color="#666666")
    if instance.sites <= _MOST_LABELS:
        label_places(ax, points, instance.names, [0, *(1 + np.argsort(-instance.weights[1:], kind="stable"))])
    return ax


def _marker_sizes(weights: Floats) -> Floats:
    """Area grows with weight, where weights differ."""
    usual = float(np.clip(1500 / len(weights), 5, 28))
    if np.ptp(weights[1:]) == 0:
        return np.full(len(weights), usual)
    return usual * (0.5 + 4 * weights / weights.max())


def _draw_route(ax: Axes, path: Floats, shade: str, arrows: bool) -> None:
    ax.plot(*path.T, color=shade, linewidth=1.5 if arrows else 0.7)
    ax.plot(*path[[-1, 0]].T, color=shade, linewidth=0.9 if arrows else 0.4, linestyle=":")
    if arrows:
        steps = np.diff(path, axis=0)
        lengths = np.hypot(*steps.T)
        long = lengths > 0.6 * lengths.mean()  # a head would hide a short leg
        middles, directions = (path[:-1] + steps / 2)[long], steps[long] / lengths[long, None]
        head: dict[str, Any] = {
            "width": 0.012,
            "headwidth": 6,
            "headlength": 7,
            "headaxislength": 6,
            "minlength": 0,
        }
        if long.any():
            ax.quiver(*middles.T, *directions.T, color=shade, pivot="mid", units="inches", scale=11, **head)


def _dots(ax: Axes, points: Floats, sizes: Floats, shade: str, marker: str = "o") -> None:
    x, y = points.T
    ax.scatter(x, y, s=sizes, marker=marker, color=shade, edgecolors="white", linewidths=0.5, zorder=3)
