"""Figures 11 and 12: what the cheapest plan loses in time, against what the fast plan loses in cost."""

from collections.abc import Sequence
from textwrap import fill

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from reliefroute.studies.tables.fleets import UNLIMITED, Fleet
from reliefroute.studies.tables.ratios import Ratio
from reliefroute.studies.tables.solves import Row

_LABELS = {
    "minmax": ("extra latest arrival of the cheapest plan, la(VRP)/la(MM) - 1", "c(MM)/c(VRP) - 1"),
    "minsum": ("extra sum of arrivals of the cheapest plan, sa(VRP)/sa(MS) - 1", "c(MS)/c(VRP) - 1"),
}
_STYLES = {5: ("o", "#0072b2"), 10: ("^", "#d55e00")}


def tradeoffs(rows: Sequence[Row], objective: str, vehicles: int) -> list[tuple[float, float, bool]]:
    """Without a stop limit, each instance's time lost and extra cost, and whether both plans are proven."""
    fleet = Fleet(vehicles, UNLIMITED)
    costs = {
        sample.instance: sample.ratio for sample in Ratio("cost", objective, "cost", fleet).samples(rows)
    }
    times = Ratio(objective, "cost", objective, fleet).samples(rows)
    return [(time.ratio - 1, costs[time.instance] - 1, time.proven) for time in times]


def plot_tradeoff(rows: Sequence[Row], objective: str, caption: str) -> Figure:
    figure = Figure(figsize=(7.5, 5), layout="constrained")
    axes = figure.subplots()
    for vehicles in _STYLES:
        _draw_fleet(axes, tradeoffs(rows, objective, vehicles), vehicles)
    axes.set_xlim(0, max(10, axes.get_xlim()[1]))  # the paper's ranges, unless a point lies beyond them
    axes.set_ylim(0, max(4, axes.get_ylim()[1]))
    axes.axline((0, 0), slope=1, color="black", linewidth=0.7, label="y = x")
    axes.axline((0, 0), slope=0.5, color="black", linewidth=0.7, linestyle="--", label="y = x/2")
    across, up = _LABELS[objective]
    axes.set(xlabel=across, ylabel=f"extra cost of the {objective} plan, {up}")
    axes.set_title(fill(caption, 105), fontsize=9, parse_math=False)
    figure.legend(loc="outside lower center", ncols=3, frameon=False, fontsize=9)
    return figure


def _draw_fleet(axes: Axes, points: list[tuple[float, float, bool]], vehicles: int) -> None:
    marker, colour = _STYLES[vehicles]
    for proven, face, word in ((True, colour, "proven"), (False, "none", "not proven")):
        if chosen := [point[:2] for point in points if point[2] == proven]:
            label = f"{vehicles} vehicles, {word} ({len(chosen)})"
            axes.plot(*zip(*chosen, strict=True), marker, color=colour, mfc=face, markersize=5, label=label)
