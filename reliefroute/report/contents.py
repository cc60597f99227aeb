"""What goes on the page: its plans, its curves and its findings."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

from reliefcore.display import percent
from reliefcore.problem import Problem
from reliefcore.result import Result, Status
from reliefroute.formats.driver_sheet import Sheet, driver_sheet
from reliefroute.formats.schedule import schedule
from reliefroute.tradeoffs.comparison import VIRTUES, Comparison
from reliefroute.tradeoffs.curve import Curve


@dataclass(frozen=True)
class Entry:
    """One plan, or the lack of one."""

    anchor: str
    #: For a column's head, and for a section's: "Cheapest" and "The cheapest plan".
    name: str
    title: str
    result: Result
    #: What is proven of it, in a word and in small print.
    proof: tuple[str, str]

    @cached_property
    def sheets(self) -> list[Sheet]:
        trips = schedule(self.result)
        assert self.result.problem is not None
        return [driver_sheet(self.result.problem, trip) for trip in trips]


@dataclass(frozen=True)
class Chart:
    curve: Curve
    #: Goes before the number of each of its plans, where a page has two curves.
    prefix: str
    entries: list[Entry]


@dataclass(frozen=True)
class Contents:
    problem: Problem
    subject: str
    #: The plans that stand side by side at the top, and are shown whole.
    featured: list[Entry]
    charts: list[Chart]
    warnings: list[str]
    findings: list[str] = field(default_factory=list)

    @property
    def plans(self) -> list[Entry]:
        return [entry for entry in self.featured if entry.result.routes]

    def is_featured(self, entry: Entry) -> bool:
        return any(entry is other for other in self.featured)

    def excess(self, entry: Entry, measure: str) -> float | None:
        """How far a plan lies above the best featured plan on this measure, as a share of that best."""
        values = [other.result.metrics[measure] for other in self.featured if other.result.metrics]
        if not entry.result.metrics or len(values) < 2 or min(values) == 0:
            return None
        excess = entry.result.metrics[measure] / min(values) - 1
        return excess if excess > 1e-12 else 0


def of_result(result: Result, curves: Sequence[Curve]) -> Contents:
    assert result.problem is not None
    featured = [Entry("plan", "This plan", "The plan", result, _proof(result))]
    return Contents(result.problem, "delivery plan", featured, _charts(curves, featured), result.warnings)


def of_comparison(comparison: Comparison, curves: Sequence[Curve]) -> Contents:
    """Without a frontier, a curve joins the three plans and claims nothing."""
    featured = [
        Entry(VIRTUES[name], VIRTUES[name].capitalize(), f"The {VIRTUES[name]} plan", result, _proof(result))
        for name, result in comparison.results.items()
    ]
    given = {curve.problem.objective: curve for curve in curves}
    curves = [
        given.get(name) or Curve.unproven(replace(comparison.problem, objective=name))
        for name in ("minmax", "minsum")
        if len(comparison.plans) > 1
    ]
    charts, findings = _charts(curves, featured), comparison.findings()
    return Contents(
        comparison.problem, "what fairness costs", featured, charts, comparison.warnings, findings
    )


def of_curve(curve: Curve, warnings: list[str], chosen: int | None) -> Contents:
    """The plan that was chosen, or else the best buy, stands between the curve's two ends."""
    charts, positions = _charts([curve], []), curve.highlights
    if chosen is not None:
        positions = sorted({0, chosen, len(curve.results) - 1})
    featured = [charts[0].entries[at] for at in positions]
    findings = [] if charts else [curve.proof()]
    return Contents(curve.problem, "what fairness costs", featured, charts, warnings, findings)


def _charts(curves: Sequence[Curve], featured: list[Entry]) -> list[Chart]:
    charts = []
    for letter, given in zip("ABCDEFGH", curves, strict=False):
        curve = given.including(entry.result for entry in featured) if featured else given
        prefix, entries = letter * (len(curves) > 1), []
        for at, result in enumerate(curve.results):
            name, proven = f"Plan {prefix}{at + 1}", curve.settled[at] and curve.settled[at + 1]
            proof = ("undominated" if proven else "feasible", "")
            own = Entry(f"plan-{prefix}{at + 1}", name, name, result, proof)
            entries.append(next((entry for entry in featured if entry.result is result), own))
        if entries:
            charts.append(Chart(curve, prefix, entries))
    return charts


def _proof(result: Result) -> tuple[str, str]:
    if result.status != Status.FEASIBLE:
        return str(result.status), ""
    return "feasible", "no bound" if result.gap is None else f"gap {percent(result.gap)}"
