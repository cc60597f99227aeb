"""Several depots and vehicle types: which type drives each arc, and what a plan then costs.

Without vehicle types, `problem.kinds` has one type for each depot, so the same rows serve both rules.
"""

from collections.abc import Callable

import pyomo.environ as pyo

from mipmodels.formulations.protocol import Expression, Model, Row
from mipmodels.formulations.routing import arc_count, row, travel
from reliefcore.problem import Problem
from reliefcore.vehicles import Kind


def is_mixed(problem: Problem) -> bool:
    """Whether x alone leaves open which vehicle drives a route, or lets it end at another depot."""
    return len(problem.kinds) > 1 or len(problem.instance.depots) > 1


def variables(problem: Problem) -> int:
    types = sum(kind.most > 0 for kind in problem.kinds) if is_mixed(problem) else 0
    return arc_count(problem) + types * problem.sites * (problem.sites + 1)


def add_type_rows(model: Model) -> None:
    """by_type[i, j, k], or y for short, is 1 if a vehicle of type k drives the arc.

    one_type      sum_k y[i, j, k] = x[i, j]                  for each arc
    same_type     sum_j y[i, j, k] = sum_j y[j, i, k]         for each site i and type k
    type_count    sum_j y[depot of k, j, k] <= count of k     for each type k

    A type has no arc at another's depot, so each route ends where it began.
    """
    problem = model.problem
    if not is_mixed(problem):
        return
    kinds = {k: kind for k, kind in enumerate(problem.kinds) if kind.most}
    foreign = {k: set(model.depots) - {kind.depot} for k, kind in kinds.items()}
    model.types = pyo.Set(initialize=list(kinds))
    allowed = [(*arc, k) for arc in model.arcs for k in kinds if foreign[k].isdisjoint(arc)]
    model.by_type = y = pyo.Var(pyo.Set(dimen=3, initialize=allowed), domain=pyo.Binary)
    # The driver reads each route's type from its first arc.
    model.departures = {(j, k): y[i, j, k] for i, j, k in allowed if i == kinds[k].depot}

    @model.Constraint(model.arcs)
    def one_type(model: Model, i: int, j: int) -> Row:
        return sum(driven(model, i, j, k) for k in kinds) == model.x[i, j]

    @model.Constraint(model.sites, model.types)
    def same_type(model: Model, i: int, k: int) -> Row:
        return row(leaving(model, i, k) == sum(driven(model, j, i, k) for j in model.into[i]))

    if problem.has_types:

        @model.Constraint(model.types)
        def type_count(model: Model, k: int) -> Row:
            return row(leaving(model, kinds[k].depot, k) <= kinds[k].most)


def driven(model: Model, i: int, j: int, k: int) -> Expression:
    """1 if a vehicle of type k drives from i to j."""
    variable, index = (model.by_type, (i, j, k)) if is_mixed(model.problem) else (model.x, (i, j))
    return variable[index] if index in variable else 0  # noqa: SIM401


def leaving(model: Model, place: int, k: int) -> Expression:
    """How many vehicles of type k leave the place."""
    return sum(driven(model, place, j, k) for j in model.out_of[place])


def add_type_limit(model: Model, name: str, total: pyo.Var, limit: Callable[[Kind], float]) -> None:
    """total[i] <= the limit of the type that serves site i, if the types' limits differ."""
    limits = {k: limit(kind) for k, kind in enumerate(model.problem.kinds) if kind.most}

    def within(model: Model, i: int) -> Row:
        return total[i] <= sum(most * leaving(model, i, k) for k, most in limits.items())

    if len(set(limits.values())) > 1:
        model.add_component(name, pyo.Constraint(model.sites, rule=within))


def cost(model: Model, most: float | None = None) -> Expression:
    """(1), or with types the sum of fixed_cost + unit_cost * travel. No arc is charged over `most`."""
    problem = model.problem
    if not problem.has_types:
        return travel(model, problem.travel.clip(0, most))
    terms = []
    for k, kind in enumerate(problem.kinds):
        for i, j in model.arcs:
            charge = kind.unit_cost * float(problem.travel[i, j]) + kind.fixed_cost * (i == kind.depot)
            terms.append((charge if most is None else min(charge, most)) * driven(model, i, j, k))
    return sum(terms)
