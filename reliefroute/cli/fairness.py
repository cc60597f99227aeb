"""`reliefroute fairness`."""

from pathlib import Path
from typing import Annotated

from typer import Option

from reliefroute.cli.exits import FAILED, OK, stop_if_interrupted
from reliefroute.cli.options import Jobs
from reliefroute.cli.study_options import Data, Out, Scheduler, names
from reliefroute.cli.terminal import note, say, say_table, say_text, warn


def command(
    data: Data = None,
    only: Annotated[
        str | None, Option(help="These instances, or the sets A or B.", metavar="NAME,...")
    ] = None,
    most_sites: Annotated[int | None, Option(help="Leave out larger instances.", metavar="N")] = None,
    objective: Annotated[str, Option(help="The measure of waiting.", metavar="minsum|minmax")] = "minsum",
    time_limit: Annotated[float, Option(help="Seconds for each solve.", metavar="S")] = 60,
    jobs: Jobs = None,
    scheduler: Scheduler = None,
    out: Out = Path("out/fairness"),
) -> int:
    """How much of the possible gain in waiting 1, 2, 5 and 10% more cost buy."""
    from reliefroute.studies.fairness import augerat_instances, fairness
    from reliefroute.studies.fairness.study import HEADER

    if data is None:
        note("no data folder (--data or RELIEFROUTE_DATA), so the instances are generated")
    instances = augerat_instances(data, names(only), most_sites)
    stop_if_interrupted()
    study = fairness(
        instances, objective, time_limit, out=out, workers=jobs, scheduler=scheduler, progress=True
    )
    warn(*(f"{name} is left out, since it has no plan" for name in study.missing))
    if study.rows:
        say_text(study.caption)
        say("The last four columns give the share of the whole gain that each budget buys; * is not proven.")
        say()
        say_table([HEADER, *study.table()])
        note(f"wrote fairness.png, fairness.pdf and fairness.csv in {out}")
    return FAILED if study.lost or study.missing else OK
