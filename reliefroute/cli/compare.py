"""`reliefroute compare`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Option

from reliefcore.errors import InputError
from reliefroute.cli import exits
from reliefroute.cli.options import AsJson, CurveLimit, File, ProblemOptions, SolverOptions
from reliefroute.cli.terminal import say, say_json, say_table, warn

if TYPE_CHECKING:
    from reliefroute.tradeoffs.comparison import Comparison


def command(
    file: File,
    options: ProblemOptions,
    solving: SolverOptions,
    as_json: AsJson = False,
    out: Annotated[Path | None, Option(metavar="JSON", help="Save the three results as .json.")] = None,
    report: Annotated[
        Path | None, Option(metavar="PAGE", help="Write an HTML page of curves, maps and drivers' sheets.")
    ] = None,
    curve_limit: CurveLimit = None,
) -> int:
    """Solve for all three objectives, and show what fairness costs."""
    from reliefcore.review import problem_warnings
    from reliefroute.cli import results
    from reliefroute.cli.outputs import Outputs
    from reliefroute.formats.atomic import require_writable, write_atomically
    from reliefroute.formats.json_text import json_text
    from reliefroute.tradeoffs.comparison import compare

    if out is not None and out.suffix.lower() != ".json":
        raise InputError("three plans fit only in a .json file; solve --out writes the other kinds", out)
    results.require_apart([out, report], options.inputs(file))
    if out is not None:
        require_writable(out)
    outputs, problem = Outputs(report=report, curve_limit=curve_limit), options.pose_aloud(file)
    outputs.require_usable(problem, options.inputs(file))
    problem = options.within_budget(problem)[0]
    comparison = compare(problem, results.solve_watched, tie_limit=solving.time_limit, solving=solving)
    with exits.holding_ctrl_c():
        warn(*(warning for warning in comparison.warnings if warning not in problem_warnings(problem)))
        keep_old_files = comparison.interrupted and not comparison.plans
        try:
            if out is not None and not keep_old_files:
                write_atomically(out, json_text(comparison.to_dict()))
        finally:
            say_json(comparison.to_dict()) if as_json else _say_comparison(comparison)
    solved = list(comparison.results.values())
    if outputs.write_report_with_curves(comparison, solved, solving, comparison.interrupted):
        return exits.INTERRUPTED
    return exits.OK if comparison.plans else exits.FAILED


def _say_comparison(comparison: "Comparison") -> None:
    from reliefcore.display import MEASURES, percent
    from reliefcore.readable import Readable
    from reliefroute.cli.results import say_obstacles, say_problem
    from reliefroute.tradeoffs.comparison import VIRTUES

    readable = Readable(comparison.problem)

    def cell(objective: str, measure: str) -> str:
        excess, value = comparison.excess(objective, measure), comparison.measure(objective, measure)
        return (f"(+{percent(excess)}) " if excess else "") + readable.measure(measure, value)

    results = comparison.results
    say_problem(comparison.problem)
    say()
    say_table(
        [
            ["", *(f"{VIRTUES[objective]} ({objective})" for objective in results)],
            *([readable.label(name), *(cell(objective, name) for objective in results)] for name in MEASURES),
            ["vehicles used", *(str(len(result.routes)) for result in results.values())],
            ["status", *(str(result.status) for result in results.values())],
            ["bound", *(readable.measure(name, result.bound) for name, result in results.items())],
            ["gap", *(percent(result.gap) for result in results.values())],
        ]
    )
    for sentence in ["", *comparison.findings()]:
        say(sentence)
    say_obstacles(comparison.warnings)
