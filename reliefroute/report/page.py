"""Filling in the page's templates."""

from collections.abc import Sequence

import jinja2

from reliefcore import display
from reliefcore.errors import InputError
from reliefcore.identity import digest, terms_of
from reliefcore.readable import Readable
from reliefcore.result import Result
from reliefcore.text import printable
from reliefroute.formats.driver_sheet import cell_text
from reliefroute.plots.placing import LINE_HEIGHT
from reliefroute.plots.style import colour
from reliefroute.report import charts
from reliefroute.report.contents import Contents, of_comparison, of_curve, of_result
from reliefroute.report.maps import WIDTH, map_layers
from reliefroute.tradeoffs.comparison import Comparison
from reliefroute.tradeoffs.curve import Curve
from reliefroute.tradeoffs.frontier import Frontier
from reliefroute.version import __version__


def report_html(
    comparison: Comparison | Result | Frontier, frontiers: Sequence[Frontier] = (), plan: int | None = None
) -> str:
    """The page for what `compare`, `solve` or `frontier` returned: charts, maps and drivers' sheets.

    - `frontiers` add their trade-off curves to the page of a comparison or a result. Nothing is solved here.
    - `plan` is the position, in a frontier's `results`, of the plan to show whole beside its two ends.
    """
    curves = [Curve.of(front) for front in frontiers]
    if isinstance(comparison, Frontier):
        if plan is not None and plan not in range(len(comparison.results)):
            raise InputError(
                f"plan must be a position among the {len(comparison.results)} results, got {plan!r}"
            )
        return _render(of_curve(Curve.of(comparison), comparison.warnings, plan))
    if comparison.problem is None:
        raise InputError("a report needs the result's problem; pass it to Result.from_dict")
    problems = [comparison.problem, *(curve.problem for curve in curves)]
    if (
        len(
            {
                digest(each.instance, terms_of(each) | {"objective": None, "max_cost": None})
                for each in problems
            }
        )
        > 1
    ):
        raise InputError("the frontiers of a report must have the same instance and fleet as its plans")
    if isinstance(comparison, Result):
        return _render(of_result(comparison, curves))
    return _render(of_comparison(comparison, curves))


def _render(contents: Contents) -> str:
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader("reliefroute.report"),
        autoescape=True,
        trim_blocks=True,
        lstrip_blocks=True,
        undefined=jinja2.StrictUndefined,
        finalize=lambda value: printable(value) if type(value) is str else value,
    )
    environment.filters["at"] = lambda number: f"{number:.1f}"
    environment.filters["points"] = lambda line: " ".join(f"{x:.1f},{y:.1f}" for x, y in line.tolist())
    environment.filters["upper_first"] = lambda text: text[:1].upper() + text[1:]
    instance = contents.problem.instance
    trips = [sheet.trip for entry in contents.plans for sheet in entry.sheets]
    environment.globals.update(
        contents=contents,
        instance=instance,
        readable=Readable(contents.problem),
        layers=map_layers(instance, trips) if trips else [],
        charts=charts,
        display=display,
        cell_text=cell_text,
        colour=colour,
        version=__version__,
        WIDTH=WIDTH,
        LINE_HEIGHT=LINE_HEIGHT,
    )
    return environment.get_template("page.html").render()
