"""`reliefroute ladder`."""

from pathlib import Path
from typing import Annotated

from typer import Option

from reliefroute.cli import exits
from reliefroute.cli.options import AsJson, File, ProblemOptions
from reliefroute.cli.terminal import announce_compiling, live_line, note, say, say_json, warn


def command(
    file: File,
    options: ProblemOptions,
    only: Annotated[
        str | None, Option(metavar="NAME,...", help="Of bard, bard-tight, flow, layered, cuts. Default: all.")
    ] = None,
    solver: Annotated[str, Option(metavar="NAME", help="The MIP solver, such as scip or cbc.")] = "highs",
    time_limit: Annotated[float, Option(metavar="S", help="Seconds for each formulation.")] = 10,
    cold: Annotated[bool, Option("--cold", help="Give the models no plan to start from.")] = False,
    threads: Annotated[int, Option(metavar="N", help="Node counts change with this.")] = 1,
    seed: Annotated[int, Option(metavar="N", help="Of the start's and the solver's random choices.")] = 0,
    as_json: AsJson = False,
    plot: Annotated[Path | None, Option(metavar="IMAGE", help="Draw the table: .png, .svg or .pdf.")] = None,
) -> int:
    """Compare the formulations: size, LP bound, nodes, seconds and gap."""
    from matplotlib.figure import Figure

    from reliefcore.review import problem_warnings
    from reliefroute.ladder import compare_formulations
    from reliefroute.ladder.plot import SIZE
    from reliefroute.plots.images import require_drawable, save_figure

    if plot is not None:
        require_drawable(plot)
    problem = options.load(file)
    names = None if only is None else [name.strip() for name in only.split(",")]
    exits.stop_if_interrupted()
    with live_line() as show:
        ladder = compare_formulations(
            problem,
            names,
            time_limit,
            start=False if cold else None,
            seed=seed,
            threads=threads,
            solver=solver,
            on_compile=announce_compiling,
            on_begin=lambda name: show(f"solving {name}"),
        )
    with exits.holding_ctrl_c():
        for reason in ladder.skipped.values():
            note(reason)
        for rung in ladder.rungs:
            own = [warning for warning in rung.result.warnings if warning not in problem_warnings(problem)]
            warn(*(f"{rung.name}: {warning}" for warning in own))
        if as_json:
            say_json(ladder.to_dict())
        else:
            for line in ladder.markdown().splitlines():
                say(line)
    if ladder.interrupted:
        return exits.INTERRUPTED
    if plot is not None:
        save_figure(ladder.plot(Figure(figsize=SIZE, layout="constrained")), plot)
    return exits.FAILED if ladder.best_value is None else exits.OK
