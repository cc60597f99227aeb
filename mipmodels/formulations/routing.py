"""What every formulation shares: a binary for each arc, and the rows that join arcs into routes.

Equation numbers are those of Campbell, Vandenbussche and Hermann, section 4.
"""

from collections.abc import Iterable
from itertools import permutations

import pyomo.environ as pyo

from mipmodels.formulations.protocol import Arc, Expression, Model, Row
from reliefcore.arrays import Floats
from reliefcore.problem import Problem

#: Solvers take 0.999999 for 1, so a row with the constant M may be off by M / 1,000,000. A step smaller
#: than this share of M cannot be relied on to break a loop.
NEGLIGIBLE = 2e-5


def new_model(problem: Problem, name: str, arcs: Iterable[Arc] | None = None) -> Model:
    """The sets, and (6): x[i, j] is 1 if a vehicle drives from i to j. There are no arcs with i = j."""
    model = pyo.ConcreteModel(name)
    model.problem = problem
    model.places = pyo.RangeSet(0, problem.sites)
    model.sites = pyo.RangeSet(1, problem.sites)
    model.arcs = pyo.Set(dimen=2, initialize=list(permutations(model.places, 2) if arcs is None else arcs))
    model.inner_arcs = pyo.Set(dimen=2, initialize=[(i, j) for i, j in model.arcs if i != 0 and j != 0])
    model.x = pyo.Var(model.arcs, domain=pyo.Binary)

    model.out_of = {i: [] for i in model.places}
    model.into = {j: [] for j in model.places}
    for i, j in model.arcs:
        model.out_of[i].append(j)
        model.into[j].append(i)
    return model


def add_routing_rows(model: Model) -> None:
    """Their solutions are at most k routes from the depot, and perhaps loops that never touch it.

    (2)  sum_j x[i, j] = 1                  for each site i
    (3)  sum_j x[i, j] = sum_j x[j, i]      for each place i
         sum_j x[0, j] <= k

    The paper has no fleet limit, and without one minsum sends a vehicle to each site.
    """
    x = model.x

    @model.Constraint(model.sites)
    def visit_once(model: Model, i: int) -> Row:
        return sum(x[i, j] for j in model.out_of[i]) == 1

    @model.Constraint(model.places)
    def flow_balance(model: Model, i: int) -> Row:
        return sum(x[i, j] for j in model.out_of[i]) == sum(x[j, i] for j in model.into[i])

    model.fleet_limit = pyo.Constraint(expr=sum(x[0, j] for j in model.out_of[0]) <= model.problem.fleet)


def travel(model: Model, times: Floats) -> Expression:
    """(1)  sum_ij t[i, j] x[i, j]"""
    t = times.tolist()
    return sum(t[i][j] * model.x[i, j] for i, j in model.arcs)


def add_average_route_row(model: Model) -> None:
    """k latest >= sum_ij t[i, j] x[i, j]: the longest of k routes is no shorter than their mean."""
    problem = model.problem
    model.average_route = pyo.Constraint(expr=problem.fleet * model.latest >= travel(model, problem.legs))


def arc_count(problem: Problem) -> int:
    return problem.sites * (problem.sites + 1)
