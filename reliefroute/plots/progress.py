"""The best value and the bound of a solve, closing in over time."""

import numpy as np
from matplotlib.axes import Axes

from reliefcore.display import MEASURES
from reliefcore.readable import Readable
from reliefcore.result import Progress, Result
from reliefroute.plots.style import as_chart, axes_or_new, colour, in_units


def plot_progress(result: Result, ax: Axes | None = None) -> Axes:
    ax = axes_or_new(ax, (6, 3.6))
    trace = result.trace or [Progress(result.seconds, result.value, result.bound)]
    seconds, values, bounds = np.array(trace, dtype=float).T  # None becomes NaN, which is not drawn
    readable = Readable(result.problem) if result.problem and Readable(result.problem).has_unit else None
    if readable:
        values, bounds = (series * readable.scaled(result.objective, 1) for series in (values, bounds))
    for index, (label, series) in enumerate([("best plan", values), ("lower bound", bounds)]):
        if not np.isnan(series).all():
            ax.step(
                seconds,
                series,
                where="post",
                color=colour(index),
                label=label,
                marker="o",
                markevery=[-1],
                markersize=7 - 3 * index,
            )
    ax.fill_between(seconds, bounds, values, step="post", color="#000000", alpha=0.06, linewidth=0)
    as_chart(ax, "seconds", readable.label(result.objective) if readable else MEASURES[result.objective])
    ax.set_xlim(0, 1.04 * seconds[-1] or 1)
    ax.ticklabel_format(useOffset=False)
    if readable and not (result.objective == "cost" and readable.problem.priced):
        in_units(ax.yaxis, readable)
    if ax.lines:
        ax.legend(frameon=False)
    return ax
