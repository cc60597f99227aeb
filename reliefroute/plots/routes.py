"""The map of a plan."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.transforms import Bbox

from reliefcore.arrays import Floats
from reliefcore.display import headline
from reliefcore.errors import InputError
from reliefcore.result import Result
from reliefcore.text import printable
from reliefroute.plots.layout import positions
from reliefroute.plots.style import INK, axes_or_new, colour

_MOST_LABELS = 60
_MOST_ARROWS = 150
_LABEL_POINTS = 7.5


def plot_routes(result: Result, ax: Axes | None = None) -> Axes:
    """A colour for each vehicle, a square for the depot, and a dotted line for the way home.

    Places without coordinates are laid out so that distances resemble the travel times.
    """
    if result.problem is None:
        raise InputError("a map needs the result's problem; pass it to Result.from_dict")
    ax, instance = axes_or_new(ax, (6, 5.2)), result.problem.instance
    points = positions(instance)
    sizes = _marker_sizes(instance.weights)
    ax.scatter(*points[1:].T, s=sizes[1:], color="#999999", linewidths=0)
    for vehicle, route in enumerate(result.routes):
        _draw_route(ax, points[[0, *route]], colour(vehicle), arrows=instance.sites <= _MOST_ARROWS)
        ax.scatter(
            *points[route].T,
            s=sizes[route],
            color=colour(vehicle),
            edgecolors="white",
            linewidths=0.5,
            zorder=3,
        )
    ax.scatter(*points[0], s=60, marker="s", color=INK, edgecolors="white", zorder=4)
    ax.set_title(printable(headline(result)), fontsize=10, parse_math=False)
    ax.set(xticks=[], yticks=[])
    ax.spines[:].set_visible(False)
    ax.margins(0.08)
    ax.set_aspect("equal", adjustable="datalim")
    if instance.coordinates is None:
        ax.set_xlabel("no coordinates: laid out by travel times", fontsize=8, color="#666666")
    if instance.sites <= _MOST_LABELS:
        _label(ax, points, instance.names, [0, *(1 + np.argsort(-instance.weights[1:], kind="stable"))])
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
        head = {"width": 0.012, "headwidth": 6, "headlength": 7, "headaxislength": 6, "minlength": 0}
        if long.any():
            ax.quiver(*middles.T, *directions.T, color=shade, pivot="mid", units="inches", scale=11, **head)


def _label(ax: Axes, points: Floats, names: tuple[str, ...], order: list[int]) -> None:
    """In order of importance, each name takes the first side of its place that is free, or is left out."""
    ax.autoscale_view()
    ax.apply_aspect()
    per_point = ax.figure.dpi / 72
    spots, frame = ax.transData.transform(points) / per_point, ax.bbox.extents / per_point
    taken = [Bbox.from_bounds(x - 2, y - 2, 4, 4) for x, y in spots]
    for place in order:
        name = printable(names[place])
        name = name if len(name) <= 24 else f"{name[:23]}…"
        width, height = (0.66 if place == 0 else 0.57) * _LABEL_POINTS * len(name), _LABEL_POINTS
        for dx, dy in [
            (4, 3),
            (-4 - width, 3),
            (4, -3 - height),
            (-4 - width, -3 - height),
            (-width / 2, 5),
            (-width / 2, -5 - height),
        ]:
            box = Bbox.from_bounds(spots[place][0] + dx, spots[place][1] + dy, width, height)
            if frame[0] <= box.x0 and box.x1 <= frame[2] and not box.count_overlaps(taken):
                taken.append(box)
                ax.annotate(
                    name,
                    points[place],
                    (dx + width / 2, dy + height / 2),
                    textcoords="offset points",
                    ha="center",
                    va="center",
                    fontsize=_LABEL_POINTS,
                    fontweight="bold" if place == 0 else "normal",
                    color=INK,
                    parse_math=False,
                    in_layout=False,
                    zorder=5,
                )
                break
