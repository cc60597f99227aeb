"""`reliefroute bounds`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Option

from reliefroute.cli.exits import FAILED, OK
from reliefroute.cli.terminal import announce_compiling, say, say_table

if TYPE_CHECKING:
    from reliefroute.studies.bounds import Bounds


def command(
    count: Annotated[int, Option(help="Random metric instances to check.", metavar="N", min=1)] = 300,
    seed: Annotated[int, Option(help="Of the first instance.", metavar="N", min=0)] = 0,
    plot: Annotated[
        Path | None, Option(help="Draw the worst cases: .png, .pdf or .svg.", metavar="IMAGE")
    ] = None,
) -> int:
    """The paper's twelve propositions on exact optima, and its worst cases."""
    from reliefroute.plots.images import require_drawable, save_figure
    from reliefroute.studies.bounds import check_bounds
    from reliefroute.studies.bounds_plot import plot_families

    if plot is not None:
        require_drawable(plot)
    bounds = check_bounds(count, seed, on_compile=announce_compiling)
    _say_propositions(bounds, count)
    _say_families(bounds)
    _say_counterexamples(bounds)
    if plot is not None:
        save_figure(plot_families(), plot)
    return OK if bounds.passed else FAILED


def _say_propositions(bounds: "Bounds", count: int) -> None:
    say(f"The propositions on the exact optima of {count} random metric instances of up to 8 sites.")
    say("Closest is the largest share of the bound that an instance used.")
    say()
    lines = [["", "claim", "holds in", "closest", "needs"]]
    for proposition, cases, closest, broken_by in bounds.findings:
        held = f"{cases - len(broken_by)}/{cases}"
        lines.append(
            [
                f"Proposition {proposition.number}",
                proposition.statement,
                held,
                f"{closest:.3f}",
                proposition.condition,
            ]
        )
    say_table(lines, left=(0, 1, 4))
    for finding in bounds.findings:
        for case in finding.broken_by:
            where = f"{case.instance.name}, k={case.k}, Q={case.q}"
            say(f"Proposition {finding.proposition.number} FAILS on {where}")


def _say_families(bounds: "Bounds") -> None:
    from reliefroute.studies.bounds import follows_formula

    say()
    say("Worst cases, rebuilt from the paper's text; the ring is ours.")
    say("Each ratio is from exact optima, or from the family's formula where it is marked *.")
    lines = [["", "", ""]]
    for family, steps in bounds.families:
        lines.append([family.name, family.ratio, f"limit {family.limit:g}"])
        for step in steps:
            ratio = f"{step.ratio:.4f}{'' if step.solved else '*'}"
            if not follows_formula(family, step):
                ratio += f", NOT the formula's {family.formula(step.size):.4f}"
            lines.append(["", f"  {family.parameter} = {step.size}", ratio])
    say_table(lines, left=(0, 1, 2))


def _say_counterexamples(bounds: "Bounds") -> None:
    say()
    say("Counterexamples.")
    say()
    for claim, _, description, sides in bounds.counterexamples:
        say(claim)
        say(f"  {sides.small:.4g} {'<=' if sides.holds else '>'} {sides.large:.4g}: {description}")
