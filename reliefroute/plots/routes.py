"""The map of a plan."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes

from reliefcore.arrays import Floats
from reliefcore.result import Result, headline
from reliefcore.text import printable
from reliefroute.formats.schedule import schedule
from reliefroute.plots.labels import Marks
from reliefroute.plots.layout import Ground
from reliefroute.plots.style import CLOSED, axes_or_new, colour

_MOST_NAMES = 100
_MOST_NUMBERS = 150


def plot_routes(result: Result, ax: Axes | None = None) -> Axes:
    """A colour for each vehicle, numbered stops, a square for each depot, and a dotted line for the way home.

    Places without coordinates are laid out so that distances resemble the travel times.
    """
    trips = schedule(result)
    assert result.problem is not None
    ax, instance = axes_or_new(ax, (7, 6)), result.problem.instance
    ground, small = Ground(instance), instance.sites <= _MOST_NUMBERS
    colours, numbers = ["#999999"] * instance.places, {}
    for trip in trips:
        shade, out = colour(trip.vehicle - 1), ground.line(trip.legs[: len(trip.stops)])
        out = ground.in_lane(out, trip.vehicle)
        ax.plot(*out.T, color=shade, linewidth=1.5 if small else 0.7, label=printable(trip.title))
        if trip.home:
            ax.plot(
                *ground.in_lane(ground.line(trip.legs[-1:]), trip.vehicle).T,
                color=shade,
                linewidth=0.9 if small else 0.4,
                linestyle=":",
            )
        if small:
            _arrows(ax, out, shade)
        for number, stop in enumerate(trip.stops, 1):
            colours[stop.place], numbers[stop.place] = shade, number
    for line in ground.closed:
        ax.plot(*line.T, color=CLOSED, linewidth=1, linestyle="--")
        ax.plot(*line.mean(axis=0), "x", color=CLOSED, markersize=7, markeredgewidth=2, zorder=2.5)
    named = range(instance.places) if instance.sites <= _MOST_NAMES else ()
    Marks(ax, ground, ground.points, named, colours, numbers if small else {})
    ax.set_title(printable(headline(result)), fontsize=10, parse_math=False)
    ax.set(xticks=[], yticks=[])
    ax.spines[:].set_visible(False)
    ax.margins(0.1)
    ax.set_aspect("equal", adjustable="datalim")
    remark = (
        "laid out by travel times" if instance.coordinates is None else "× closed" if ground.closed else " "
    )
    ax.set_xlabel(
        remark, loc="right", fontsize=8, color="#666666"
    )  # even a blank one keeps room for the scale
    return ax


def _arrows(ax: Axes, path: Floats, shade: str) -> None:
    steps = np.diff(path, axis=0)
    lengths = np.hypot(*steps.T)
    long = lengths > 0.8 * lengths.mean()  # a head would hide a short leg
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
