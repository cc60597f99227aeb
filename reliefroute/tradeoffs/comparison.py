"""One problem solved for each objective, to show what fairness costs."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

from reliefcore.display import percent
from reliefcore.problem import OBJECTIVES, Problem
from reliefcore.readable import Readable
from reliefcore.result import FORMAT, Result, Status
from reliefcore.run import Run
from reliefroute.namesakes import holding_our_names
from reliefroute.solving import solve
from reliefroute.solving.conclusion import conclude
from reliefroute.solving.merging import best_of, proven_bound
from reliefroute.solving.preparation import new_run

#: What each objective's plan is, in a word.
VIRTUES = {"cost": "cheapest", "minsum": "earliest", "minmax": "fairest"}
#: The most time for a plan's ties: so many seconds, and so many times its solve.
_LEAST_FOR_TIES, _TIMES_THE_SOLVE = 5, 4


@dataclass(frozen=True)
class Comparison:
    """A result for each objective. After Ctrl-C, those that were never begun are missing."""

    problem: Problem
    results: dict[str, Result]
    interrupted: bool = False
    #: The objectives whose plans are proven undominated: no plan is as good on all three and better on one.
    undominated: tuple[str, ...] = ()

    @property
    def plans(self) -> dict[str, Result]:
        """The results that have routes."""
        return {objective: result for objective, result in self.results.items() if result.routes}

    @property
    def warnings(self) -> list[str]:
        return list(dict.fromkeys(warning for result in self.results.values() for warning in result.warnings))

    def measure(self, objective: str, measure: str) -> float | None:
        """One measure of one objective's plan."""
        return (self.results[objective].metrics or {}).get(measure)

    def excess(self, objective: str, measure: str) -> float | None:
        """How far a plan lies above the best of the plans on this measure, as a share of that best."""
        value = self.measure(objective, measure)
        best = min((self.measure(other, measure) or 0 for other in self.plans), default=0)
        return None if value is None or best == 0 else value / best - 1

    def findings(self) -> list[str]:
        """A sentence for each of the two fair plans, set against the cheapest."""
        if "cost" not in self.plans:
            return []
        found = [self._against_cheapest(objective) for objective in self.plans if objective != "cost"]
        if found and any(result.status != Status.OPTIMAL for result in self.results.values()):
            found.append("Not every plan is proven optimal, so these figures may change with more time.")
        optimal = [name for name, result in self.results.items() if result.status == Status.OPTIMAL]
        if tied := [VIRTUES[name] for name in optimal if name not in self.undominated]:
            found.append(
                f"Time ran out on ties for the {' and the '.join(tied)} plan: another may be as good on its "
                "own measure, and better on the rest."
            )
        return found

    def to_dict(self) -> dict[str, Any]:
        return {
            "format": FORMAT,
            "results": {name: result.to_dict() for name, result in self.results.items()},
            "undominated": list(self.undominated),
        }

    def _against_cheapest(self, objective: str) -> str:
        longer, sooner = self._change(objective, "cost"), -self._change(objective, objective)
        label, spent = Readable(self.problem).label(objective), "cost" if self.problem.priced else "travel"
        if sooner <= 1e-9:
            return f"The cheapest plan is as good as the {VIRTUES[objective]} on the {label}."
        price = f"no more {spent}" if longer <= 1e-9 else f"{percent(longer)} more {spent}"
        if longer == float("inf"):
            price = f"some {spent}, where the cheapest needs none"
        return (
            f"Against the cheapest plan, the {VIRTUES[objective]} cuts the {label} "
            f"by {percent(sooner)} for {price}."
        )

    def _change(self, objective: str, measure: str) -> float:
        value, base = self.measure(objective, measure) or 0, self.measure("cost", measure) or 0
        return value / base - 1 if base else float("inf") if value else 0.0


@holding_our_names()
def compare(
    problem: Problem, solve: Callable[..., Result] = solve, *, tie_limit: float | None = None, **settings: Any
) -> Comparison:
    """Solve for cost, minsum and minmax in turn. `settings`, such as `time_limit`, go to each solve.

    No plan loses on its own measure to one of the others. Among optimal plans, ties go to the least cost,
    then minsum, then minmax. That takes at most a few times as long as the solve did, and both together keep
    within `tie_limit` seconds, by default the time limit. Ctrl-C does not raise: what is known comes back.
    """
    results: dict[str, Result] = {}
    interrupted = False
    try:
        for objective in OBJECTIVES:
            results[objective] = solve(replace(problem, objective=objective), **settings)
            if interrupted := results[objective].interrupted:
                break
    except KeyboardInterrupt:
        interrupted = True
    found = list(results.values())
    results = {name: _best_among(own, found) for name, own in results.items()}
    limit = settings.get("time_limit", 60) if tie_limit is None else tie_limit
    undominated = []
    for name, result in results.items():
        if result.status is Status.OPTIMAL and not interrupted:
            results[name], proven, interrupted = _untied(result, limit, settings.get("threads"))
            undominated += [name] * proven
    return Comparison(problem, results, interrupted, tuple(undominated))


def _untied(result: Result, limit: float | None, threads: int | None) -> tuple[Result, bool, bool]:
    """A result that is as good, whether it is proven undominated, and whether Ctrl-C was pressed."""
    from reliefroute.tradeoffs.steps import Interrupted
    from reliefroute.tradeoffs.ties import TieBreaker

    assert result.problem is not None
    left = math.inf if limit is None else max(0, limit - result.seconds)
    clock = new_run(
        result.problem, min(left, _LEAST_FOR_TIES + _TIMES_THE_SOLVE * result.seconds), 0, threads
    )
    breaker, proven, interrupted = TieBreaker(clock, result.routes, result.route_types), False, False
    try:
        proven = left > 0 and breaker.break_ties()
    except (Interrupted, KeyboardInterrupt):
        interrupted = True
    run = Run(result.problem)
    run.raise_bound(proven_bound(result))
    run.offer(breaker.routes, breaker.types)
    timed = replace(result, seconds=result.seconds + clock.seconds)
    return _in_place_of(timed, conclude(run)), proven, interrupted


def _best_among(own: Result, found: list[Result]) -> Result:
    assert own.problem is not None
    best = best_of(own.problem, [result.routes for result in [own, *found]], proven_bound(own))
    return own if best.routes == own.routes else _in_place_of(own, best)


def _in_place_of(own: Result, best: Result) -> Result:
    """`own`, with the plan and the bound of `best`."""
    changed = ("status", "value", "bound", "routes", "route_types", "arrivals", "metrics")
    warnings = list(dict.fromkeys([*own.warnings, *best.warnings]))
    return replace(own, **{name: getattr(best, name) for name in changed}, warnings=warnings)
