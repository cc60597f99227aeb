"""`reliefroute inspect`."""

from pathlib import Path
from typing import Annotated

from typer import Option

from reliefcore.account import Fact
from reliefroute.cli.options import AsJson, File, ProblemOptions
from reliefroute.cli.terminal import say_json, say_text
from reliefroute.cli.values import cost_limit


def command(
    file: File,
    options: ProblemOptions,
    as_json: AsJson = False,
    plot: Annotated[
        Path | None, Option("--plot", "--map", metavar="IMAGE", help="Draw the places: .png, .svg or .pdf.")
    ] = None,
) -> None:
    """Show how a file is understood and what is in doubt, without solving."""
    from reliefroute.formats.inspection import inspect

    if plot is not None:
        from reliefroute.cli.results import require_apart
        from reliefroute.plots.images import require_drawable, save_places

        require_apart([plot], options.inputs(file))
        require_drawable(plot)
    inspection = inspect(options.pose(file))
    if (percent := cost_limit(options.max_cost).percent) is not None:
        inspection.facts.append(
            Fact("rules", f"a cost limit of {percent:g}% of the least cost, not yet solved for")
        )
    say_json(inspection.to_dict()) if as_json else say_text(str(inspection))
    if plot is not None:
        save_places(inspection.problem.instance, plot)
