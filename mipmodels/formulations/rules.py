"""The rules of the road that limit times and cost. Each is a family of rows, absent unless its rule is set.

The other rules have other homes. Missing legs and open routes change only the arcs and their lengths
(routing.py); depots and vehicle types are in fleet.py.
"""

import math
from collections.abc import Callable

import pyomo.environ as pyo

from mipmodels.formulations.fleet import cost, driven
from mipmodels.formulations.protocol import Model, Row
from mipmodels.formulations.routing import origins, row
from reliefcore.vehicles import Kind


def add_rule_rows(model: Model) -> None:
    add_window_rows(model)
    add_depot_window_rows(model)
    add_duration_rows(model)
    add_cost_limit_row(model)


def add_window_rows(model: Model) -> None:
    """earliest[i] <= a[i] <= latest[i]. Waiting needs no row, since (4) is an inequality."""
    a, instance = model.a, model.problem.instance
    earliest, latest = instance.earliest.tolist(), instance.latest.tolist()
    if opening := [i for i in model.sites if earliest[i] > 0]:
        model.window_opens = pyo.Constraint(opening, rule=lambda _, i: a[i] >= earliest[i])
    if closing := [i for i in model.sites if latest[i] < math.inf]:
        model.window_closes = pyo.Constraint(closing, rule=lambda _, i: a[i] <= min(latest[i], a[i].ub))


def add_depot_window_rows(model: Model) -> None:
    """a[i] >= (earliest[d] + t[d, i]) x[d, i] is (5) for a depot that opens late. One may also close."""
    problem, a, x, t = model.problem, model.a, model.x, model.t
    earliest, latest = problem.instance.earliest.tolist(), problem.instance.latest.tolist()
    if any(earliest[depot] > 0 for depot in model.depots):

        @model.Constraint(model.sites)
        def depot_opens(model: Model, i: int) -> Row:
            return a[i] >= sum((earliest[d] + t[d][i]) * x[d, i] for d in origins(model, i))

    if not problem.open_routes:
        add_route_ends(model, "depot_closes", lambda kind: latest[kind.depot])


def add_duration_rows(model: Model) -> None:
    """A vehicle leaves as its depot opens, so a limit on the duration is a deadline for the route's end."""
    add_route_ends(model, "duration_limit", lambda kind: kind.start + kind.max_duration)


def add_route_ends(model: Model, name: str, end: Callable[[Kind], float]) -> None:
    """If the route goes home from site i, then a[i] + t[i, d] <= end. With U the upper bound of a[i]:

    a[i] <= U - (U + t[i, d] - end) x[i, d]

    Each type of vehicle has such a term, with its own depot d and its own end.
    """
    a, t = model.a, model.t
    kinds = {k: kind for k, kind in enumerate(model.problem.kinds) if kind.most and end(kind) < math.inf}

    def in_time(model: Model, i: int) -> Row:
        U = a[i].ub
        return a[i] <= U - sum(
            max(U + t[i][kind.depot] - end(kind), 0) * driven(model, i, kind.depot, k)
            for k, kind in kinds.items()
            if (i, kind.depot) in model.x
        )

    if kinds:
        model.add_component(name, pyo.Constraint(model.sites, rule=in_time))


def add_cost_limit_row(model: Model) -> None:
    """cost <= max_cost. Huge charges are cut down to one that still breaks the limit alone."""
    if (limit := model.problem.max_cost) < math.inf:
        model.cost_limit = pyo.Constraint(expr=row(cost(model, most=2 * limit or 1) <= limit))
