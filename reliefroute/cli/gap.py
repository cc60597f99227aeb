"""`reliefroute gap`, for one plan or for a folder of them."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from reliefroute.cli.options import AsJson, Jobs, ProblemOptions, SolverOptions
from reliefroute.cli.study_options import Certificates


def command(
    file: Annotated[Path, Argument(metavar="FILE", help="An instance, or a folder of them.")],
    plan: Annotated[
        Path,
        Argument(
            metavar="PLAN", help="A .sol, .tour or .json file, or a folder of them named as the instances."
        ),
    ],
    options: ProblemOptions,
    solving: SolverOptions,
    as_json: AsJson = False,
    form: Annotated[
        str | None, Option("--format", metavar="FORM", help="Print the table as csv, markdown or latex.")
    ] = None,
    out: Annotated[
        Path | None, Option(metavar="TABLE", help="Save the table as .csv, .md or .tex, or save .json.")
    ] = None,
    jobs: Jobs = None,
    scheduler: Annotated[
        str | None, Option(metavar="ADDRESS", help="Send a folder's solves to this Dask scheduler.")
    ] = None,
    solves: Annotated[
        str | None,
        Option(
            metavar="DIR|none", help="Where a folder's solves are kept for later runs. Default: your cache."
        ),
    ] = None,
    certificates: Certificates = None,
    by_problem: Annotated[
        bool, Option("--by-problem", help="One row for each problem: the best, mean and spread of its plans.")
    ] = False,
    no_shipped: Annotated[
        bool, Option("--no-shipped", help="Prove each optimum anew, even if reliefroute ships its value.")
    ] = False,
) -> int:
    """Say how far a plan is from the optimum, or from the best bound."""
    from reliefroute.cli import gap_work

    output = gap_work.Output(as_json, form, out, certificates, by_problem)
    output.require_usable(inputs=[plan, *options.inputs(file)])
    if file.is_dir() or plan.is_dir():
        batch = {"jobs": jobs, "scheduler": scheduler, "folder": gap_work.solves_folder(solves)}
        return gap_work.many(file, plan, options, solving, output, batch | {"shipped": not no_shipped})
    return gap_work.one(file, plan, options, solving, output, shipped=not no_shipped)
