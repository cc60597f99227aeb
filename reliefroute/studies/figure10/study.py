"""Solving Figure 10's problems in each way, and the gaps and files that follow."""

import math
from collections.abc import Sequence
from dataclasses import asdict, dataclass
from pathlib import Path
from statistics import fmean
from typing import TYPE_CHECKING, NamedTuple

from reliefcore.errors import InputError
from reliefcore.instance import Instance
from reliefcore.problem import Problem
from reliefcore.result import Status
from reliefcore.run import PROOF_TOLERANCE
from reliefroute.batch.certificates import save_certificates
from reliefroute.batch.runner import Job, Outcome, run_jobs
from reliefroute.batch.store import require_folder
from reliefroute.solving.starts import Start
from reliefroute.studies.datasets import STANDS_IN_FOR, Folder, figure10_instances, set_of
from reliefroute.studies.figure10.point import Point
from reliefroute.studies.saving import SOLVES, markdown_table, save_csv, save_png_and_pdf

if TYPE_CHECKING:
    from matplotlib.figure import Figure

PANELS = (("minmax", 1), ("minmax", 2), ("minsum", 1), ("minsum", 2))
GAP_HEADER = (
    *("problem", "proven", "heuristic optimal", "mean gap", "worst gap"),
    *("warm MIP", "cold MIP", "MIP bound", "MIP proven"),
)


@dataclass(frozen=True, repr=False)
class Figure10:
    points: list[Point]
    #: What was run, and on what.
    caption: str
    #: How many solves were lost to a crash.
    lost: int = 0

    def panel(self, objective: str, vehicles: int) -> list[Point]:
        return [point for point in self.points if (point.objective, point.vehicles) == (objective, vehicles)]

    def gap_rows(self) -> list[list[str]]:
        """Under GAP_HEADER: the gaps to the proven optima in each panel, and in all."""
        groups = {panel_name(*panel): self.panel(*panel) for panel in PANELS} | {"all": self.points}
        return [[name, *_gap_cells(points)] for name, points in groups.items()]

    def gap_table(self) -> str:
        """The same as Markdown."""
        return markdown_table(GAP_HEADER, self.gap_rows())

    def plot(self, landscape: bool = False) -> "Figure":
        """The paper's four panels, or with `landscape` the same in a row, to fill a 16:9 slide."""
        from reliefroute.studies.figure10.plot import plot_panels

        panels = {panel_name(*panel): self.panel(*panel) for panel in PANELS}
        return plot_panels(panels, self.caption, landscape)

    def save(self, out: Folder) -> None:
        """Write figure10.csv, and figure10 and figure10-slide, each as .png and .pdf."""
        Path(out).mkdir(parents=True, exist_ok=True)
        save_csv(Path(out, "figure10.csv"), [asdict(point) for point in self.points])
        save_png_and_pdf(self.plot(), Path(out, "figure10"))
        save_png_and_pdf(self.plot(landscape=True), Path(out, "figure10-slide"))

    def __repr__(self) -> str:
        return f"Figure10({len(self.points)} problems)"

    def _repr_png_(self) -> bytes:
        from reliefroute.plots.images import render

        return render(self.plot(), "png", dpi=110)


def figure10(
    instances: Sequence[Instance] | None = None,
    time_limit: float = 2,
    cold: bool = False,
    *,
    proof_limit: float = 60,
    out: Folder | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    progress: bool = False,
    certificates: Folder | None = None,
) -> Figure10:
    """Solve each instance's four problems by the paper's heuristic, by its MIP, and to optimality.

    - `instances`: such as `figure10_instances(folder)` or a slice of it; None takes the 16 generated ones.
    - `time_limit`: the MIP's seconds. It runs twice: cold, as in the paper, and from the heuristic's plan.
    - `cold`: leaves out the second of these.
    - `proof_limit`: the seconds that `auto` has for each proof.
    - `out`: a folder for the figure, its table and the saved solves, from which a later call resumes.
    - `certificates`: a folder for a certificate of each optimum, which has `proof_limit` seconds too.
    """
    instances = figure10_instances() if instances is None else instances
    if not instances:
        raise InputError("Figure 10 needs at least one instance")
    problems = [Problem(instance, *panel, capacity=math.inf) for instance in instances for panel in PANELS]
    starts: list[Start] = [False] if cold else ["paper", False]
    jobs = [
        job
        for problem in problems
        for job in (
            Job(problem, "paper", proof_limit),
            *(Job(problem, "bard", time_limit, start=start) for start in starts),
            Job(problem, "auto", proof_limit),
        )
    ]
    for place in filter(None, [out, certificates]):
        require_folder(Path(place))
    folder = None if out is None else Path(out, SOLVES)
    outcomes = run_jobs(jobs, folder, workers=workers, scheduler=scheduler, progress=progress)
    each = len(jobs) // len(problems)
    figure = Figure10(
        [_point(*outcomes[first : first + each]) for first in range(0, len(jobs), each)],
        _caption(instances, [outcome for outcome in outcomes if outcome.job.method == "bard"], cold),
        sum(outcome.error is not None for outcome in outcomes),
    )
    if out is not None:
        figure.save(out)
    if certificates is not None:
        optima = [outcome.result for outcome in outcomes if outcome.job.method == "auto"]
        save_certificates(optima, certificates, proof_limit, workers, scheduler, progress)
    return figure


def panel_name(objective: str, vehicles: int) -> str:
    return f"{objective}, {vehicles} vehicle{'s' * (vehicles > 1)}"


class _Step(NamedTuple):
    value: float | None = None
    bound: float | None = None
    status: str = "unknown"
    seconds: float | None = None


def _step(outcome: Outcome) -> _Step:
    if (result := outcome.result) is None:
        return _Step()
    return _Step(result.value, result.bound, str(result.status), round(result.seconds, 4))


def _point(*outcomes: Outcome) -> Point:
    heuristic, mip, cold, optimum = (_step(outcomes[at]) for at in (0, 1, -2, -1))
    problem = outcomes[0].job.problem
    return Point(
        instance=problem.instance.name,
        sites=problem.sites,
        objective=problem.objective,
        vehicles=problem.vehicles,
        heuristic=heuristic.value,
        mip=mip.value,
        mip_bound=mip.bound,
        mip_status=mip.status,
        optimum=optimum.value,
        optimum_status=optimum.status,
        heuristic_seconds=heuristic.seconds,
        mip_seconds=mip.seconds,
        optimum_seconds=optimum.seconds,
        mip_start="cold" if outcomes[1].job.start is False else "heuristic",
        cold_mip=cold.value,
        cold_mip_bound=cold.bound,
        cold_mip_status=cold.status,
        cold_mip_seconds=cold.seconds,
    )


def _caption(instances: Sequence[Instance], mips: list[Outcome], cold: bool) -> str:
    sets = {set_of(instance) for instance in instances}
    source = "instances"
    if sets <= set(STANDS_IN_FOR):
        source = "generated instances, not the paper's Augerat files"
    elif sets <= set(STANDS_IN_FOR.values()):
        source = "instances cut from Augerat's sets A and B"
    # Saved solves may have had longer than this run asks for, and the figure shows what they reached.
    limit = max(outcome.time_limit or outcome.job.time_limit for outcome in mips)
    start = "started cold, as in the paper" if cold else "started cold, or warm from the heuristic's plan"
    return f"{len(instances)} {source}.\nThe paper's big-M MIP had up to {limit:g} s a problem and {start}."


def _gap_cells(points: list[Point]) -> list[str]:
    def gaps(name: str) -> list[float]:
        return [gap for point in points if (gap := point.above_optimum(getattr(point, name))) is not None]

    def mean(name: str) -> str:
        """With the number of problems, where some have no such value."""
        found = gaps(name)
        some = f" ({len(found)})" * (len(found) < sum(point.proven for point in points))
        return f"{fmean(found):z.2%}{some}" if found else "-"

    heuristic = gaps("heuristic")
    return [
        f"{sum(point.proven for point in points)}/{len(points)}",
        f"{sum(gap <= PROOF_TOLERANCE for gap in heuristic)}/{len(heuristic)}",
        mean("heuristic"),
        f"{max(heuristic):.2%}" if heuristic else "-",
        *map(mean, ("warm_mip", "cold_mip", "best_mip_bound")),
        f"{sum(Status.OPTIMAL in (p.mip_status, p.cold_mip_status) for p in points)}/{len(points)}",
    ]
