"""One problem solved for each objective, to show what fairness costs."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

from reliefcore.display import percent
from reliefcore.problem import OBJECTIVES, Problem
from reliefcore.readable import Readable
from reliefcore.result import FORMAT, Result, Status
from reliefroute.solving import solve
from reliefroute.solving.merging import best_of, proven_bound

#: What each objective's plan is, in a word.
VIRTUES = {"cost": "cheapest", "minsum": "earliest", "minmax": "fairest"}


@dataclass(frozen=True)
class Comparison:
    """A result for each objective. After Ctrl-C, those that were never begun are missing."""

    problem: Problem
    results: dict[str, Result]
    interrupted: bool = False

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
        return found

    def to_dict(self) -> dict[str, Any]:
        return {
            "format": FORMAT,
            "results": {name: result.to_dict() for name, result in self.results.items()},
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


def compare(problem: Problem, solve: Callable[..., Result] = solve, **settings: Any) -> Comparison:
    """Solve for cost, minsum and minmax in turn. `settings`, such as `time_limit`, go to each solve.

    No plan loses on its own measure to one of the others. Ctrl-C does not raise: what is known comes back.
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
    return Comparison(problem, {name: _best_among(own, found) for name, own in results.items()}, interrupted)


def _best_among(own: Result, found: list[Result]) -> Result:
    assert own.problem is not None
    best = best_of(own.problem, [result.routes for result in [own, *found]], proven_bound(own))
    if best.routes == own.routes:
        return own
    return replace(
        best,
        method=own.method,
        start_value=own.start_value,
        seconds=own.seconds,
        interrupted=own.interrupted,
        warnings=list(dict.fromkeys([*own.warnings, *best.warnings])),
    )
