"""Solving each instance under a row of budgets, and the table and files that follow."""

import math
from collections.abc import Sequence
from dataclasses import asdict, dataclass, replace
from functools import partial
from pathlib import Path
from statistics import fmean
from typing import TYPE_CHECKING

from reliefcore.display import count, share
from reliefcore.errors import InputError
from reliefcore.instance import Instance
from reliefcore.problem import Problem
from reliefcore.result import Result, Status
from reliefcore.validation import one_of
from reliefroute.batch.runner import Job, Outcome, run_jobs
from reliefroute.batch.store import require_folder
from reliefroute.solving.merging import best_of, proven_bound
from reliefroute.studies.datasets import STANDS_IN_FOR, Folder, augerat_instances, set_of
from reliefroute.studies.fairness.gain import Gain, gains
from reliefroute.studies.saving import SOLVES, save_csv, save_png_and_pdf

if TYPE_CHECKING:
    from matplotlib.figure import Figure

#: The budgets, in percent above the least cost.
EXTRAS = (1, 2, 5, 10)
HEADER = ("instance", "whole gain", "its extra cost", *(f"+{extra}%" for extra in EXTRAS))


@dataclass(frozen=True, repr=False)
class Fairness:
    #: For each instance: no extra cost, each of `EXTRAS`, and no limit.
    rows: list[list[Gain]]
    caption: str
    #: The instances that have no row, because no plan was found or every solve was lost.
    missing: list[str]
    #: How many solves were lost to a crash.
    lost: int = 0

    def table(self) -> list[list[str]]:
        """Under HEADER: each instance, and then the mean. An asterisk marks what is not proven."""
        cells = [_cells(row) for row in self.rows]
        means = [
            (
                fmean(known) if (known := [part for part, _ in column if part is not None]) else None,
                all(proven for _, proven in column),
            )
            for column in zip(*cells, strict=True)
        ]
        names = [*(row[0].instance for row in self.rows), "mean"]
        return [
            [name, *("-" if part is None else share(part) + "*" * (not proven) for part, proven in line)]
            for name, line in zip(names, [*cells, means], strict=True)
            if line
        ]

    def plot(self) -> "Figure":
        from reliefroute.studies.fairness.plot import plot_gains

        return plot_gains([row[:-1] for row in self.rows], self.caption)

    def save(self, out: Folder) -> None:
        """Write fairness.csv, fairness.png and fairness.pdf."""
        Path(out).mkdir(parents=True, exist_ok=True)
        save_csv(Path(out, "fairness.csv"), [asdict(gain) for row in self.rows for gain in row])
        save_png_and_pdf(self.plot(), Path(out, "fairness"))

    def __repr__(self) -> str:
        return f"Fairness({count(len(self.rows), 'instance')})"

    def _repr_png_(self) -> bytes:
        from reliefroute.plots.images import render

        return render(self.plot(), "png", dpi=110)


def fairness(
    instances: Sequence[Instance] | None = None,
    objective: str = "minsum",
    time_limit: float = 60,
    *,
    method: str = "auto",
    out: Folder | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    progress: bool = False,
) -> Fairness:
    """Find each instance's least cost, and then its least wait within 0, 1, 2, 5, 10% more and any cost.

    - `instances`: each brings its own fleet, as `augerat_instances(folder)` do. None takes generated ones.
    - `time_limit`: the seconds for each of an instance's seven solves.
    - `out`: a folder for the figure, its table and the saved solves, from which a later call resumes.
    """
    one_of("objective", objective, ("minsum", "minmax"))
    instances = augerat_instances() if instances is None else instances
    if not instances:
        raise InputError("the study needs at least one instance")
    if out is not None:
        require_folder(Path(out))
    folder = None if out is None else Path(out, SOLVES)
    run = partial(run_jobs, folder=folder, workers=workers, scheduler=scheduler, progress=progress)
    ends = run(
        [Job(Problem(each, name), method, time_limit) for each in instances for name in ("cost", objective)]
    )
    planned = {instance: plan for instance in instances if (plan := _cheapest(instance, ends))}
    jobs = [
        Job(problem, method, time_limit)
        for cheapest in planned.values()
        for problem in _budgets(cheapest, objective)[:-1]
    ]
    outcomes = [*ends, *run(jobs, revise=lambda job, done: _revised(job, [*ends, *done]))]
    rows = [
        gains(
            cheapest,
            [0, *EXTRAS, math.inf],
            [_best(each, outcomes) for each in _budgets(cheapest, objective)],
        )
        for cheapest in planned.values()
    ]
    study = Fairness(
        rows,
        _caption(list(planned), objective, rows),
        [instance.name for instance in instances if instance not in planned],
        sum(outcome.error is not None for outcome in outcomes),
    )
    if out is not None and rows:
        study.save(out)
    return study


def _cheapest(instance: Instance, outcomes: Sequence[Outcome]) -> Result | None:
    best = _best(Problem(instance, "cost"), outcomes)
    return best if best.routes else None


def _budgets(cheapest: Result, objective: str) -> list[Problem]:
    assert cheapest.problem is not None and cheapest.value is not None
    limits = [*(cheapest.value * (100 + extra) / 100 for extra in (0, *EXTRAS)), math.inf]
    return [replace(cheapest.problem, objective=objective, max_cost=limit) for limit in limits]


def _best(problem: Problem, outcomes: Sequence[Outcome]) -> Result:
    """A plan serves every budget that it fits, and a bound holds for every smaller budget."""
    known = [
        (o.job.problem, o.result) for o in outcomes if o.result and o.job.problem.instance is problem.instance
    ]
    bounds = [
        proven_bound(result)
        for other, result in known
        if other.objective == problem.objective and other.max_cost >= problem.max_cost
    ]
    return best_of(problem, [result for _, result in known], max(bounds, default=-math.inf))


def _revised(job: Job, outcomes: Sequence[Outcome]) -> Job | None:
    best = _best(job.problem, outcomes)
    return None if best.status is Status.OPTIMAL else replace(job, start=best.routes)


def _cells(row: list[Gain]) -> list[tuple[float | None, bool]]:
    first, *budgets, last = row
    whole = 1 - last.value / first.value if first.value else None
    price = last.cost / last.least_cost - 1 if last.least_cost else None
    return [(whole, last.proven), (price, last.proven), *((gain.share, gain.proven) for gain in budgets)]


def _caption(instances: Sequence[Instance], objective: str, rows: list[list[Gain]]) -> str:
    sets, source = {set_of(instance) for instance in instances}, count(len(instances), "instance")
    if sets <= set(STANDS_IN_FOR):
        source += " that were generated, not Augerat's files"
    elif sets <= set(STANDS_IN_FOR.values()):
        source += " of Augerat's sets, with their own capacities and fleets"
    points = [gain for row in rows for gain in row[1:-1]]
    return (
        f"{objective} on {source}.\n{sum(gain.proven for gain in points)} of {len(points)} points are proven."
    )
