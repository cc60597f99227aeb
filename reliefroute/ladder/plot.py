"""The picture of a ladder: a row for each formulation, with its bounds, its time and its nodes."""

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from reliefcore.display import number, problem_in_words
from reliefcore.problem import Problem
from reliefroute.ladder.rung import Rung
from reliefroute.plots.style import INK, as_chart, colour

SIZE = (10, 3.4)
_PALE = "#b9d9ec"


def plot_ladder(
    problem: Problem, rungs: list[Rung], best_value: float | None, figure: Figure | None = None
) -> Figure:
    if figure is None:
        from matplotlib import pyplot

        figure = pyplot.figure(figsize=SIZE, layout="constrained")
    bounds, seconds, nodes = figure.subplots(1, 3, sharey=True, width_ratios=(2, 1, 1))
    _draw_bounds(bounds, problem, rungs, best_value)
    _draw_effort(seconds, rungs, "seconds", [round(rung.seconds, 2) for rung in rungs])
    _draw_effort(nodes, rungs, "nodes", [rung.nodes for rung in rungs])
    bounds.set_yticks(range(len(rungs)), [rung.name for rung in rungs])
    bounds.invert_yaxis()
    figure.suptitle(f"{problem.objective}: {problem_in_words(problem)}", parse_math=False)
    handles = dict(zip(*reversed(bounds.get_legend_handles_labels()), strict=True))
    handles |= zip(*reversed(seconds.get_legend_handles_labels()), strict=True)
    figure.legend(handles.values(), handles.keys(), loc="outside lower center", ncols=5, frameon=False)
    return figure


def _draw_bounds(ax: Axes, problem: Problem, rungs: list[Rung], best_value: float | None) -> None:
    rows = range(len(rungs))
    ax.barh(rows, [rung.result.bound or 0 for rung in rungs], 0.7, color=_PALE, label="final bound")
    ax.barh(rows, [rung.lp_bound or 0 for rung in rungs], 0.4, color=colour(0), label="LP bound")
    if best_value is not None:
        ax.axvline(best_value, color=INK, linestyle="--", label=f"best plan, {number(best_value)}")
    as_chart(ax, problem.objective, "")


def _draw_effort(ax: Axes, rungs: list[Rung], title: str, amounts: list[float | None]) -> None:
    for row, (rung, amount) in enumerate(zip(rungs, amounts, strict=True)):
        proven = rung.result.status in ("optimal", "infeasible")
        label, shade = ("proven", colour(2)) if proven else ("not proven", colour(1))
        ax.bar_label(ax.barh(row, amount or 0, 0.7, color=shade, label=label), [number(amount)], padding=3)
    ax.set_xlim(0, 1.35 * max([amount or 0 for amount in amounts], default=0) or 1)
    as_chart(ax, title, "")
