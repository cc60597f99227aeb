"""A cost limit that is given as a percentage of the least cost."""

from dataclasses import replace

from reliefcore.display import number
from reliefcore.errors import InputError
from reliefcore.problem import Problem
from reliefcore.result import Result


def limit_cost(problem: Problem, percent: float, cheapest: Result) -> Problem:
    """`cheapest` is the solve of the problem for cost. The instance's notes or warnings say what it gave."""
    instance = problem.instance
    if cheapest.status == "infeasible":
        return problem
    if cheapest.value is None:
        raise InputError(
            f"--max-cost {percent:g}% needs the least cost, but no plan was found in time; "
            "allow more time, or give the limit as a number"
        )
    limit, least = cheapest.value * percent / 100, number(cheapest.value, 10)
    stated = f"--max-cost {percent:g}% is {number(limit, 10)}"
    if cheapest.status == "optimal":
        instance = replace(instance, notes=(*instance.notes, f"{stated}: the least cost is {least}, proven"))
    else:
        bound = f"; it is at least {number(cheapest.bound, 10)}" if cheapest.bound else ""
        doubt = f"{stated}, from the cheapest plan found, {least}. The least cost was not proven{bound}"
        instance = replace(instance, warnings=(*instance.warnings, doubt))
    if percent < 100:
        doubt = f"{percent:g}% is below the least cost; for {percent:g}% more, write {100 + percent:g}%"
        instance = replace(instance, warnings=(*instance.warnings, doubt))
    return replace(problem, instance=instance, max_cost=limit)
