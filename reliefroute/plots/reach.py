"""The share of people reached over time."""

from collections.abc import Mapping

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import PercentFormatter

from reliefcore.instance import Instance
from reliefcore.result import Result
from reliefcore.text import printable
from reliefroute.plots.style import as_chart, axes_or_new, colour

_DASHES = ("--", "-", ":", "-.")  # so that plans differ in black and white too


def plot_reach(results: Mapping[str, Result], ax: Axes | None = None) -> Axes:
    """A curve for each labelled result. Sites count by their weights."""
    ax = axes_or_new(ax, (6, 3.6))
    plans = [
        (label, r.problem.instance, r.arrivals) for label, r in results.items() if r.problem and r.arrivals
    ]
    end = 1.04 * max((max(arrivals) for _, _, arrivals in plans), default=0) or 1
    for index, (_, instance, arrivals) in enumerate(plans):
        order = 1 + np.argsort(arrivals[1:])
        reached = np.cumsum(instance.weights[order] if is_weighted(instance) else np.ones(len(order)))
        times, shares = [0, *np.array(arrivals)[order], end], [0, *(reached / reached[-1]), 1]
        ax.step(times, shares, where="post", color=colour(index), linestyle=_DASHES[index % 4], linewidth=1.8)
    unit = plans[0][1].unit if plans else ""
    who = "people" if plans and is_weighted(plans[0][1]) else "sites"
    as_chart(ax, f"arrival ({unit})" if unit else "arrival", f"share of {who} reached")
    ax.set(xlim=(0, end), ylim=(0, 1.03))
    ax.yaxis.set_major_formatter(PercentFormatter(1))
    legend = ax.legend(
        ax.lines, [printable(label) for label, _, _ in plans], frameon=False, loc="lower right"
    )
    for text in legend.get_texts():
        text.set_parse_math(False)
    return ax


def is_weighted(instance: Instance) -> bool:
    return bool(instance.weights.any() and (instance.weights[1:] != 1).any())
