"""Solving before the user's eyes, then printing the result. Commands import this as they run."""

import math
import os
from collections.abc import Iterable
from dataclasses import asdict
from pathlib import Path
from typing import Any

from reliefcore.display import column_format, is_obstacle, percent, problem_in_words
from reliefcore.errors import InputError
from reliefcore.problem import OBJECTIVES, Problem
from reliefcore.readable import Readable
from reliefcore.result import Progress, Result, headline
from reliefcore.review import problem_warnings
from reliefroute.cli import exits
from reliefroute.cli.options import SolverOptions
from reliefroute.cli.terminal import announce_compiling, live_line, say, say_table, warn
from reliefroute.formats.driver_sheet import summary
from reliefroute.formats.schedule import Stop, schedule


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


def exit_status(result: Result) -> int:
    if result.interrupted:
        return exits.INTERRUPTED
    return exits.OK if result.routes else exits.FAILED


def warn_of(result: Result) -> None:
    """The file's own warnings were shown as it was read."""
    shown = problem_warnings(result.problem) if result.problem else ()
    warn(*(warning for warning in result.warnings if warning not in shown))


def say_problem(problem: Problem) -> None:
    say(f"{problem.instance.name}: {problem_in_words(problem)}")


def say_measures(problem: Problem, metrics: dict[str, float]) -> None:
    readable = Readable(problem)
    say_table(
        [readable.label(name) + f" ({name})" * (name in OBJECTIVES), readable.measure(name, value)]
        for name, value in metrics.items()
    )


def say_result(result: Result) -> None:
    assert result.problem is not None
    say_problem(result.problem)
    say_plan(result)
    say()
    say_obstacles(result.warnings)
    say(f"{headline(result)} ({result.method}, {result.seconds:.2f} s)")


def say_obstacles(warnings: Iterable[str]) -> None:
    """Why there is no plan is the answer itself, so it goes to standard output."""
    for obstacle in filter(is_obstacle, warnings):
        say(obstacle)


def say_plan(result: Result) -> None:
    """Each vehicle's stops, and then the measures."""
    assert result.problem is not None
    readable, trips = Readable(result.problem), schedule(result)
    arrivals = (stop.arrival for trip in trips for stop in trip.arrivals)
    time = readable.moment if readable.has_unit else column_format(arrivals)
    for trip in trips:
        rows = [
            [str(stop.place), stop.name, time(stop.arrival), _remark(readable, stop)] for stop in trip.stops
        ]
        if readable.has_clock or trip.start.departure:
            rows.insert(0, ["", f"leave {trip.start.name}", time(trip.start.departure), ""])
        if trip.home:
            rows.append(["", f"back at {trip.home.name}", time(trip.home.arrival), ""])
        say()
        say(f"{trip.title}: {summary(readable, trip)}")
        say_table([["site", "name", "arrival", ""], *rows], left=[1, 3], indent="  ")
    if result.metrics:
        say()
        say_measures(result.problem, result.metrics)


def _remark(readable: Readable, stop: Stop) -> str:
    due = float(readable.problem.instance.latest[stop.place])
    waiting = f"after waiting {readable.span(stop.waiting)}" if stop.waiting else ""
    return ", ".join(filter(None, [waiting, f"due by {readable.moment(due)}" if due < math.inf else ""]))
