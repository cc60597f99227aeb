"""The trade-off between cost and waiting, as a staircase of plans."""

from collections.abc import Sequence
from typing import Any, Protocol

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.ticker import FuncFormatter

from reliefcore.arrays import Floats
from reliefcore.errors import InputError
from reliefcore.problem import Problem
from reliefcore.readable import Readable
from reliefcore.result import Result
from reliefroute.plots.style import INK, as_chart, axes_or_new, colour, in_units

_OPEN = "#fbedcf"


class Points(Protocol):
    """What is drawn of a `Frontier`."""

    @property
    def problem(self) -> Problem | None: ...
    @property
    def results(self) -> Sequence[Result]: ...
    @property
    def settled(self) -> Sequence[bool]: ...


def plot_frontier(
    front: Points, ax: Axes | None = None, *, prefix: str = "", marked: Sequence[int] = ()
) -> Axes:
    """A dot for each plan, numbered from the cheapest. The staircase is the best that each budget buys.

    A shaded step is not proven: another undominated plan may lie there. A hollow dot adjoins such a step.
    `marked` are the positions of plans that must show their numbers, and `prefix` goes before each number.
    """
    if front.problem is None:
        raise InputError("a plot needs the frontier's problem; pass it to Frontier.from_dict")
    ax, readable, objective = axes_or_new(ax, (6.5, 4.2)), Readable(front.problem), front.problem.objective
    pairs = [(each.metrics["cost"], each.metrics[objective]) for each in front.results if each.metrics]
    x, y = np.array([(cost, readable.scaled(objective, value)) for cost, value in pairs]).reshape(-1, 2).T
    what = "cost" if front.problem.priced else "driving"
    if len(x) and x[0] > 0:
        x, cheapest = x / x[0] - 1, readable.measure("cost", x[0])
        as_chart(ax, f"more {what} than plan {prefix}1 ({cheapest})", readable.label(objective))
        ax.xaxis.set_major_formatter(FuncFormatter(lambda part, _: f"{round(100 * part, 8):g}%"))
        ax.locator_params("x", nbins=6, steps=[1, 2, 5, 10])
    else:
        as_chart(ax, readable.label("cost"), readable.label(objective))
    settled = np.array(front.settled, dtype=bool)
    for step in range(1, len(x)):
        ends, style = slice(step - 1, step + 1), "-" if settled[step] else ":"
        ax.step(x[ends], y[ends], where="post", color=colour(0), linewidth=1.3, linestyle=style)
        if not settled[step]:
            ax.fill_between(x[ends], y[step], y[step - 1], color=_OPEN, linewidth=0)
    fills = np.where(settled[:-1] & settled[1:], colour(0), "white")
    ax.scatter(x, y, 30 if len(x) < 40 else 14, fills, edgecolors=colour(0), zorder=3, clip_on=False)
    ax.margins(0.06, 0.1)
    if len(x) == 1:
        ax.set_xlim(x[0] - 0.005, x[0] + 0.05)
    in_units(ax.yaxis, readable)
    _number(ax, np.column_stack([x, y]), prefix, marked)
    if not settled.all():
        hollow = Line2D([], [], marker="o", linestyle="", color=colour(0), markerfacecolor="white")
        keys = {"more plans may lie here": Patch(color=_OPEN), "not proven": hollow}
        above: dict[str, Any] = {
            "loc": "lower center",
            "bbox_to_anchor": (0.45, 0.98),
            "columnspacing": 1,
            "handletextpad": 0.3,
        }
        ax.legend(keys.values(), keys, frameon=False, ncols=2, fontsize=9, **above)
    return ax


def _number(ax: Axes, points: Floats, prefix: str, marked: Sequence[int]) -> None:
    """Above and to the right of a dot, which the staircase leaves free, wherever there is room."""
    if not len(points):
        return
    spots = points / np.where(np.ptp(points, axis=0) > 0, np.ptp(points, axis=0), 1)
    done: list[Floats] = []
    for at in dict.fromkeys([*marked, 0, len(points) - 1, *range(len(points))]):
        if not any((np.abs(spots[at] - other) < (0.075, 0.06)).all() for other in done):
            done.append(spots[at])
            text = ax.annotate(f"{prefix}{at + 1}", points[at], (3, 4), textcoords="offset points", color=INK)
            text.set(fontsize=9, fontweight="bold" if at in marked else "normal", in_layout=False)
