"""Solving each instance for three objectives and seven fleets, and writing what follows."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import asdict, dataclass, replace
from pathlib import Path

from reliefcore.errors import InputError
from reliefcore.instance import Instance
from reliefcore.result import Status
from reliefcore.validation import one_of
from reliefroute.batch.certificates import save_certificates
from reliefroute.batch.runner import Job, Outcome, run_jobs, saved_outcomes
from reliefroute.batch.store import require_folder
from reliefroute.formats.atomic import write_atomically
from reliefroute.studies.datasets import PAPER_SET_SIZES, STANDS_IN_FOR, Folder, set_of
from reliefroute.studies.saving import SOLVES, save_csv, save_png_and_pdf
from reliefroute.studies.tables import layout
from reliefroute.studies.tables.fleets import FLEETS, Fleet
from reliefroute.studies.tables.ratios import TABLES, cells
from reliefroute.studies.tables.sharing import pooled
from reliefroute.studies.tables.solves import Row, row_of

FIGURES = {"figure11": "minmax", "figure12": "minsum"}

#: minsum before minmax, to which its plan is a good start.
_OBJECTIVES = ("cost", "minsum", "minmax")


@dataclass(frozen=True)
class Study:
    rows: list[Row]
    #: What was run, and on what.
    caption: str

    @property
    def missing(self) -> int:
        """The problems without a plan, which the tables leave out."""
        return sum(row.value is None for row in self.rows)

    def save(self, out: Folder) -> None:
        """Write solves.csv, each table as CSV, Markdown and LaTeX, and each figure as PNG and PDF."""
        from reliefroute.studies.tables.tradeoff import plot_tradeoff

        Path(out).mkdir(parents=True, exist_ok=True)
        save_csv(Path(out, "solves.csv"), [asdict(row) for row in self.rows])
        for table in TABLES:
            content, stem = cells(table, self.rows), Path(out, f"table{table.number}")
            save_csv(stem.with_suffix(".csv"), layout.csv_rows(content))
            write_atomically(stem.with_suffix(".md"), layout.markdown(table, content, self.caption))
            write_atomically(stem.with_suffix(".tex"), layout.latex(table, content, self.caption))
        for name, objective in FIGURES.items():
            save_png_and_pdf(plot_tradeoff(self.rows, objective, self.caption), Path(out, name))


def run_tables(
    instances: Sequence[Instance],
    method: str = "auto",
    time_limit: float = 10,
    folder: Folder | None = None,
    *,
    solve: bool = True,
    share: bool = True,
    workers: int | None = None,
    scheduler: str | None = None,
    progress: bool = False,
    certificates: Folder | None = None,
) -> Study:
    """The study of these instances, whose solves are saved under `folder`.

    With `auto`, plans and bounds pass between all of an instance's problems, as starts and again at the end.
    With `paper`, each heuristic runs on its own, as the authors ran it. Afterwards an objective takes
    another's plan for the same fleet where that is better on its own measure, unless `share` is false.
    `solve=False` uses the saved solves alone. `certificates` is a folder for a certificate of each result.
    """
    _require_study(instances, method, share)
    if certificates is not None:
        require_folder(Path(certificates))
    cases = [
        (fleet, objective, instance)
        for fleet in FLEETS
        for objective in _OBJECTIVES
        for instance in instances
    ]
    jobs = [
        Job(fleet.problem(instance, objective), method, time_limit) for fleet, objective, instance in cases
    ]
    saved = None if folder is None else Path(folder, SOLVES)
    if solve:
        revise = _pass_on if method == "auto" else None
        outcomes = run_jobs(
            jobs, saved, workers=workers, scheduler=scheduler, progress=progress, revise=revise
        )
    else:
        outcomes = saved_outcomes(jobs, saved)
        if all(outcome.result is None for outcome in outcomes):
            raise InputError(f"holds no saved solves of these instances by the method {method}", folder)
    if certificates is not None:
        best = (pooled(job.problem, _of_its_instance(job, outcomes))[0] for job in jobs)
        planned = [result for result in best if result.routes]
        save_certificates(planned, certificates, time_limit, workers, scheduler, progress)
    rows = []
    for first in range(len(instances)):
        own = [(case[0], outcome) for case, outcome in zip(cases, outcomes, strict=True)][
            first :: len(instances)
        ]
        rows += _rows(sorted(own, key=lambda pair: pair[0]), method, share)
    return Study(rows, f"{_source(instances)} {_method(outcomes, method, share)}")


def _require_study(instances: Sequence[Instance], method: str, share: bool) -> None:
    if one_of("method", method, ("auto", "paper")) == "auto" and not share:
        raise InputError(
            "only the method paper can do without sharing: auto's solves start from shared plans"
        )
    if not instances or len({instance.name for instance in instances}) < len(instances):
        raise InputError("the tables need at least one instance, and a different name for each")
    for instance in instances:
        if (instance.times != instance.times.T).any() or (instance.weights[1:] != 1).any():
            raise InputError(f"the tables need symmetric times and unit weights, which {instance.name} lacks")


def _pass_on(job: Job, outcomes: Sequence[Outcome]) -> Job | None:
    """Start from the best plan that the instance's other solves have found; skip the job if they prove it."""
    known, _ = pooled(job.problem, _of_its_instance(job, outcomes))
    return None if known.status is Status.OPTIMAL else replace(job, start=known.routes or None)


def _of_its_instance(job: Job, outcomes: Sequence[Outcome]) -> list[Outcome]:
    return [outcome for outcome in outcomes if outcome.job.problem.instance is job.problem.instance]


def _rows(solves: list[tuple[Fleet, Outcome]], method: str, share: bool) -> list[Row]:
    """The rows of one instance."""
    rows = []
    for fleet, own in solves:
        related = [outcome for other, outcome in solves if method == "auto" or other == fleet]
        rows.append(row_of(fleet, own, related if share else [own]))
    return rows


def _source(instances: Sequence[Instance]) -> str:
    counts = Counter(set_of(instance) for instance in instances)
    if set(counts) <= set(STANDS_IN_FOR):
        return f"{len(instances)} generated instances; the paper's figures are for Augerat's sets A and B."
    parts = [
        f"{count} {name}"
        if PAPER_SET_SIZES.get(name, count) == count
        else f"{count} of the {PAPER_SET_SIZES[name]} {name}"
        for name, count in counts.items()
    ]
    return f"Instances: {', '.join(parts)}."


def _method(outcomes: Sequence[Outcome], method: str, share: bool) -> str:
    if method == "auto":
        limit = max(outcome.time_limit or 0 for outcome in outcomes)
        return f"Optima, or the best plans after up to {limit:g} s a solve."
    if share:
        return "The paper's heuristics; each objective takes the best of the three plans for its fleet."
    return "The paper's heuristics; each objective keeps its own plan."
