"""The share of people reached over time."""

from collections.abc import Mapping

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import PercentFormatter

from reliefcore.readable import Readable
from reliefcore.result import Result
from reliefcore.text import printable
from reliefroute.plots.style import as_chart, axes_or_new, colour, in_units

_DASHES = ("--", "-", ":", "-.")  # so that plans differ in black and white too


def plot_reach(results: Mapping[str, Result], ax: Axes | None = None) -> Axes:
    """A curve for each labelled result. Sites count by their weights."""
    ax = axes_or_new(ax, (6, 3.6))
    plans = [
        (label, Readable(r.problem), r.arrivals) for label, r in results.items() if r.problem and r.arrivals
    ]
    end = 1.04 * max((max(arrivals) for _, _, arrivals in plans), default=0) or 1
    for index, (_, readable, arrivals) in enumerate(plans):
        instance = readable.problem.instance
        order = instance.site_numbers[np.argsort(np.array(arrivals)[instance.site_numbers])]
        reached = np.cumsum(instance.weights[order] if readable.weighted else np.ones(len(order)))
        times, shares = [0, *np.array(arrivals)[order], end], [0, *(reached / reached[-1]), 1]
        ax.step(times, shares, where="post", color=colour(index), linestyle=_DASHES[index % 4], linewidth=1.8)
    as_chart(ax, "arrival", f"share of {'people' if plans and plans[0][1].weighted else 'sites'} reached")
    ax.set(xlim=(0, end), ylim=(0, 1.03))
    if plans:
        if plans[0][1].has_clock:
            ax.set_xlabel(f"time after {plans[0][1].moment(0)}")
        in_units(ax.xaxis, plans[0][1], most_ticks=5)
    ax.yaxis.set_major_formatter(PercentFormatter(1))
    legend = ax.legend(
        ax.lines, [printable(label) for label, _, _ in plans], frameon=False, loc="lower right"
    )
    for text in legend.get_texts():
        text.set_parse_math(False)
    return ax
