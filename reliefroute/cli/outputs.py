"""The files that --out, --plot, --report and --certificate ask for. Commands import this as they run."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from importlib import import_module
from pathlib import Path
from typing import Any

from reliefcore.problem import Problem
from reliefcore.result import Result
from reliefroute.cli import exits
from reliefroute.cli.results import require_apart
from reliefroute.cli.terminal import warn
from reliefroute.formats.atomic import require_writable, write_atomically
from reliefroute.formats.certificates import require_certificate_name, save_certificate
from reliefroute.formats.saving import require_savable, save


@dataclass(frozen=True)
class Outputs:
    plans: Sequence[Path] = ()
    plot: Path | None = None
    report: Path | None = None
    certificate: Path | None = None

    def require_usable(self, problem: Problem, inputs: Iterable[Path | None]) -> None:
        require_apart([*self.plans, self.plot, self.report, self.certificate], inputs)
        if self.certificate is not None:
            require_certificate_name(self.certificate)
        for path in self.plans:
            require_savable(path, problem.instance)
        if self.plot is not None:
            from reliefroute.plots.images import require_drawable

            require_drawable(self.plot)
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

    def draw(self, result: Result) -> None:
        if self.plot is None:
            return
        if result.routes:
            from reliefroute.plots.images import save_plot

            save_plot(result, self.plot)
        else:
            warn(f"there is no plan, so {self.plot} was not drawn")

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
