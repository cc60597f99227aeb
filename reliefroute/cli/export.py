"""`reliefroute export`."""

from pathlib import Path
from typing import Annotated

from typer import Option

from reliefroute.cli.options import File, ProblemOptions
from reliefroute.cli.terminal import say


def command(
    file: File,
    options: ProblemOptions,
    out: Annotated[Path, Option(metavar="MODEL", help="The file to write: .lp or .mps.")],
    method: Annotated[str, Option(metavar="NAME", help="bard, bard-tight, flow, layered or cuts.")] = "bard",
) -> None:
    """Write a formulation as an LP or MPS file, for any solver."""
    from mipmodels.formulations import FORMULATIONS, build_model
    from reliefcore.validation import one_of
    from reliefroute.formats.models import export, require_destination

    one_of("--method", method, FORMULATIONS)
    require_destination(out)
    problem = options.load(file)
    export(build_model(problem, method), out)
    say(f"wrote the {method} model for {problem.objective} to {out}")
