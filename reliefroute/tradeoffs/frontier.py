"""Every plan between the cheapest and the fairest that no other beats on both counts."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Any, Self

from reliefcore.errors import InputError
from reliefcore.identity import digest, terms_of
from reliefcore.obstacles import obstacle
from reliefcore.problem import Problem
from reliefcore.result import Result
from reliefcore.review import problem_warnings
from reliefcore.run import Run
from reliefroute.namesakes import holding_our_names
from reliefroute.solving.conclusion import conclude
from reliefroute.solving.preparation import new_run

#: The number in every saved frontier.
FORMAT = 1


@dataclass(frozen=True, repr=False)
class Frontier:
    """The undominated plans that were found, cheapest first.

    Each result's problem has that plan's cost as its `max_cost`, and its status and bound are for that.
    """

    problem: Problem | None = field(compare=False)
    objective: str
    results: list[Result]
    #: `settled[i]` says that no plan is both cheaper than `results[i]` and fairer than `results[i - 1]`. The
    #: first entry speaks of all cheaper plans, and the last of all fairer ones.
    settled: list[bool]
    seconds: float = 0.0
    warnings: list[str] = field(default_factory=list)
    interrupted: bool = field(default=False, compare=False)
    #: What identifies its problem, as it was saved. Only a frontier that is opened without one needs it.
    saved_digest: str | None = field(default=None, compare=False)

    @property
    def complete(self) -> bool:
        """Whether it is proven that each of these plans is undominated, and that every other is dominated."""
        return all(self.settled)

    def to_dict(self) -> dict[str, Any]:
        """The saved form, ready for `json.dumps`."""
        problem = self.problem
        return {
            "format": FORMAT,
            "objective": self.objective,
            "complete": self.complete,
            "results": [result.to_dict() for result in self.results],
            "settled": self.settled,
            "digest": self.saved_digest if problem is None else digest(problem.instance, terms_of(problem)),
            "seconds": self.seconds,
            "warnings": self.warnings,
        }

    @classmethod
    def from_dict(cls, saved: dict[str, Any], problem: Problem | None = None) -> Self:
        """Open what `to_dict` saved."""
        if saved.get("format") != FORMAT:
            raise InputError(f"this release reads frontiers of format {FORMAT}, got {saved.get('format')!r}")
        if missing := [key for key in ("objective", "results", "settled") if key not in saved]:
            raise InputError(f"the saved frontier lacks {', '.join(missing)}")
        results = [Result.from_dict(result) for result in saved["results"]]
        if len(saved["settled"]) != len(results) + 1 or not all(result.metrics for result in results):
            raise InputError("the saved frontier needs a plan in each result, and one more entry in settled")
        if problem is not None:
            results = [
                replace(r, problem=replace(problem, max_cost=(r.metrics or {})["cost"])) for r in results
            ]
        details = saved.get("seconds", 0.0), saved.get("warnings", []), False, saved.get("digest")
        return cls(problem, saved["objective"], results, list(saved["settled"]), *details)

    def __repr__(self) -> str:
        return f"Frontier(cost against {self.objective}, {len(self.results)} plans, complete={self.complete})"


@holding_our_names()
def frontier(
    problem: Problem,
    time_limit: float | None = 60,
    seed: int = 0,
    threads: int | None = None,
    *,
    on_compile: Callable[[], None] | None = None,
) -> Frontier:
    """Find a plan for each undominated pair of cost and the problem's objective, minsum or minmax.

    If time runs out or Ctrl-C is pressed, the plans are spread along the whole curve, and `settled` says
    between which of them there is proven to be no other.
    """
    from mipmodels.front import Box
    from reliefroute.tradeoffs.exploring import Explorer

    clock = new_run(problem, time_limit, seed, threads)
    if problem.objective == "cost":
        raise InputError("a frontier sets cost against minsum or minmax, so the objective cannot be cost")
    explorer = Explorer(clock)
    if cause := obstacle(problem):
        clock.warn(f"no plan exists: {cause}")
        explorer.front.rule_out(Box(math.inf, math.inf))
    else:
        explorer.explore(on_compile)

    front = explorer.front.snapshot()
    settled = [front.is_empty(box) for box in front.boxes()]
    results = []
    for point, is_optimal in zip(front.points, settled[1:], strict=True):
        run = Run(replace(problem, max_cost=min(point.cost, problem.max_cost)), seed=seed)
        run.method = "routes" if is_optimal else "search"
        run.offer(point.routes, point.types)
        run.raise_bound(point.value if is_optimal else min(point.value, front.bound_at(point.cost)))
        results.append(replace(conclude(run), seconds=clock.seconds))
    warnings = [
        *problem_warnings(problem),
        *(w for w in clock.warnings if not all(settled) or "proof" not in w),
    ]
    warnings += [warning for result in results for warning in result.warnings]
    if explorer.interrupted:
        warnings.append("interrupted; these are the best plans that were found so far")
    warnings = list(dict.fromkeys(warnings))
    return Frontier(
        problem, problem.objective, results, settled, clock.seconds, warnings, explorer.interrupted
    )
