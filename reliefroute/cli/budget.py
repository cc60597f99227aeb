"""The solve for cost that `--max-cost 105%` needs first."""

from dataclasses import replace
from typing import Any

from reliefcore.problem import Problem
from reliefcore.result import Result
from reliefroute.cli import exits
from reliefroute.cli.terminal import announce_compiling, live_line, note, warn
from reliefroute.solving import solve
from reliefroute.solving.budget import limit_cost


def solve_for_limit(
    problem: Problem, percent: float, aloud: bool, method: str, solver: str, **settings: Any
) -> tuple[Problem, Result]:
    """The problem with its limit, and the cheapest plan. A Pyomo model leaves this solve to `auto`."""
    method = method if method in ("dp", "routes", "search") else "auto"
    exits.stop_if_interrupted()
    with live_line() as show:
        show(f"finding the least cost, for --max-cost {percent:g}%")
        cheapest = solve(
            replace(problem, objective="cost"), method, on_compile=announce_compiling, **settings
        )
    if cheapest.interrupted:
        raise KeyboardInterrupt
    limited = limit_cost(problem, percent, cheapest)
    if aloud:
        for line in limited.instance.notes[len(problem.instance.notes) :]:
            note(line)
        warn(*limited.instance.warnings[len(problem.instance.warnings) :])
    return limited, cheapest
