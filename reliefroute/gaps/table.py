"""The table of gaps. A gap to a proven optimum and a gap to a bound never share a column or a mean."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from statistics import fmean
from typing import Any

from reliefcore.display import count, number, percent
from reliefcore.errors import InputError
from reliefcore.result import FORMAT
from reliefcore.text import aligned
from reliefcore.validation import one_of
from reliefroute.formats.atomic import write_atomically
from reliefroute.formats.saving import spreadsheet_csv
from reliefroute.formats.source import FilePath
from reliefroute.gaps import markup
from reliefroute.gaps.gap import Gap

FORMS = ("csv", "markdown", "latex")
COLUMNS = (
    *("instance", "sites", "vehicles", "objective", "plan_value", "status"),
    *("optimum", "gap_to_optimum", "best_found", "bound", "gap_to_bound", "plan_seconds", "note"),
)
_ENDINGS = {".csv": "csv", ".md": "markdown", ".tex": "latex"}
_ALWAYS_SHOWN = ("instance", "plan_value", "optimum", "gap_to_optimum", "bound", "gap_to_bound", "note")


@dataclass(frozen=True, repr=False)
class GapTable:
    gaps: list[Gap]
    interrupted: bool = False
    #: About files that were left out or could not be read.
    warnings: list[str] = field(default_factory=list)

    def __iter__(self) -> Iterator[Gap]:
        return iter(self.gaps)

    def __len__(self) -> int:
        return len(self.gaps)

    def records(self) -> list[dict[str, Any]]:
        """A dictionary for each row, as `pandas.DataFrame` takes them. Gaps are shares, not percentages."""
        return [dict.fromkeys(COLUMNS) | _record(gap) for gap in self.gaps]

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
        return sentences + ["Interrupted before every solve had ended."] * self.interrupted

    def render(self, form: str) -> str:
        """The table as "csv", "markdown" or "latex"."""
        if one_of("form", form, FORMS) == "csv":
            rows = [COLUMNS, *(list(record.values()) for record in self.records())]
            return spreadsheet_csv(rows).removeprefix("\ufeff").replace("\r\n", "\n")
        return (markup.markdown if form == "markdown" else markup.latex)(self._cells(), self.summary())

    def save(self, path: FilePath) -> None:
        """Write .csv, .md or .tex."""
        text = self.render(form := form_of(path))
        write_atomically(
            path, "\ufeff" * (form == "csv" and not text.isascii()) + text
        )  # the mark is for Excel

    def to_dict(self) -> dict[str, Any]:
        means = {"mean_gap_to_optimum": self.mean_gap_to_optimum, "mean_gap_to_bound": self.mean_gap_to_bound}
        return {"format": FORMAT, "gaps": self.records(), **means}

    def __repr__(self) -> str:
        rows = self._cells()
        return "\n".join([*aligned(rows, left=[0, len(rows[0]) - 1]), "", *self.summary()])

    def _repr_html_(self) -> str:
        return markup.html(self._cells(), self.summary())

    def _shares(self, proven: bool) -> list[float]:
        return [gap.share for gap in self.gaps if gap.proven == proven and gap.share is not None]

    def _cells(self) -> list[list[str]]:
        """For reading: with a header, in percent, and without the columns that are empty."""
        records = self.records()
        shown = [key for key in COLUMNS if key in _ALWAYS_SHOWN or any(r[key] is not None for r in records)]
        header = [key.replace("_", " ") for key in shown]
        return [header, *([_cell(key, record[key]) for key in shown] for record in records)]


def form_of(path: FilePath) -> str:
    if (ending := Path(path).suffix.lower()) not in _ENDINGS:
        raise InputError(f"a table's file must end in one of {', '.join(_ENDINGS)}", path)
    return _ENDINGS[ending]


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
    return record | {"status": status, "note": "; ".join(notes)}


def _cell(key: str, value: Any) -> str:
    if isinstance(value, str):
        return value
    if key == "plan_seconds" and value is not None:
        return f"{value:.3f}"
    return percent(value) if key.startswith("gap") else number(value)
