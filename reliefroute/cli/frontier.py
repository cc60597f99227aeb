"""`reliefroute frontier`."""

from pathlib import Path
from typing import Annotated

from typer import Option

from reliefroute.cli.options import AsJson, File, ProblemOptions


def command(
    file: File,
    options: ProblemOptions,
    time_limit: Annotated[float, Option(metavar="S", help="Seconds for the whole curve.")] = 60,
    threads: Annotated[int | None, Option(metavar="N", help="The most cores to use. Default: all.")] = None,
    seed: Annotated[int, Option(metavar="N", help="Of the search's random choices.")] = 0,
    as_json: AsJson = False,
    out: Annotated[
        Path | None, Option(metavar="JSON", help="Save the frontier and its plans as .json.")
    ] = None,
    plot: Annotated[Path | None, Option(metavar="IMAGE", help="Draw the curve: .png, .svg or .pdf.")] = None,
    report: Annotated[
        Path | None,
        Option(metavar="PAGE", help="Write an HTML page with the curve and each plan's schedule."),
    ] = None,
    plan: Annotated[
        str | None,
        Option(metavar="N|105%", help="Show plan N, or the best one within this share of the least cost."),
    ] = None,
    plan_out: Annotated[
        list[Path] | None,
        Option(metavar="PLAN", help="Save that plan as solve --out would. May be repeated."),
    ] = None,
    saved: Annotated[
        Path | None,
        Option("--from", metavar="JSON", help="Use a frontier that --out saved, and solve nothing."),
    ] = None,
) -> int:
    """Find every plan that no other beats on both cost and waiting."""
    from reliefroute.cli import exits, frontier_work, results
    from reliefroute.cli.outputs import Outputs
    from reliefroute.tradeoffs.saved import read_frontier

    delivery = frontier_work.Delivery(Outputs(plan_out or [], plot, report), out, plan, as_json)
    problem = options.pose_aloud(file)
    delivery.require_usable(problem, [*options.inputs(file), saved])
    problem = options.within_budget(problem)[0]
    if saved is not None:
        front = read_frontier(saved, problem)
    else:
        front = results.trace_watched(problem, time_limit, seed, threads)
    with exits.holding_ctrl_c():
        delivery.deliver(front)
    return exits.INTERRUPTED if front.interrupted else exits.OK if front.results else exits.FAILED
