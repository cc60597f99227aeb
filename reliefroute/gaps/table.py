"""The table of gaps. A gap to a proven optimum and a gap to a bound never share a column or a mean."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from statistics import fmean
from typing import Any

from reliefcore.display import count, percent
from reliefcore.result import FORMAT
from reliefroute.gaps.forms import Table
from reliefroute.gaps.gap import Gap, source_sentences
from reliefroute.gaps.markup import Sheet
from reliefroute.gaps.runs import RunsTable, by_problem

_ALWAYS_SHOWN = ("plan_value", "optimum", "gap_to_optimum", "bound", "gap_to_bound")


@dataclass(frozen=True, repr=False)
class GapTable(Table):
    """A row for each plan."""

    gaps: list[Gap]
    interrupted: bool = False
    #: About files that were left out or could not be read.
    warnings: list[str] = field(default_factory=list)

    COLUMNS = (
        *("instance", "sites", "vehicles", "objective", "plan_value", "status", "optimum", "gap_to_optimum"),
        *("best_found", "bound", "gap_to_bound", "plan_seconds", "note", "source"),
    )

    def __iter__(self) -> Iterator[Gap]:
        return iter(self.gaps)

    def __len__(self) -> int:
        return len(self.gaps)

    def records(self) -> list[dict[str, Any]]:
        return [dict.fromkeys(self.COLUMNS) | _record(gap) for gap in self.gaps]

    @property
    def mean_gap_to_optimum(self) -> float | None:
        return fmean(shares) if (shares := self._shares(proven=True)) else None

    @property
    def mean_gap_to_bound(self) -> float | None:
        return fmean(shares) if (shares := self._shares(proven=False)) else None

    def summary(self) -> list[str]:
        proven, bounded = self._shares(proven=True), self._shares(proven=False)
        sentences = []
        if proven:
            sentences.append(
                f"Mean gap to the proven optimum: {percent(fmean(proven))} over "
                f"{count(len(proven), 'plan')}, {proven.count(0)} of them optimal."
            )
        if bounded:
            sentences.append(
                f"Mean gap to the bound: {percent(fmean(bounded))} over {count(len(bounded), 'plan')} "
                "with no proven optimum; their true gaps may be smaller."
            )
        if rest := len(self) - len(proven) - len(bounded):
            sentences.append(f"No gap for {count(rest, 'plan')}.")
        sentences += source_sentences(self.gaps)
        return sentences + ["Interrupted before every solve had ended."] * self.interrupted

    def by_problem(self) -> RunsTable:
        """A row for each problem, with the best, the mean and the spread of its plans."""
        return RunsTable([[self.gaps[row] for row in rows] for rows in by_problem(self.gaps)])

    def sheets(self) -> list[Sheet]:
        """The plans, and below them the problems if any has several."""
        problems = self.by_problem()
        return [
            self._sheet(self.summary(), _ALWAYS_SHOWN),
            *problems.sheets() * (len(problems.groups) < len(self)),
        ]

    def to_dict(self) -> dict[str, Any]:
        means = {"mean_gap_to_optimum": self.mean_gap_to_optimum, "mean_gap_to_bound": self.mean_gap_to_bound}
        return {"format": FORMAT, "gaps": self.records(), **means, "problems": self.by_problem().records()}

    def _shares(self, proven: bool) -> list[float]:
        return [gap.share for gap in self.gaps if gap.proven == proven and gap.share is not None]


def _record(gap: Gap) -> dict[str, Any]:
    notes = [gap.fault] if gap.fault else gap.remarks
    record: dict[str, Any] = {"instance": gap.name, "plan_value": gap.value, "plan_seconds": gap.seconds}
    if gap.problem is not None:
        record |= {
            "sites": gap.problem.sites,
            "vehicles": gap.problem.vehicles,
            "objective": gap.problem.objective,
        }
    if gap.result is not None and gap.proven:
        record |= {"optimum": gap.result.value, "gap_to_optimum": gap.share}
    elif gap.result is not None:
        record |= {"best_found": gap.result.value, "bound": gap.result.bound, "gap_to_bound": gap.share}
    status = "failed" if gap.result is None else "proven" if gap.proven else "open"
    return record | {"status": status, "note": "; ".join(notes), "source": gap.source}
