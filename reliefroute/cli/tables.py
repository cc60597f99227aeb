"""`reliefroute tables`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Option

from reliefroute.cli.exits import FAILED, OK, holding_ctrl_c, stop_if_interrupted
from reliefroute.cli.options import Jobs
from reliefroute.cli.study_options import Certificates, Data, Out, Scheduler, names
from reliefroute.cli.terminal import note, say, say_table, warn

if TYPE_CHECKING:
    from reliefroute.studies.tables import Study


def command(
    data: Data = None,
    only: Annotated[
        str | None,
        Option(help="Only these instances or sets, such as A-n32-k5,B,Golden.", metavar="NAME,..."),
    ] = None,
    method: Annotated[
        str,
        Option(help="auto gives optima or bounds; paper runs the authors' heuristics.", metavar="auto|paper"),
    ] = "auto",
    time_limit: Annotated[float, Option(help="Seconds for each solve.", metavar="S")] = 10,
    no_sharing: Annotated[
        bool,
        Option("--no-sharing", help="With paper: an objective keeps its plan even if another's beats it."),
    ] = False,
    no_solving: Annotated[bool, Option("--no-solving", help="Use only the solves already saved.")] = False,
    jobs: Jobs = None,
    scheduler: Scheduler = None,
    out: Out = Path("out/tables"),
    certificates: Certificates = None,
) -> int:
    """Tables 1 to 7 and Figures 11 and 12, beside the paper's figures."""
    from reliefroute.batch.store import require_folder
    from reliefroute.studies.tables import run_tables, table_instances

    if data is None:
        note("no data folder (--data or RELIEFROUTE_DATA), so the instances are generated")
    instances = table_instances(data, names(only))
    require_folder(out)
    stop_if_interrupted()
    study = run_tables(
        *(instances, method, time_limit, out),
        solve=not no_solving,
        share=not no_sharing,
        workers=jobs,
        scheduler=scheduler,
        progress=True,
        certificates=certificates,
    )
    with holding_ctrl_c():
        study.save(out)
        _say_averages(study)
    note(f"wrote solves.csv, table1 to table7 (.csv, .md, .tex), figure11 and figure12 (.png, .pdf) in {out}")
    if study.missing:
        warn(f"{study.missing} problem(s) have no plan yet, and the tables leave them out")
    return FAILED if study.missing else OK


def _say_averages(study: "Study") -> None:
    from reliefroute.studies.tables import layout
    from reliefroute.studies.tables.ratios import TABLES, cells

    say(study.caption)
    say(f"{sum(row.proven for row in study.rows)} of {len(study.rows)} problems are proven.")
    say("Each entry: our average (the paper's; * a misprint), and the instances with both plans proven.")
    for table in TABLES:
        content = cells(table, study.rows)
        lines = [["", "", *dict.fromkeys(cell.set for cell in content)]]
        for ratio in table.ratios:
            entries = [f"{layout.entry(c, 'avg')} {layout.proven(c):>5}" for c in content if c.ratio == ratio]
            lines.append([ratio.name, str(ratio.fleet), *entries])
        say()
        say(f"Table {table.number}. {table.title}")
        say_table(lines, left=(0, 1))
