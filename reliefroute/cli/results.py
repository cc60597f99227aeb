"""Solving before the user's eyes, then printing and saving the result. Commands import this as they run."""

from collections.abc import Iterable
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

from reliefcore.display import MEASURES, column_format, count, number, percent, problem_in_words
from reliefcore.errors import InputError
from reliefcore.problem import Problem
from reliefcore.result import Progress, Result, headline
from reliefcore.review import problem_warnings
from reliefroute.cli import exits
from reliefroute.cli.options import SolverOptions
from reliefroute.cli.terminal import announce_compiling, live_line, say, say_table, warn
from reliefroute.formats.certificates import require_certificate_name, save_certificate
from reliefroute.formats.saving import require_savable, save
from reliefroute.formats.schedule import schedule


@dataclass(frozen=True)
class Outputs:
    """The files that --out, --plot and --certificate ask for."""

    plan: Path | None
    plot: Path | None
    certificate: Path | None = None

    def require_usable(self, problem: Problem, inputs: Iterable[Path | None]) -> None:
        require_apart([self.plan, self.plot, self.certificate], inputs)
        if self.certificate is not None:
            require_certificate_name(self.certificate)
            if self.plan is not None and self.plan.resolve() == self.certificate.resolve():
                raise InputError("the plan and the certificate need a file each", self.plan)
        if self.plan is not None:
            require_savable(self.plan, problem.instance)
        if self.plot is not None:
            from reliefroute.plots.images import require_drawable

            require_drawable(self.plot)

    def save(self, result: Result) -> None:
        """A result without a plan fits only in JSON, and a run cut short never replaces a plan with none."""
        if self.plan is None:
            return
        would_lose = result.interrupted and self.plan.exists()
        if result.routes or (self.plan.suffix.lower() == ".json" and not would_lose):
            save(result, self.plan)
        else:
            warn(f"there is no plan, so {self.plan} was not written")

    def save_certificate(self, result: Result) -> None:
        """Where there is none, the result has a warning that says why."""
        if self.certificate is not None and result.certificate is not None:
            save_certificate(result.certificate, self.certificate)

    def draw(self, result: Result) -> None:
        if self.plot is None:
            return
        if result.routes:
            from reliefroute.plots.images import save_plot

            save_plot(result, self.plot)
        else:
            warn(f"there is no plan, so {self.plot} was not drawn")


def require_apart(outputs: Iterable[Path | None], inputs: Iterable[Path | None]) -> None:
    sources = [path for path in inputs if path is not None and path.exists()]
    for output in outputs:
        if output is not None and output.exists() and any(output.samefile(source) for source in sources):
            raise InputError("this is an input file and would be overwritten; choose another name", output)


def solve_watched(problem: Problem, solving: SolverOptions, **more: Any) -> Result:
    """Solve with the best value, the bound and the gap kept up to date on a terminal."""
    from reliefroute.solving import solve

    exits.stop_if_interrupted()
    with live_line() as show:

        def on_progress(now: Progress) -> None:
            show(
                f"{problem.objective}  {now.seconds:5.1f} s   best {number(now.value)}   "
                f"bound {number(now.bound)}   gap {percent(now.gap)}"
            )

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


def say_measures(metrics: dict[str, float]) -> None:
    labels = {
        name: label if "_" in name or name == "gini" else f"{label} ({name})"
        for name, label in MEASURES.items()
    }
    say_table([labels[name], number(value)] for name, value in metrics.items())


def say_result(result: Result) -> None:
    assert result.problem is not None
    instance = result.problem.instance
    say_problem(result.problem)
    trips = schedule(instance, result.routes)
    time = column_format(stop.arrival for trip in trips for stop in [*trip.stops, trip.home])
    for trip in trips:
        load = f", load {number(trip.load)}" if result.problem.capacity < float("inf") else ""
        say()
        say(f"Vehicle {trip.vehicle}: {count(len(trip.stops), 'stop')}{load}, travel {number(trip.travel)}")
        rows = [[str(stop.place), stop.name, time(stop.arrival)] for stop in trip.stops]
        home = ["", f"back at {trip.home.name}", time(trip.home.arrival)]
        say_table([["site", "name", "arrival"], *rows, home], left=[1], indent="  ")
    if result.metrics:
        say()
        say_measures(result.metrics)
    say()
    say(f"{headline(result)} ({result.method}, {result.seconds:.2f} s)")
