"""Matplotlib's charts as SVG that scales with the page."""

import re
from collections.abc import Callable

import matplotlib
from markupsafe import Markup
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from reliefcore.readable import Readable
from reliefroute.plots import plot_frontier, plot_reach
from reliefroute.plots.images import render
from reliefroute.report.contents import Chart, Contents

_SIZE = (5, 3.5)  # in inches; the text is still legible at a phone's width


def reach_svg(contents: Contents) -> Markup:
    plans = {entry.name: entry.result for entry in contents.plans}
    return _svg(lambda ax: plot_reach(plans, ax), "Share reached over time")


def curve_svg(contents: Contents, chart: Chart) -> Markup:
    """Each dot is a link to its plan."""
    marked = [at for at, entry in enumerate(chart.entries) if contents.is_featured(entry)]

    def draw(ax: Axes) -> None:
        plot_frontier(chart.curve, ax, prefix=chart.prefix, marked=[*chart.curve.highlights, *marked])
        ax.collections[-1].set_urls([f"#{entry.anchor}" for entry in chart.entries])

    problem = chart.curve.problem
    return _svg(draw, f"The trade-off between cost and {Readable(problem).label(problem.objective)}")


def _svg(draw: Callable[[Axes], object], label: str) -> Markup:
    """Its text stays text, which Matplotlib escapes."""
    figure = Figure(figsize=_SIZE, layout="constrained")
    draw(figure.subplots())
    with matplotlib.rc_context({"svg.fonttype": "none", "svg.hashsalt": label}):
        body = render(figure, "svg", transparent=True).decode("utf-8").partition("</metadata>")[2]
    body = re.sub(r'<g id="[^"]*"', "<g", body)  # they would repeat in each picture
    body = re.sub(r'<a xlink:href="(#[^"]*)"[^>]*>', r'<a href="\1">', body)
    body = re.sub(r"<style.*?</style>", "", body, flags=re.DOTALL)  # it would apply to the whole page
    opening = Markup('<svg role="group" aria-label="{}" viewBox="0 0 {:g} {:g}">')
    return opening.format(label, 72 * _SIZE[0], 72 * _SIZE[1]) + Markup(body)
