"""The study's figure: extra cost across, and the share of the possible gain up."""

import numpy as np
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import PercentFormatter

from reliefcore.display import MEASURES
from reliefroute.plots.style import INK, as_chart, colour
from reliefroute.studies.fairness.gain import Gain


def plot_gains(rows: list[list[Gain]], caption: str) -> Figure:
    """The lines only join an instance's points: the true curve between them is a staircase."""
    figure = Figure(figsize=(7.5, 5), layout="constrained")
    ax, rows = figure.subplots(), [row for row in rows if row[0].share is not None]
    figure.suptitle(caption, fontsize=10, parse_math=False)
    if not rows:
        return figure
    extras, shares = (
        [gain.extra for gain in rows[0]],
        np.array([[gain.share for gain in row] for row in rows]),
    )
    families = list(dict.fromkeys(row[0].instance.split("-")[0] for row in rows))
    for row, line in zip(rows, shares, strict=True):
        shade = colour(families.index(row[0].instance.split("-")[0]))
        ax.plot(extras, line, color=shade, linewidth=0.7, alpha=0.5)
        fills = [shade if gain.proven else "white" for gain in row[1:]]
        ax.scatter(extras[1:], line[1:], 18, fills, edgecolors=shade, linewidths=0.8, zorder=3)
    (mean,) = ax.plot(extras, shares.mean(axis=0), "s-", color=INK, linewidth=2, markersize=6, zorder=4)
    backing = {"facecolor": "white", "edgecolor": "none", "alpha": 0.85, "pad": 1.5}
    for point in list(zip(extras, shares.mean(axis=0), strict=True))[1:]:
        ax.annotate(
            f"{point[1]:.0%}", point, (8, -11), textcoords="offset points", weight="bold", bbox=backing
        )
    keys = {"mean": mean} | {
        name: Line2D([], [], color=colour(at), marker="o", markersize=4, linewidth=0.7)
        for at, name in enumerate(families)
    }
    if not all(gain.proven for row in rows for gain in row):
        keys["not proven"] = Line2D(
            [], [], color=INK, marker="o", markersize=4, linestyle="", markerfacecolor="white"
        )
    for text in ax.legend(keys.values(), keys, frameon=False, loc="lower right").get_texts():
        text.set_parse_math(False)
    as_chart(
        ax,
        "cost allowed above the least",
        f"share of the possible gain in the {MEASURES[rows[0][0].objective]}",
    )
    ax.set(xticks=extras, xlim=(-0.2, extras[-1] + 1), ylim=(-0.02, 1.04))
    ax.xaxis.set_major_formatter(PercentFormatter(100, decimals=0))
    ax.yaxis.set_major_formatter(PercentFormatter(1))
    return figure
