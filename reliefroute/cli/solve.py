"""`reliefroute solve`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Option

from reliefroute.cli import exits
from reliefroute.cli.options import AsJson, CurveLimit, File, ProblemOptions, SolverOptions
from reliefroute.cli.terminal import note, say, say_json, say_text, warn

if TYPE_CHECKING:
    from reliefcore.problem import Problem
    from reliefcore.result import Result
    from reliefroute.solving.starts import Start


def command(
    file: File,
    options: ProblemOptions,
    solving: SolverOptions,
    start: Annotated[
        str | None, Option(metavar="PLAN", help="A plan's file, paper, search, or none for a cold start.")
    ] = None,
    iterations: Annotated[
        int | None,
        Option(metavar="N", help="Stop the method search after this many; each run gives the same plan."),
    ] = None,
    cross_check: Annotated[
        bool, Option("--cross-check", help="Ask a separate model on CBC, and the dynamic program, to agree.")
    ] = False,
    as_json: AsJson = False,
    out: Annotated[
        list[Path] | None,
        Option(metavar="PLAN", help="Save as .json, .sol, .csv, .xlsx, .geojson or .gpx. May be repeated."),
    ] = None,
    plot: Annotated[
        Path | None,
        Option(metavar="IMAGE", help="Draw the routes and the bounds over time: .png, .svg or .pdf."),
    ] = None,
    report: Annotated[
        Path | None, Option(metavar="PAGE", help="Write an HTML page with a map and a sheet for each driver.")
    ] = None,
    certificate: Annotated[
        Path | None, Option(metavar="PROOF", help="Save a proof for `reliefroute verify`: .json or .json.gz.")
    ] = None,
    curve_limit: CurveLimit = None,
) -> int:
    """Find the best plan, and prove it if time allows."""
    from reliefroute.cli import results
    from reliefroute.cli.outputs import Outputs
    from reliefroute.formats.plan_text import describe

    outputs = Outputs(out or [], plot, report, certificate, curve_limit)
    problem = options.pose_aloud(file)
    outputs.require_usable(problem, inputs=options.inputs(file))
    problem, cheapest = options.within_budget(problem)
    plan = _start(start, problem)
    if plan is None and cheapest is not None and (cheapest.value or 0) <= problem.cost_limit:
        plan = cheapest.routes or None  # under a tight limit, few other plans are feasible
    result = results.solve_watched(
        problem, solving, start=plan, iterations=iterations, certify=certificate is not None
    )
    saved, status = result.to_dict(), results.exit_status(result)
    try:
        with exits.holding_ctrl_c():
            results.warn_of(result, is_described=not as_json)
            try:
                outputs.save(result)
                outputs.save_certificate(result)
            finally:
                if not as_json:
                    say_text(describe(result))
        if cross_check and not result.interrupted:
            saved["cross_check"] = verdicts = _cross_check(result, solving.time_limit, as_json)
            if any(verdict["verdict"] == "disagreement" for verdict in verdicts):
                status = exits.FAILED
    finally:  # neither a full disk nor Ctrl-C in the cross-check may lose the plan
        if as_json:
            with exits.holding_ctrl_c():
                say_json(saved)
    outputs.draw(result)
    interrupted = outputs.write_report_with_curves(result, [result], solving, result.interrupted)
    return exits.INTERRUPTED if interrupted else status


def _start(choice: str | None, problem: "Problem") -> "Start":
    from reliefcore.errors import InputError
    from reliefcore.review import plan_warnings
    from reliefroute.formats.plans import read_plan
    from reliefroute.solving.starts import HEURISTICS
    from verify.checker import check

    if choice is None or choice in HEURISTICS:
        return choice
    if choice.lower() == "none":
        return False
    if not Path(choice).suffix and not Path(choice).exists():
        raise InputError(f"--start must be a plan's file, {', '.join(HEURISTICS)} or none; got {choice!r}")
    plan = read_plan(choice, problem.instance)
    warn(*plan.warnings)
    if violations := check(problem, plan.routes).violations:
        faults = [*violations[:5], *plan_warnings(problem, plan.routes)]
        raise InputError(f"the start is not a feasible plan: {'; '.join(faults)}", choice)
    return plan.routes


def _cross_check(result: "Result", time_limit: float, as_json: bool) -> list[dict[str, str]]:
    from verify.crosscheck import cross_check

    verdicts = cross_check(result, time_limit)
    for verdict in verdicts:
        (note if as_json else say)(f"cross-check by {verdict.source}: {verdict.verdict} ({verdict.detail})")
    return [{"source": v.source, "verdict": str(v.verdict), "detail": v.detail} for v in verdicts]
