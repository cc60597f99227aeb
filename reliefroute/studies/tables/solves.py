"""The rows of solves.csv, from which every table and figure is computed."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

from reliefcore import measures
from reliefcore.arrays import Routes
from reliefcore.problem import Problem
from reliefcore.result import Status, plain
from reliefroute.batch.runner import Outcome
from reliefroute.studies.datasets import set_of
from reliefroute.studies.tables.directions import least_semideviation, turned
from reliefroute.studies.tables.fleets import Fleet
from reliefroute.studies.tables.sharing import pooled


@dataclass(frozen=True)
class Row:
    """The best that is known for one instance, fleet and objective.

    A cheapest plan's three arrival measures each take the directions that are best for that measure.
    """

    instance: str
    vehicles: int
    max_stops: int
    objective: str
    status: str = "unknown"
    value: float | None = None
    bound: float | None = None
    cost: float | None = None
    minsum: float | None = None
    minmax: float | None = None
    upper_semideviation: float | None = None
    set: str = ""
    sites: int = 0
    level: int = 0
    #: What this problem's own solve reached, and in what time; empty if it needed none.
    own_value: float | None = None
    seconds: float | None = None
    method: str = ""
    #: The problem whose solve found the plan, if it is another.
    plan_from: str = ""
    routes: str = ""
    warnings: str = ""

    @property
    def fleet(self) -> Fleet:
        return Fleet(self.vehicles, self.level)

    @property
    def proven(self) -> bool:
        return self.status == Status.OPTIMAL


def row_of(fleet: Fleet, own: Outcome, related: Sequence[Outcome]) -> Row:
    """`related` are the solves, `own` among them, whose plans and bounds this row may take."""
    problem = own.job.problem
    row = Row(
        *(problem.instance.name, problem.vehicles, problem.stop_limit, problem.objective),
        set=set_of(problem.instance),
        sites=problem.sites,
        level=fleet.level,
    )
    best, source = pooled(problem, related)
    if own.result is not None:
        result = own.result
        row = replace(row, own_value=result.value, seconds=round(result.seconds, 3), method=result.method)
        row = replace(row, warnings="; ".join(result.warnings))
    elif best.status is not Status.OPTIMAL:
        return row  # a plan that was made for something else does not stand in for a missing solve
    if source is None:
        return row
    return replace(
        row,
        status=str(best.status),
        value=best.value,
        bound=best.bound,
        **_measures(problem, best.routes),
        plan_from=""
        if source is problem
        else f"{source.objective} k={source.vehicles} Q={source.stop_limit}",
        routes=" / ".join(" ".join(map(str, route)) for route in best.routes),
        warnings="; ".join(filter(None, [row.warnings, *best.warnings])),
    )


def _measures(problem: Problem, routes: Routes) -> dict[str, Any]:
    found = measures.metrics(problem, routes)
    del found["gini"]
    if problem.objective == "cost":
        for objective in ("minsum", "minmax"):
            found[objective] = measures.value(problem, turned(problem.instance, routes, objective), objective)
        found["upper_semideviation"] = least_semideviation(problem.instance, routes)
    return {name: plain(number) for name, number in found.items()}
