"""The four panels of Figure 10: the heuristic's value across, everything else up."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from reliefroute.studies.figure10.point import Point

_MIP, _OPTIMUM, _BOUND = "#0072b2", "#d55e00", "#777777"


def plot_panels(panels: dict[str, list[Point]], caption: str) -> Figure:
    figure = Figure(figsize=(9, 9.6), layout="constrained")
    grid = figure.add_gridspec(2, 2)
    for place, (name, points) in enumerate(panels.items()):
        # The MIP's bounds lie far below its plans. On one scale they would flatten the paper's comparison.
        rows = grid[place].subgridspec(2, 1, height_ratios=(4, 1))
        plans = figure.add_subplot(rows[0])
        bounds = figure.add_subplot(rows[1], sharex=plans)
        plans.tick_params(labelbottom=False)
        plans.set_title(f"({'abcd'[place]}) {name}")
        _draw_plans(plans, points)
        _draw_bounds(bounds, points)
    figure.suptitle(caption, fontsize=11, parse_math=False)
    handles = [handle for axes in figure.axes[:2] for handle in axes.get_legend_handles_labels()[0]]
    figure.legend(handles=handles, loc="outside lower center", ncols=4, frameon=False)
    return figure


def _draw_plans(axes: Axes, points: list[Point]) -> None:
    heuristic, mip = _column(points, "heuristic"), _column(points, "mip")
    optimum = np.where([point.proven for point in points], _column(points, "optimum"), np.nan)
    axes.vlines(heuristic, optimum, mip, color=_BOUND, linewidth=0.6)
    axes.plot(heuristic, mip, "o", color=_MIP, markerfacecolor="none", markersize=8, label="MIP's best plan")
    axes.plot(heuristic, optimum, "o", color=_OPTIMUM, markersize=4, label="proven optimum")
    if np.isfinite(heuristic).any():
        ends = [0.96 * np.nanmin(heuristic), 1.03 * np.nanmax(heuristic)]
        axes.plot(ends, ends, color="black", linewidth=0.7, zorder=0, label="equal to the heuristic")
    axes.set_ylabel("MIP, optimum")
    gaps = {"no MIP plan": np.isnan(mip).sum(), "no proof": np.isnan(optimum).sum()}
    note = "\n".join(f"{what}: {count} of {len(points)}" for what, count in gaps.items() if count)
    axes.text(0.03, 0.97, note, transform=axes.transAxes, verticalalignment="top", fontsize=9)


def _draw_bounds(axes: Axes, points: list[Point]) -> None:
    heuristic, bound = _column(points, "heuristic"), _column(points, "mip_bound")
    axes.plot(heuristic, bound, "^", color=_BOUND, markersize=5, clip_on=False, label="MIP's lower bound")
    axes.set_ylim(0, 1.2 * np.nanmax([1, *bound]))
    axes.set(xlabel="heuristic", ylabel="MIP bound")


def _column(points: list[Point], name: str) -> np.ndarray:
    """An absent value becomes NaN, which is not drawn."""
    return np.array([getattr(point, name) for point in points], dtype=float)
