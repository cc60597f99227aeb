"""A plan from a file, held against the problem's rules and against the value that the file states."""

from dataclasses import dataclass, field, replace
from typing import Any

from reliefcore import measures
from reliefcore.problem import Problem
from reliefcore.result import FORMAT, plain
from reliefcore.review import plan_warnings, problem_warnings
from reliefcore.run import ROUND_OFF
from reliefroute.formats.plan import Claim, Plan
from verify.checker import check


@dataclass(frozen=True)
class Judgement:
    objective: str
    #: Recomputed from the routes; None if they name something that is not a site.
    value: float | None
    broken_rules: list[str]
    #: What is wrong with the value that the file states, if anything is.
    misstatement: str | None = None
    metrics: dict[str, float] | None = None
    warnings: list[str] = field(default_factory=list)
    #: The vehicle type with which each route was judged: the plan's own, or else the best.
    route_types: list[int] = field(default_factory=list)

    @property
    def violations(self) -> list[str]:
        return [*self.broken_rules, *([self.misstatement] if self.misstatement else [])]

    def to_dict(self) -> dict[str, Any]:
        return {
            "format": FORMAT,
            "passed": not self.violations,
            "feasible": not self.broken_rules,
            "objective": self.objective,
            "value": self.value,
            "metrics": self.metrics,
            "route_types": self.route_types,
            "violations": self.violations,
            "warnings": self.warnings,
        }


def judge(problem: Problem, plan: Plan) -> Judgement:
    warnings = [*problem_warnings(problem), *plan.warnings]
    if mismatches := plan.mismatches(problem):
        return Judgement(problem.objective, None, mismatches, warnings=warnings)
    types = plan.types_in(problem)
    verdict = check(problem, plan.routes, types)
    metrics = None
    if verdict.feasible:
        measured = measures.metrics(problem, [route for route in plan.routes if route], verdict.route_types)
        metrics = {name: plain(value) for name, value in measured.items()}
    return Judgement(
        objective=problem.objective,
        value=verdict.value,
        broken_rules=verdict.violations,
        misstatement=None if plan.claim is None else _misstatement(problem, plan, plan.claim),
        metrics=metrics,
        warnings=[*warnings, *plan_warnings(problem, plan.routes, types)],
        route_types=verdict.route_types,
    )


def _misstatement(problem: Problem, plan: Plan, claim: Claim) -> str | None:
    """The claim is judged under its own objective, whichever the problem has."""
    stated_for = replace(problem, objective=claim.objective or problem.objective)
    true = check(stated_for, plan.routes, plan.types_in(stated_for)).value
    if true is None or abs(true - claim.value) <= claim.tolerance + ROUND_OFF * true:
        return None
    message = f"the file states {stated_for.objective} {claim.value:.15g}, but the routes give {true:.12g}"
    if stated_for.integral and claim.value != round(claim.value):
        message += "; if it was computed without rounding, pass --rounding exact"
    return message
