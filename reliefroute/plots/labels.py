"""Names on a map, placed so that they can be read."""

from collections.abc import Iterable

import numpy as np
from matplotlib.axes import Axes
from matplotlib.path import Path
from matplotlib.transforms import Bbox

from reliefcore.arrays import Floats
from reliefcore.text import printable
from reliefroute.plots.style import INK

_SIZE = 7.5  # this and every other length here is in points
_LONGEST = 24
_SIDES = ((1, 1), (-1, 1), (1, -1), (-1, -1), (1, 0), (-1, 0), (0, 1), (0, -1))


def label_places(ax: Axes, points: Floats, names: tuple[str, ...], order: Iterable[int]) -> None:
    """Each name in turn takes the free side of its place that crosses the fewest routes, or is left out."""
    ax.autoscale_view()
    ax.apply_aspect()
    to_points = 72 / ax.figure.dpi
    spots = ax.transData.transform(points) * to_points
    frame = Bbox(ax.bbox.get_points() * to_points)
    routes = [Path(ax.transData.transform(line.get_xydata()) * to_points) for line in ax.lines]
    taken = [Bbox.from_bounds(x - 2, y - 2, 4, 4) for x, y in spots]
    for place in order:
        name = printable(names[place])
        name = name if len(name) <= _LONGEST else f"{name[: _LONGEST - 1]}…"
        width = (0.66 if place == 0 else 0.57) * _SIZE * len(name) + 3
        free = [box for box in _boxes(spots[place], width) if _fits(box, frame, taken)]
        if free:
            box = min(free, key=lambda box: sum(route.intersects_bbox(box, filled=False) for route in routes))
            taken.append(box)
            _write(ax, name, points[place], box.get_points().mean(axis=0) - spots[place], bold=place == 0)


def _boxes(spot: Floats, width: float) -> list[Bbox]:
    half = np.array([width, _SIZE]) / 2
    centres = [spot + side * (half + (3 if all(side) else 5)) for side in _SIDES]
    return [Bbox([centre - half, centre + half]) for centre in centres]


def _fits(box: Bbox, frame: Bbox, taken: list[Bbox]) -> bool:
    return frame.x0 <= box.x0 and box.x1 <= frame.x1 and not box.count_overlaps(taken)


def _write(ax: Axes, name: str, point: Floats, offset: Floats, bold: bool) -> None:
    ax.annotate(
        name,
        (point[0], point[1]),
        (offset[0], offset[1]),
        textcoords="offset points",
        ha="center",
        va="center",
        fontsize=_SIZE,
        fontweight="bold" if bold else "normal",
        color=INK,
        parse_math=False,
        in_layout=False,
        zorder=5,
    )
