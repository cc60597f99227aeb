"""The files that --out, --plot, --report and --certificate ask for. Commands import this as they run."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from importlib import import_module
from pathlib import Path
from typing import Any

from reliefcore.problem import Problem
from reliefcore.result import Result
from reliefcore.validation import non_negative
from reliefroute.cli import exits
from reliefroute.cli.options import SolverOptions
from reliefroute.cli.results import require_apart, trace_watched
from reliefroute.cli.terminal import note, warn
from reliefroute.formats.atomic import require_writable, write_atomically
from reliefroute.formats.certificates import require_certificate_name, save_certificate
from reliefroute.formats.saving import require_savable, save

_CURVE_SECONDS = 20


@dataclass(frozen=True)
class Outputs:
    plans: Sequence[Path] = ()
    plot: Path | None = None
    report: Path | None = None
    certificate: Path | None = None
    curve_limit: float | None = None

    def require_usable(self, problem: Problem, inputs: Iterable[Path | None]) -> None:
        require_apart([*self.plans, self.plot, self.report, self.certificate], inputs)
        if self.certificate is not None:
            require_certificate_name(self.certificate)
        for path in self.plans:
            require_savable(path, problem.instance)
        if self.plot is not None:
            from reliefroute.plots.images import require_drawable

            require_drawable(self.plot)
        if self.curve_limit is not None:
            non_negative("--curve-limit", self.curve_limit)
        if self.report is not None:
            require_writable(self.report)
            import_module("reliefroute.report")  # now, so that the page follows Ctrl-C at once

    def save(self, result: Result) -> None:
        """A result without a plan fits only in JSON, and a run cut short never replaces a plan with none."""
        for path in self.plans:
            would_lose = result.interrupted and path.exists()
            if result.routes or (path.suffix.lower() == ".json" and not would_lose):
                save(result, path)
            else:
                warn(f"there is no plan, so {path} was not written")

    def save_certificate(self, result: Result) -> None:
        """Where there is none, the result has a warning that says why."""
        if self.certificate is not None and result.certificate is not None:
            save_certificate(result.certificate, self.certificate)
            note(f"wrote the certificate; check it with: reliefroute verify {self.certificate}")

    def draw(self, result: Result) -> None:
        if self.plot is None:
            return
        if result.routes:
            from reliefroute.plots.images import save_plot

            save_plot(result, self.plot)
        else:
            warn(f"there is no plan, so {self.plot} was not drawn")

    def write_report_with_curves(
        self, subject: Any, results: Sequence[Result], solving: SolverOptions, interrupted: bool
    ) -> bool:
        """Trace the curves that go with the results of `subject`, and say whether Ctrl-C was pressed."""
        fronts = []
        planned = [result.problem for result in results if result.routes and result.problem]
        try:
            if self.report is not None and planned and not interrupted:
                objectives = [each.objective for each in results if each.objective != "cost"] or ["minsum"]
                seconds = self._curve_seconds(results, solving, len(objectives))
                for objective in objectives if seconds else ():
                    problem = replace(planned[0], objective=objective)
                    fronts.append(trace_watched(problem, seconds, solving.seed, solving.threads))
                    if interrupted := fronts[-1].interrupted:
                        break
        except KeyboardInterrupt:
            interrupted = True
        finally:
            self.write_report(subject, bool(planned) or not interrupted, frontiers=fronts)
        return interrupted

    def _curve_seconds(self, results: Sequence[Result], solving: SolverOptions, curves: int) -> float:
        """Whoever names a method has asked for that method's work alone."""
        if self.curve_limit is not None:
            return self.curve_limit
        left = sum(solving.time_limit - result.seconds for result in results) / curves
        return min(left, _CURVE_SECONDS) if solving.method == "auto" and left >= 1 else 0

    def write_report(self, subject: Any, worth_it: bool, **more: Any) -> None:
        """`subject` and `more` go to `report_html`. A page without a plan says why there is none."""
        if self.report is None:
            return
        if not worth_it:
            warn(f"there is no plan, so {self.report} was not written")
            return
        from reliefroute.report import report_html

        with exits.holding_ctrl_c():
            write_atomically(self.report, report_html(subject, **more))
