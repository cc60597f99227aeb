"""Solving before the user's eyes, then printing the result. Commands import this as they run."""

import os
import sys
from collections.abc import Iterable
from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING, Any

from reliefcore.display import is_obstacle, percent
from reliefcore.errors import InputError
from reliefcore.problem import Problem
from reliefcore.readable import Readable
from reliefcore.result import Progress, Result
from reliefcore.review import problem_warnings
from reliefroute.cli import exits
from reliefroute.cli.options import SolverOptions
from reliefroute.cli.terminal import announce_compiling, live_line, say, warn
from reliefroute.formats.plan_text import problem_line

if TYPE_CHECKING:
    from reliefroute.tradeoffs.frontier import Frontier


def require_apart(outputs: Iterable[Path | None], inputs: Iterable[Path | None]) -> None:
    sources = [path for path in inputs if path is not None and path.exists()]
    named = [path for path in outputs if path is not None]
    for at, output in enumerate(named):
        if output.exists() and any(output.samefile(source) for source in sources):
            raise InputError("this is an input file and would be overwritten; choose another name", output)
        if any(os.path.realpath(output) == os.path.realpath(other) for other in named[:at]):
            raise InputError("two outputs need a file each; choose another name", output)


def solve_watched(problem: Problem, solving: SolverOptions, **more: Any) -> Result:
    """Solve with the best value, the bound and the gap kept up to date on a terminal."""
    from reliefroute.solving import solve

    exits.stop_if_interrupted()
    readable = Readable(problem)
    with live_line() as show:

        def on_progress(now: Progress) -> None:
            best, bound = (readable.value(problem.objective, each) for each in (now.value, now.bound))
            gap = percent(now.gap)
            show(f"{problem.objective}  {now.seconds:5.1f} s   best {best}   bound {bound}   gap {gap}")

        return solve(
            problem, **asdict(solving), on_progress=on_progress, on_compile=announce_compiling, **more
        )


def trace_watched(problem: Problem, seconds: float, seed: int, threads: int | None) -> "Frontier":
    from reliefroute.tradeoffs.frontier import frontier

    exits.stop_if_interrupted()
    with live_line() as show:
        show(
            f"tracing cost against {problem.objective} for up to {seconds:.3g} s; Ctrl-C gives what is known"
        )
        return frontier(problem, seconds, seed, threads, on_compile=announce_compiling)


def exit_status(result: Result) -> int:
    if result.interrupted:
        return exits.INTERRUPTED
    return exits.OK if result.routes else exits.FAILED


def warn_of(result: Result, is_described: bool = False) -> None:
    """The file's own warnings were shown as it was read. A description holds any obstacle too."""
    shown = list(problem_warnings(result.problem) if result.problem else ())
    if is_described and sys.stdout.isatty() and sys.stderr.isatty():
        shown += filter(is_obstacle, result.warnings)
    warn(*(warning for warning in result.warnings if warning not in shown))


def say_problem(problem: Problem) -> None:
    say(problem_line(problem))


def say_obstacles(warnings: Iterable[str]) -> None:
    """Why there is no plan is the answer itself, so it goes to standard output."""
    for obstacle in filter(is_obstacle, warnings):
        say(obstacle)
