"""What the solves of one instance can tell each other.

A plan found for any objective and fleet is a plan for every fleet that it fits. A bound for a fleet holds for
every fleet with no more vehicles and no more stops. Together they can prove a problem without a solve.
"""

import math
from collections.abc import Sequence

from reliefcore import measures
from reliefcore.arrays import Routes
from reliefcore.problem import Problem
from reliefcore.result import Result
from reliefcore.run import ROUND_OFF
from reliefroute.batch.runner import Outcome
from reliefroute.solving.merging import best_of, proven_bound
from reliefroute.studies.tables.directions import turned


def pooled(problem: Problem, outcomes: Sequence[Outcome]) -> tuple[Result, Problem | None]:
    """The best plan and bound that these solves of the problem's instance give, and whose plan it is.

    Among equally good plans the problem's own stays.
    """
    found = [(outcome.job.problem, outcome.result) for outcome in outcomes if outcome.result is not None]
    found.sort(key=lambda pair: pair[0] is not problem)
    bound = max(
        (proven_bound(result) for other, result in found if _relaxes(other, problem)), default=-math.inf
    )
    best: Routes = []
    least, source = math.inf, None
    for other, result in found:
        for plan in _versions(problem, result.routes):
            if (value := measures.value(problem, plan)) < least * (1 - ROUND_OFF):
                best, least, source = plan, value, other
    return best_of(problem, [best], bound), source


def _relaxes(other: Problem, problem: Problem) -> bool:
    """Whether every plan for `problem` is a plan for `other`, of the same value."""
    return (
        other.objective == problem.objective
        and other.vehicles >= problem.vehicles
        and other.stop_limit >= problem.stop_limit
    )


def _versions(problem: Problem, routes: Routes) -> list[Routes]:
    """The plan as it is and in its better directions, if it fits the fleet."""
    if not routes or len(routes) > problem.vehicles or max(map(len, routes)) > problem.stop_limit:
        return []
    if problem.objective == "cost":
        return [routes]
    return [routes, turned(problem.instance, routes, problem.objective)]
