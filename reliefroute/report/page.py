"""Filling in the page's template."""

import re
from collections.abc import Callable
from importlib.resources import files

import jinja2
import matplotlib
from markupsafe import Markup
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from reliefcore import display
from reliefcore.result import Result
from reliefcore.text import printable
from reliefroute.formats.schedule import schedule
from reliefroute.plots import plot_reach, plot_routes
from reliefroute.plots.images import render
from reliefroute.plots.reach import is_weighted
from reliefroute.plots.style import colour
from reliefroute.tradeoffs.comparison import VIRTUES, Comparison
from reliefroute.version import __version__


def report_html(comparison: Comparison) -> str:
    """The three maps, the share of people reached over time, the measures, and each vehicle's schedule."""
    instance, plans = comparison.problem.instance, comparison.plans
    trips = {objective: schedule(instance, result.routes) for objective, result in plans.items()}
    stops = [stop for plan in trips.values() for trip in plan for stop in [*trip.stops, trip.home]]
    labelled = {VIRTUES[objective].capitalize(): result for objective, result in plans.items()}
    return _template().render(
        comparison=comparison,
        instance=instance,
        version=__version__,
        virtues=VIRTUES,
        display=display,
        colour=colour,
        figure=_figure,
        weighted=is_weighted(instance),
        has_demands=bool((instance.demands[1:] != 1).any()),
        maps={objective: _map(objective, result) for objective, result in plans.items()},
        reach=_svg(lambda ax: plot_reach(labelled, ax), (5, 3.4), "Share reached over time")
        if plans
        else None,
        trips=trips,
        time=display.column_format(stop.arrival for stop in stops),
    )


def _template() -> jinja2.Template:
    environment = jinja2.Environment(
        autoescape=True,
        trim_blocks=True,
        lstrip_blocks=True,
        undefined=jinja2.StrictUndefined,
        finalize=lambda value: printable(value) if type(value) is str else value,
    )
    return environment.from_string(files(__package__).joinpath("page.html").read_text(encoding="utf-8"))


def _figure(value: float | None) -> str:
    """Decimals mean nothing on a sum over a whole population, and a phone has no room for them."""
    return display.number(round(value) if value is not None and value >= 1e6 else value, 3)


def _map(objective: str, result: Result) -> Markup:
    return _svg(
        lambda ax: plot_routes(result, ax).set_title(""), (4.2, 3.8), f"Map of the {VIRTUES[objective]} plan"
    )


def _svg(draw: Callable[[Axes], object], size: tuple[float, float], label: str) -> Markup:
    """A picture that scales with the page. Its text stays text, which Matplotlib escapes."""
    figure = Figure(figsize=size, layout="constrained")
    draw(figure.subplots())
    with matplotlib.rc_context({"svg.fonttype": "none", "svg.hashsalt": label}):
        svg = render(figure, "svg", transparent=True).decode("utf-8")
    body = re.sub(
        r'<g id="[^"]*"', "<g", svg.partition("</metadata>")[2]
    )  # they would repeat in each picture
    opening = Markup('<svg role="img" aria-label="{}" viewBox="0 0 {:g} {:g}">')
    return opening.format(label, 72 * size[0], 72 * size[1]) + Markup(body)
