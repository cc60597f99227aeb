"""A result as plain text, for a terminal or a message."""

import math

from reliefcore.display import column_format, is_obstacle, problem_in_words
from reliefcore.problem import OBJECTIVES, Problem
from reliefcore.readable import Readable
from reliefcore.result import Result, headline
from reliefcore.text import aligned, printable
from reliefroute.formats.driver_sheet import summary
from reliefroute.formats.schedule import Stop, schedule


def describe(result: Result) -> str:
    """What `reliefroute solve` prints: each vehicle's stops, the measures with their units, and the proof."""
    plan = plan_lines(result)
    assert result.problem is not None
    verdict = f"{headline(result)} ({result.method}, {result.seconds:.2f} s)"
    lines = [problem_line(result.problem), *plan, "", *filter(is_obstacle, result.warnings), verdict]
    return "\n".join(map(printable, lines))


def problem_line(problem: Problem) -> str:
    return f"{problem.instance.name or 'instance'}: {problem_in_words(problem)}"


def plan_lines(result: Result) -> list[str]:
    """Each vehicle's stops, and then the measures. A blank line goes before each part."""
    trips, lines = schedule(result), []
    assert result.problem is not None
    readable = Readable(result.problem)
    arrivals = (stop.arrival for trip in trips for stop in trip.arrivals)
    time = readable.moment if readable.has_unit else column_format(arrivals)
    for trip in trips:
        rows = [[str(at.place), at.name, time(at.arrival), _remark(readable, at)] for at in trip.stops]
        if readable.has_clock or trip.start.departure:
            rows.insert(0, ["", f"leave {trip.start.name}", time(trip.start.departure), ""])
        if trip.home:
            rows.append(["", f"back at {trip.home.name}", time(trip.home.arrival), ""])
        table = aligned([["site", "name", "arrival", ""], *rows], left=[1, 3])
        lines += ["", f"{trip.title}: {summary(readable, trip)}", *(f"  {line}" for line in table)]
    return [*lines, "", *measure_lines(result.problem, result.metrics)] if result.metrics else lines


def measure_lines(problem: Problem, metrics: dict[str, float]) -> list[str]:
    readable = Readable(problem)
    return aligned(
        [readable.label(name) + f" ({name})" * (name in OBJECTIVES), readable.measure(name, value)]
        for name, value in metrics.items()
    )


def _remark(readable: Readable, stop: Stop) -> str:
    due = float(readable.problem.instance.latest[stop.place])
    waiting = f"after waiting {readable.span(stop.waiting)}" if stop.waiting else ""
    return ", ".join(filter(None, [waiting, f"due by {readable.moment(due)}" if due < math.inf else ""]))
