"""`reliefroute soak`."""

import sys
from typing import TYPE_CHECKING, Annotated

from typer import Option

from reliefroute.cli.exits import FAILED, INTERRUPTED, OK, stop_if_interrupted
from reliefroute.cli.options import Jobs
from reliefroute.cli.study_options import names
from reliefroute.cli.terminal import say, say_table

if TYPE_CHECKING:
    from reliefroute.soak.campaign import Tally
    from reliefroute.soak.trial import Verdict

_DEFAULT_COUNT = 200


def command(
    count: Annotated[
        int | None,
        Option(
            help=f"Problems to try. Default: {_DEFAULT_COUNT}, or all that --seconds allows.", metavar="N"
        ),
    ] = None,
    seconds: Annotated[float | None, Option(help="Start no problem after this long.", metavar="S")] = None,
    methods: Annotated[
        str | None,
        Option(
            help="Default: every exact method, and certificates. The Pyomo models take turns.",
            metavar="NAME,...",
        ),
    ] = None,
    seed: Annotated[int, Option(help="Of the first problem; the next ones count up.", metavar="N")] = 0,
    sites: Annotated[int, Option(help="The most sites in a problem.", metavar="N")] = 7,
    least_sites: Annotated[int, Option(help="The fewest sites in a problem.", metavar="N")] = 1,
    time_limit: Annotated[float, Option(help="Seconds for each solve.", metavar="S")] = 5,
    list_unproven: Annotated[
        bool, Option("--list-unproven", help="Name each solve without a proof.")
    ] = False,
    jobs: Jobs = None,
    rules: Annotated[
        str, Option(help="How many problems have rules of the road.", metavar="none|half|all")
    ] = "half",
) -> int:
    """Hunt for false proofs: the exact methods against the dynamic program."""
    from reliefroute.soak.campaign import EXACT_METHODS, soak

    stop_if_interrupted()
    tally = soak(
        _DEFAULT_COUNT if count is None and seconds is None else count,
        seconds,
        EXACT_METHODS if methods is None else names(methods),
        seed,
        most_sites=sites,
        least_sites=least_sites,
        rules=rules,
        time_limit=time_limit,
        workers=jobs,
        progress=True,
        on_fault=_say_fault,
    )
    if list_unproven:
        for verdict in tally.unproven:
            say(f"unproven: {verdict.method}, {verdict.detail}")
    _say_tally(tally)
    return INTERRUPTED if tally.interrupted else FAILED if tally.faults else OK


def _say_fault(verdict: "Verdict") -> None:
    say(f"FAULT: {verdict.method}: {verdict.detail}")
    say(f"  repeat it with: {verdict.command}")
    sys.stdout.flush()  # a long run is watched through a log


def _say_tally(tally: "Tally") -> None:
    kinds = ("proven", "unproven", "fault")
    methods = sorted({method for method, _ in tally.counts})
    lines = [[method, *(str(tally.counts[method, kind]) for kind in kinds)] for method in methods]
    say_table([["method", "proven", "honestly unproven", "faults"], *lines])
    say(f"{tally.problems} problems, {tally.counts.total()} solves, {len(tally.faults)} faults")
