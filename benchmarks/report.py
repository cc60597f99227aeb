"""What the benchmark publishes: a summary, a plot of proofs against time, and the proven values."""

import csv
import io
import json
import math
from collections.abc import Iterator
from statistics import fmean, median

from matplotlib.figure import Figure

from benchmarks.rows import ROWS, Case
from benchmarks.running import Results
from reliefcore.result import Result, Status
from reliefroute.studies.saving import markdown_table

Solved = list[tuple[Case, Result]]
_POSED = ("instance", "sites", "objective", "vehicles", "capacity", "max_stops", "rounding", "count_return")


def summary(rows: dict[str, Results]) -> str:
    """Where a peer ran on a sample, a line for the same sample gives our figures beside it."""
    header = [
        "Row",
        "Limit",
        "Solver",
        "Problems",
        "Planned",
        "Proven",
        "Total s",
        "Median s",
        "Longest s",
        "Open gap",
        "Widest gap",
        "Above known",
        "MB",
    ]
    lines = []
    for name, results in rows.items():
        row, ours = ROWS[name], results[ROWS[name].method]
        title = [row.title, f"{row.seconds:g} s"]
        for solver, solved in results.items():
            if 0 < len(solved) < len(ours):
                sample = {id(case) for case, _ in solved}
                lines.append(
                    [*title, f"{row.method}, sample", *_figures([p for p in ours if id(p[0]) in sample])]
                )
            if solved:
                lines.append([*title, solver, *_figures(solved)])
                title = ["", ""]
    return markdown_table(header, lines, labels=3)


def _figures(solved: Solved) -> list[str]:
    results = [result for _, result in solved]
    planned = [(case, result.value) for case, result in solved if result.value is not None]
    gaps = [result.gap for result in results if result.status is Status.FEASIBLE and result.gap is not None]
    excess = [value / case.known - 1 for case, value in planned if case.known]
    megabytes = max(result.statistics.get("megabytes", 0) for result in results)
    return [
        *map(str, (len(results), len(planned), sum(result.status is Status.OPTIMAL for result in results))),
        f"{sum(result.seconds for result in results):.1f}",
        f"{median(result.seconds for result in results):.3g}",
        f"{max(result.seconds for result in results):.3g}",
        f"{fmean(gaps):.2%}" if gaps else "",
        f"{max(gaps):.2%}" if gaps else "",
        f"{fmean(excess):z.3%}" if excess else "",
        f"{megabytes:.0f}" if megabytes else "",
    ]


def findings(rows: dict[str, Results]) -> Iterator[tuple[bool, str]]:
    """Each bound above a published value is a fault. A plan below one is news, unless that was proven."""
    for name, results in rows.items():
        if len(results[ROWS[name].method]) == 1:  # the summary has no column for a lone value
            for solver, solved in results.items():
                yield from ((False, f"{name}: {solver} has the value {r.value}") for _, r in solved)
        for case, result in results[ROWS[name].method]:
            label = f"{name}: {case.problem.instance.name} ({result.objective}), published {case.known},"
            if case.known and result.bound is not None and result.bound > case.known + case.precision:
                yield True, f"FAULT {label} has the bound {result.bound}"
            if _beats_published(case, result):
                is_fault = case.entry is not None and case.entry.proven
                yield is_fault, f"{'FAULT ' * is_fault}{label} has the value {result.value} ({result.status})"


def _beats_published(case: Case, result: Result) -> bool:
    return bool(case.known and result.value is not None and result.value < case.known - case.precision)


def proven_table(rows: dict[str, Results]) -> str:
    """Every value that we prove on a whole benchmark file."""
    ours = [pair for results in rows.values() for pair in results.get("auto", [])]
    return _plans_table([(c, r) for c, r in ours if c.citable and r.status is Status.OPTIMAL], "optimum")


def proven_rules_table(rows: dict[str, Results]) -> str:
    """Likewise for the files that have rules of the road, which pose most of the problem themselves."""
    lines = {}
    for case, result in (pair for results in rows.values() for pair in results.get("auto", [])):
        if (entry := case.entry) and entry.ruled and result.status is Status.OPTIMAL:
            posed = (entry.file, entry.first or "", entry.objective, entry.vehicles or "", entry.rounding)
            plan = (json.dumps(part, separators=(",", ":")) for part in (result.routes, result.route_types))
            lines[posed] = [*posed, f"{result.value:.12g}", case.known or "", *plan]
    text = io.StringIO()
    heading = (
        "file",
        "first",
        "objective",
        "vehicles",
        "rounding",
        "optimum",
        "published",
        "routes",
        "route_types",
    )
    csv.writer(text, lineterminator="\n").writerows([heading, *sorted(lines.values(), key=str)])
    return text.getvalue()


def improved_table(rows: dict[str, Results]) -> str:
    """Our best plan for each problem where it beats the published value."""
    ours = [pair for name, results in rows.items() for pair in results[ROWS[name].method]]
    return _plans_table([pair for pair in ours if _beats_published(*pair)], "value")


def _plans_table(solved: Solved, heading: str) -> str:
    """A line for each problem, with all that it takes to pose it again, and its best plan."""
    best: dict[tuple, tuple[Case, Result]] = {}
    for case, result in (pair for pair in solved if not pair[0].problem.rules):
        p = case.problem
        posed = (
            *(p.instance.name.removesuffix(".tsp"), p.sites, p.objective, p.vehicles),
            *(f"{p.capacity:g}" if math.isfinite(p.capacity) else "", p.max_stops),
            *(case.rounding, "yes" if p.count_return else "no"),
        )
        if posed not in best or result.value < best[posed][1].value:
            best[posed] = case, result
    text = io.StringIO()
    table = csv.writer(text, lineterminator="\n")
    table.writerow([*_POSED, heading, "published", "routes"])
    for posed, (case, result) in best.items():
        known = f"{case.known:.12g}" if case.known else ""
        table.writerow(
            [*posed, f"{result.value:.12g}", known, json.dumps(result.routes, separators=(",", ":"))]
        )
    return text.getvalue()


def proofs_against_time(rows: dict[str, Results]) -> Figure:
    figure = Figure(figsize=(9, 4.6), layout="constrained")
    axes = figure.subplots()
    exact = [
        name for name, results in rows.items() if len(results.get("auto", [])) >= 8 and name != "published"
    ]
    for number, name in enumerate(exact):
        for solver, solved in rows[name].items():
            if len(solved) == len(rows[name]["auto"]):
                times = sorted(result.seconds for _, result in solved if result.status is Status.OPTIMAL)
                shares = [100 * count / len(solved) for count in (*range(len(times) + 1), len(times))]
                label = f"{ROWS[name].title} ({len(solved)})" + ("" if solver == "auto" else f": {solver}")
                style = {
                    "color": f"C{number}",
                    "linestyle": "-" if solver == "auto" else "--",
                    "label": label,
                }
                axes.step([0.005, *times, max([ROWS[name].seconds, *times])], shares, where="post", **style)
    axes.set(
        xscale="log", xlim=(0.01, 130), ylim=(-2, 102), xlabel="seconds", ylabel="problems proven optimal (%)"
    )
    axes.grid(alpha=0.3)
    if exact:
        figure.legend(loc="outside right upper", frameon=False, fontsize="small")
    return figure
