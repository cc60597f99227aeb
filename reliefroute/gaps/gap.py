"""One plan's distance from the best that is possible."""

from dataclasses import dataclass, field
from typing import Any, Self

from reliefcore.arrays import Routes
from reliefcore.problem import Problem
from reliefcore.result import FORMAT, Result, Status
from reliefcore.review import plan_warnings
from reliefroute.formats.plan import Plan
from reliefroute.gaps.judging import judge
from reliefroute.gaps.shipped import SHIPPED, SHIPPED_WORDS


@dataclass(frozen=True)
class Gap:
    name: str
    problem: Problem | None = None
    #: The plan that is measured, and its value as recomputed from the routes.
    routes: Routes = field(default_factory=list)
    value: float | None = None
    #: Our own solve, started from that plan, or else the optimum that we ship for this problem.
    result: Result | None = None
    #: Why there is no gap: an unreadable file, an infeasible plan, a function that raised, a lost solve.
    fault: str | None = None
    remarks: list[str] = field(default_factory=list)
    #: How long the user's function took to make the plan.
    seconds: float | None = None
    #: For each route, the vehicle type with which it was valued: the plan's own, or else the best.
    route_types: list[int] = field(default_factory=list)
    #: The problem's name, where `name` is that of one plan among several for it.
    problem_name: str = ""

    @classmethod
    def of_plan(cls, name: str, problem: Problem, plan: Plan) -> Self:
        """The plan checked and valued, and not yet measured."""
        judgement = judge(problem, plan)
        if broken := judgement.broken_rules:
            more = f" (and {len(broken) - 1} more)" if len(broken) > 1 else ""
            return cls(
                name,
                problem,
                fault="; ".join([f"infeasible: {broken[0]}{more}", *plan_warnings(problem, plan.routes)]),
            )
        remarks = [*judgement.violations, *judgement.warnings]
        return cls(
            name, problem, plan.routes, judgement.value, remarks=remarks, route_types=judgement.route_types
        )

    @property
    def subject(self) -> str:
        return self.problem_name or self.name

    @property
    def source(self) -> str | None:
        """Of the optimum or the bound: "solved", or "shipped" for our table of proven values."""
        return None if self.result is None else SHIPPED if self.result.method == SHIPPED else "solved"

    @property
    def proven(self) -> bool:
        """Whether the optimum is known, which makes `share` the true gap and not just an upper limit."""
        return self.result is not None and self.result.status == Status.OPTIMAL

    @property
    def share(self) -> float | None:
        """(plan - bound) / bound; None without a bound, or above a bound of 0."""
        if self.proven:  # on fractional data the bound may lie a tolerance below the optimum
            return self.share_above_best
        return _above(self.value, None if self.result is None else self.result.bound)

    @property
    def share_above_best(self) -> float | None:
        """The gap to the best plan found, which the true gap cannot be less than."""
        return _above(self.value, None if self.result is None else self.result.value)

    def to_dict(self) -> dict[str, Any]:
        """Our solve's saved form, if there was one, with the plan's value and gap. Ready for `json.dumps`."""
        saved: dict[str, Any] = (
            {"format": FORMAT, "warnings": []} if self.result is None else self.result.to_dict()
        )
        warnings = dict.fromkeys(filter(None, [*saved["warnings"], *self.remarks, self.fault]))
        return saved | {"warnings": list(warnings), "plan_value": self.value, "plan_gap": self.share}


def source_sentences(gaps: list[Gap]) -> list[str]:
    """What "shipped" means, if any of these is."""
    return [f"An optimum whose source is {SHIPPED} is {SHIPPED_WORDS}."] * any(
        gap.source == SHIPPED for gap in gaps
    )


def _above(value: float | None, base: float | None) -> float | None:
    if value is None or base is None:
        return None
    if value <= base * (1 + 1e-12):
        return 0.0
    return (value - base) / base if base > 0 else None
