"""`reliefroute figure10`."""

from pathlib import Path
from typing import Annotated

from typer import Option

from reliefroute.cli.exits import FAILED, OK, stop_if_interrupted
from reliefroute.cli.options import Jobs
from reliefroute.cli.study_options import Certificates, Data, Out, Scheduler
from reliefroute.cli.terminal import note, say, say_table


def command(
    data: Data = None,
    time_limit: Annotated[float, Option(help="Seconds for each MIP.", metavar="S")] = 2,
    cold: Annotated[bool, Option("--cold", help="Run the MIP only cold, as in the paper.")] = False,
    proof_limit: Annotated[float, Option(help="Seconds for each proof of an optimum.", metavar="S")] = 60,
    jobs: Jobs = None,
    scheduler: Scheduler = None,
    out: Out = Path("out/figure10"),
    certificates: Certificates = None,
) -> int:
    """The paper's heuristic against its MIP and the proven optima."""
    from reliefroute.studies.figure10 import figure10, figure10_instances
    from reliefroute.studies.figure10.study import GAP_HEADER

    if data is None:
        note("no data folder (--data or RELIEFROUTE_DATA), so the instances are generated")
    instances = figure10_instances(data)
    stop_if_interrupted()
    figure = figure10(
        instances,
        time_limit,
        cold,
        proof_limit=proof_limit,
        out=out,
        workers=jobs,
        scheduler=scheduler,
        progress=True,
        certificates=certificates,
    )
    for line in [
        *figure.caption.splitlines(),
        "Gaps are shares of the proven optimum; the MIP's are means.",
        "",
    ]:
        say(line)
    say_table([GAP_HEADER, *figure.gap_rows()])
    note(f"wrote figure10.png, figure10-slide.png, their PDFs and figure10.csv in {out}")
    return FAILED if figure.lost else OK
