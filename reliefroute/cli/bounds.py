"""`reliefroute bounds`."""

import math
from pathlib import Path
from typing import Annotated

from typer import Option

from reliefroute.cli.exits import FAILED, OK
from reliefroute.cli.terminal import announce_compiling, say, say_table


def command(
    count: Annotated[int, Option(help="Random metric instances to check.", metavar="N", min=1)] = 300,
    seed: Annotated[int, Option(help="Of the first instance.", metavar="N", min=0)] = 0,
    plot: Annotated[
        Path | None, Option(help="Draw the worst cases: .png, .pdf or .svg.", metavar="IMAGE")
    ] = None,
) -> int:
    """The paper's twelve propositions on exact optima, and its worst cases."""
    from reliefcore.compiled import when_compiling
    from reliefroute.plots.images import require_drawable, save_figure
    from reliefroute.studies.bounds_plot import plot_families
    from verify.dp import compile_kernels

    if plot is not None:
        require_drawable(plot)
    with when_compiling(announce_compiling):
        compile_kernels()
    passed = [_say_propositions(range(seed, seed + count)), _say_families(), _say_counterexamples()]
    if plot is not None:
        save_figure(plot_families(), plot)
    return OK if all(passed) else FAILED


def _say_propositions(seeds: range) -> bool:
    from verify.propositions.survey import metric_case, survey

    findings = survey(metric_case(seed) for seed in seeds)
    say(f"The propositions on the exact optima of {len(seeds)} random metric instances of up to 8 sites.")
    say("Closest is the largest share of the bound that an instance used.")
    say()
    lines = [["", "claim", "holds in", "closest", "needs"]]
    for proposition, cases, closest, broken_by in findings:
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
    for finding in findings:
        for case in finding.broken_by:
            where = f"{case.instance.name}, k={case.k}, Q={case.q}"
            say(f"Proposition {finding.proposition.number} FAILS on {where}")
    return not any(finding.broken_by for finding in findings)


def _say_families() -> bool:
    from verify.propositions.worst_cases import FAMILIES

    say()
    say("Worst cases, rebuilt from the paper's text; the ring is ours.")
    say("Each ratio is from exact optima, or from the family's formula where it is marked *.")
    lines, agree = [["", "", ""]], True
    for family in FAMILIES:
        lines.append([family.name, family.ratio, f"limit {family.limit:g}"])
        for step in family.steps():
            ratio = f"{step.ratio:.4f}{'' if step.solved else '*'}"
            if not math.isclose(step.ratio, family.formula(step.size)):
                ratio, agree = f"{ratio}, NOT the formula's {family.formula(step.size):.4f}", False
            lines.append(["", f"  {family.parameter} = {step.size}", ratio])
    say_table(lines, left=(0, 1, 2))
    return agree


def _say_counterexamples() -> bool:
    from verify.propositions.counterexamples import counterexamples

    say()
    say("Counterexamples.")
    say()
    found = counterexamples()
    for claim, _, description, sides in found:
        say(claim)
        say(f"  {sides.small:.4g} {'<=' if sides.holds else '>'} {sides.large:.4g}: {description}")
    return not any(example.sides.holds for example in found)
