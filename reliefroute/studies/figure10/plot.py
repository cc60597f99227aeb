"""The four panels of Figure 10: how far each method's value lies from the proven optimum."""

from collections.abc import Callable
from statistics import fmean
from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter

from reliefcore.arrays import Floats
from reliefroute.plots.style import INK, as_chart, colour
from reliefroute.studies.figure10.point import Point

#: In percent. A plan further off is drawn at the edge, so that one outlier does not flatten the rest.
_EDGE = 100


class _Series(NamedTuple):
    label: str
    colour: str
    value: Callable[[Point], float | None]
    absent: str = "no plan"


_HEURISTIC = _Series("heuristic", colour(2), lambda point: point.heuristic)
_WARM = _Series("MIP,\nwarm", colour(0), lambda point: point.warm_mip)
_COLD = _Series("MIP,\ncold", colour(1), lambda point: point.cold_mip)
_BOUND = _Series("MIP's\nbound", "#555555", lambda point: point.best_mip_bound, "no bound")


def plot_panels(panels: dict[str, list[Point]], caption: str, landscape: bool = False) -> Figure:
    """Two by two as in the paper, or side by side for a 16:9 slide."""
    figure = Figure(figsize=(12.8, 7.2) if landscape else (9, 8.4), layout="constrained")
    grid = figure.subplots(*((1, 4) if landscape else (2, 2)), sharey=True, squeeze=False)
    size, points = 13 if landscape else 11, [point for panel in panels.values() for point in panel]
    was_warm = any(point.mip_start != "cold" for point in points)
    series = [_HEURISTIC, *[_WARM] * was_warm, _COLD, _BOUND]
    for letter, axes, (name, panel) in zip("abcd", grid.flat, panels.items(), strict=True):
        as_chart(axes, "", "distance from the proven optimum" * (axes in grid[:, 0]))
        axes.set_title(f"({letter}) {name}", fontsize=size + 1)
        _draw_panel(axes, panel, series, size)
    key = "Each dot is one instance. The bars and the bold figures are means."
    figure.suptitle(f"{caption}\n{key}", fontsize=size, parse_math=False)
    return figure


def _draw_panel(axes: Axes, points: list[Point], series: list[_Series], size: int) -> None:
    proven = sum(point.proven for point in points)
    for at, each in enumerate(series):
        gaps, below = _gaps(points, each), each is not _BOUND  # the words go on the empty side of the line
        _draw_dots(axes, at, np.array(gaps), each, size)
        style: dict[str, Any] = {"ha": "center", "va": "center", "color": each.colour}
        if gaps:
            axes.bar(at, mean := fmean(gaps), 0.75, color=each.colour, alpha=0.25)
            label = _signed(mean, 1 if abs(mean) < 10 else 0)
            axes.text(at, -13 if below else 11, label, fontsize=12, fontweight="bold", **style)
        if len(gaps) < proven:
            axes.text(
                at, -26 if below else 26, f"{each.absent}: {proven - len(gaps)}", fontsize=size - 2, **style
            )
    axes.axhline(0, color=INK, linewidth=1, zorder=1.5)
    if proven < len(points):
        left_out = f"not drawn, for lack of a proof: {len(points) - proven} of {len(points)}"
        axes.text(0.02, 0.02, left_out, transform=axes.transAxes, fontsize=size - 3)
    axes.set_xticks(range(len(series)), [each.label for each in series])
    axes.set(xlim=(-0.55, len(series) - 0.45), ylim=(-102, _EDGE + 4), yticks=range(-100, _EDGE + 1, 50))
    axes.yaxis.set_major_formatter(FuncFormatter(lambda gap, _: _signed(gap, 0) if gap else "optimum"))
    axes.yaxis.label.set_fontsize(size)
    axes.tick_params(labelsize=size - 1)
    axes.grid(False, axis="x")


def _draw_dots(axes: Axes, at: int, gaps: Floats, series: _Series, size: int) -> None:
    across, far = at + np.linspace(-0.33, 0.33, len(gaps) + 2)[1:-1], gaps > _EDGE
    axes.plot(across[~far], gaps[~far], "o", color=series.colour, markersize=size / 2.7)
    if far.any():
        axes.scatter(across[far], [_EDGE] * far.sum(), marker="^", color=series.colour)
        words = "up to " * int(far.sum() > 1) + _signed(gaps.max(), 0)
        axes.text(
            across[far].mean(),
            _EDGE - 6,
            words,
            color=series.colour,
            fontsize=size - 2,
            ha="center",
            va="top",
        )


def _gaps(points: list[Point], series: _Series) -> list[float]:
    """In percent. A problem without this value, or without a proof, has none."""
    return [100 * gap for point in points if (gap := point.above_optimum(series.value(point))) is not None]


def _signed(percent: float, digits: int) -> str:
    return f"{percent:+z.{digits}f}%".replace("-", "\N{MINUS SIGN}")
