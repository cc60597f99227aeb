"""Second opinions on a result, from methods that share no code with the one that gave it."""

from dataclasses import dataclass
from typing import Literal

from reliefcore.errors import InputError
from reliefcore.result import Result, Status
from reliefcore.validation import non_negative
from verify.checker import check
from verify.crosscheck.opinions import Opinion, ask_cbc, ask_dp

#: On fractional data, two values within this share of each other are the same. A proof may use half of it.
_TOLERANCE = 2e-6


@dataclass(frozen=True)
class Verdict:
    source: str
    verdict: Literal["agreement", "disagreement", "no verdict"]
    detail: str


def cross_check(result: Result, time_limit: float | None = 60) -> list[Verdict]:
    """Solve the result's problem again by the subset DP and by PuLP with CBC, which gets `time_limit`.

    Neither sees the result's plan. Nor do they see rows that a user added to a model.
    """
    if not isinstance(result, Result) or result.problem is None:
        raise InputError(f"result must be a Result that holds its problem, as solve's do; got {result!r:.80}")
    seconds = float("inf") if time_limit is None else non_negative("time_limit", time_limit)
    return [judge(result, ask_dp(result.problem)), judge(result, ask_cbc(result.problem, seconds))]


def judge(result: Result, opinion: Opinion) -> Verdict:
    """A plan can refute a bound whoever found it. Only a proof can confirm one."""
    problem, source = result.problem, opinion.source
    assert problem is not None
    checked = check(problem, opinion.routes)
    value = checked.value if checked.feasible else None
    slack = 0 if problem.integral or value is None else _TOLERANCE * value

    if value is not None and result.status == Status.INFEASIBLE:
        return Verdict(source, "disagreement", f"a plan exists: {opinion.routes}")
    if value is not None and result.bound is not None and value < result.bound - slack:
        detail = f"the plan {opinion.routes} has the value {value:.12g}, below the bound {result.bound:.12g}"
        return Verdict(source, "disagreement", detail)
    if opinion.doubt is not None:
        return Verdict(source, "no verdict", opinion.doubt)
    if opinion.routes and value is None:
        return Verdict(source, "no verdict", f"its solution is no plan: {checked.violations[0]}")

    finding = "it proves that no plan exists" if value is None else f"it proves the optimum {value:.12g}"
    if result.value is not None and (value is None or result.value < value - slack):
        return Verdict(source, "disagreement", f"{finding}, yet the result has a plan of {result.value:.12g}")
    if result.status == Status.UNKNOWN:
        return Verdict(source, "no verdict", f"{finding}; the result has no plan to compare")
    if result.status == Status.FEASIBLE:
        finding += f", and the result's {result.value:.12g} is not claimed to be optimal"
    return Verdict(source, "agreement", finding)
