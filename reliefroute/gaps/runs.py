"""Several runs of a heuristic on one problem, as one row: their best, their mean and their spread."""

from dataclasses import dataclass, replace
from statistics import fmean, stdev
from typing import Any

from reliefcore.display import count, percent
from reliefcore.identity import digest, terms_of
from reliefcore.result import FORMAT, plain
from reliefroute.gaps.forms import Table, mean_of
from reliefroute.gaps.gap import Gap, source_sentences
from reliefroute.gaps.markup import Sheet
from reliefroute.solving.merging import proven_bound


@dataclass(frozen=True, repr=False)
class RunsTable(Table):
    """A row for each problem. `sd` is the sample standard deviation. A run that failed is in no figure."""

    groups: list[list[Gap]]

    COLUMNS = (
        *("instance", "runs", "best", "mean", "worst", "sd", "optimum", "best_gap_to_optimum"),
        *("mean_gap_to_optimum", "bound", "best_gap_to_bound", "mean_gap_to_bound", "mean_seconds"),
        *("source", "note"),
    )

    def records(self) -> list[dict[str, Any]]:
        return [dict.fromkeys(self.COLUMNS) | _record(group) for group in self.groups]

    def summary(self) -> list[str]:
        records, sentences = self.records(), ["sd is the sample standard deviation of a problem's values."]
        for base, words in (
            ("optimum", "the proven optimum"),
            ("bound", "the bound, with no proven optimum,"),
        ):
            if problems := sum(record[f"mean_gap_to_{base}"] is not None for record in records):
                best, mean = (percent(mean_of(records, f"{run}_gap_to_{base}")) for run in ("best", "mean"))
                sentences.append(
                    f"Mean gap to {words} over {count(problems, 'problem')}: "
                    f"{best} for the best run, {mean} for the mean run."
                )
        return sentences

    def sheets(self) -> list[Sheet]:
        gaps = [gap for group in self.groups for gap in group]
        return [self._sheet([*self.summary(), *source_sentences(gaps)])]

    def to_dict(self) -> dict[str, Any]:
        return {"format": FORMAT, "problems": self.records()}


def by_problem(gaps: list[Gap]) -> list[list[int]]:
    """The rows, grouped by their instance's name and their problem, in the order of the first of each."""
    problems = {id(gap.problem): gap.problem for gap in gaps if gap.problem is not None}
    digests = {key: digest(problem.instance, terms_of(problem)) for key, problem in problems.items()}
    # A plan that could not be read has no problem. It counts as a failed run on the instance that it names.
    usual = {gap.subject: digests[id(gap.problem)] for gap in gaps if gap.problem is not None}
    groups: dict[tuple[str, str | None], list[int]] = {}
    for row, gap in enumerate(gaps):
        groups.setdefault((gap.subject, digests.get(id(gap.problem), usual.get(gap.subject))), []).append(row)
    return list(groups.values())


def _record(group: list[Gap]) -> dict[str, Any]:
    values = [gap.value for gap in group if gap.value is not None]
    failed = f"{len(group) - len(values)} of {count(len(group), 'run')} failed" * (len(values) < len(group))
    fault = next((gap.fault for gap in group if gap.fault), "")
    record = {
        "instance": group[0].subject,
        "runs": len(values),
        "note": ": ".join(filter(None, [failed, fault])),
    }
    if not values:
        return record
    best, mean = min(values), plain(fmean(values))
    seconds = [gap.seconds for gap in group if gap.seconds is not None and gap.value is not None]
    record |= {"best": best, "mean": mean, "worst": max(values)}
    record |= {
        "sd": plain(stdev(values)) if values[1:] else None,
        "mean_seconds": fmean(seconds) if seconds else None,
    }
    solved = [(gap.proven, proven_bound(gap.result), gap) for gap in group if gap.result is not None]
    if solved:
        known = max(solved, key=lambda entry: entry[:2])[2]
        assert known.result is not None
        base, amount = ("optimum", known.result.value) if known.proven else ("bound", known.result.bound)
        record |= {base: amount, "source": known.source}
        for run, value in (("best", best), ("mean", mean)):
            record[f"{run}_gap_to_{base}"] = replace(known, value=value).share
    return record
