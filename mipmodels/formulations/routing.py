"""What every formulation shares: a binary for each arc, and the rows that join arcs into routes.

Equation numbers are those of Campbell, Vandenbussche and Hermann, section 4.
"""

from collections.abc import Iterable
from typing import Any

import numpy as np
import pyomo.environ as pyo

from mipmodels.formulations.clock import add_arrivals_on_demand
from mipmodels.formulations.protocol import Arc, Expression, Model, Row
from reliefcore.arrays import Floats
from reliefcore.problem import Problem

#: Solvers take 0.999999 for 1, so a row with the constant M may be off by M / 1,000,000. A step smaller
#: than this share of M cannot be relied on to break a loop.
NEGLIGIBLE = 2e-5


class RoutingModel(pyo.ConcreteModel):
    """A plain Pyomo model, except that one without the arrivals `a` gains them when they are first used."""

    def __getattr__(self, name: str) -> Any:
        return add_arrivals_on_demand(self) if name == "a" else super().__getattr__(name)


def new_model(problem: Problem, name: str, arcs: Iterable[Arc] | None = None) -> Model:
    """The sets, and (6): x[i, j] is 1 if a vehicle drives from i to j.

    There is no arc with i = j, between two depots or along a missing leg. An open route still ends with an
    arc to its depot, which is not driven and has the length 0 in `problem.travel`.
    """
    model, instance = RoutingModel(name), problem.instance
    model.problem = problem
    model.places = pyo.RangeSet(0, instance.places - 1)
    model.depots = pyo.Set(initialize=instance.depots)
    model.sites = pyo.Set(initialize=instance.site_numbers.tolist())
    pairs = np.argwhere(problem.arcs).tolist() if arcs is None else arcs
    model.arcs = pyo.Set(dimen=2, initialize=[(i, j) for i, j in pairs])
    depots = set(instance.depots)
    model.inner_arcs = pyo.Set(dimen=2, initialize=[arc for arc in model.arcs if depots.isdisjoint(arc)])
    model.x = pyo.Var(model.arcs, domain=pyo.Binary)

    model.out_of = {i: [] for i in model.places}
    model.into = {j: [] for j in model.places}
    for i, j in model.arcs:
        model.out_of[i].append(j)
        model.into[j].append(i)
    return model


def add_routing_rows(model: Model) -> None:
    """Their solutions are at most k routes from a depot, and perhaps loops that never touch one.

    (2)  sum_j x[i, j] = 1                  for each site i
    (3)  sum_j x[i, j] = sum_j x[j, i]      for each place i
         sum_j x[0, j] <= k

    The paper has no fleet limit, and without one minsum sends a vehicle to each site.
    """
    x = model.x

    @model.Constraint(model.sites)
    def visit_once(model: Model, i: int) -> Row:
        return row(sum(x[i, j] for j in model.out_of[i]) == 1)

    @model.Constraint(model.places)
    def flow_balance(model: Model, i: int) -> Row:
        return row(sum(x[i, j] for j in model.out_of[i]) == sum(x[j, i] for j in model.into[i]))

    routes = sum(x[depot, j] for depot in model.depots for j in model.out_of[depot])
    model.fleet_limit = pyo.Constraint(expr=row(routes <= model.problem.fleet))


def row(relation: Row) -> Row:
    """Missing legs can leave a sum empty. Python then decides the relation, and Pyomo refuses a bool."""
    if isinstance(relation, bool):
        return pyo.Constraint.Skip if relation else pyo.Constraint.Infeasible
    return relation


def homes(model: Model, site: int) -> list[int]:
    """The depots at which a route can end after this site."""
    return [depot for depot in model.depots if (site, depot) in model.x]


def origins(model: Model, site: int) -> list[int]:
    """The depots from which a route can begin with this site."""
    return [depot for depot in model.depots if (depot, site) in model.x]


def travel(model: Model, times: Floats) -> Expression:
    """(1)  sum_ij t[i, j] x[i, j]"""
    t = times.tolist()
    return sum(t[i][j] * model.x[i, j] for i, j in model.arcs)


def add_average_route_row(model: Model) -> None:
    """k latest >= sum_ij t[i, j] x[i, j]: the longest of k routes is no shorter than their mean."""
    problem = model.problem
    model.average_route = pyo.Constraint(expr=problem.fleet * model.latest >= travel(model, problem.legs))


def arc_count(problem: Problem) -> int:
    return problem.sites * (problem.sites - 1 + 2 * len(problem.instance.depots))
