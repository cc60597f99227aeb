"""Running totals along a route, in the manner of Miller, Tucker and Zemlin: load, stops and order."""

from collections.abc import Sequence

import pyomo.environ as pyo

from mipmodels.formulations.fleet import add_type_limit
from mipmodels.formulations.protocol import Arc, Model, Row
from mipmodels.formulations.routing import NEGLIGIBLE
from reliefcore.vehicles import Kind


def add_limit_rows(model: Model, big_m: float, lifted: bool = False) -> None:
    """The capacity, the stop limit, and a guard against loops that the arrival rows cannot see.

    Around a loop, the arrival rows (4) add up to "the loop takes no time". Sites at one address satisfy
    that, and within a solver's tolerance so do legs that are tiny beside `big_m`. Counting stops along
    those arcs alone rules such loops out; a stop limit counts along all arcs anyway.
    """
    problem, t = model.problem, model.t
    kinds = [kind for kind in problem.kinds if kind.most]
    ones, demands = [1] * len(model.places), problem.instance.demands.tolist()

    def capacity(kind: Kind) -> float:
        return min(kind.capacity, sum(demands))

    if problem.capacitated:
        add_running_total(model, "cargo", demands, max(map(capacity, kinds)), model.inner_arcs, lifted)
        add_type_limit(model, "type_capacity", model.cargo, capacity)
    if min(kind.stop_limit for kind in kinds) < problem.sites:
        add_running_total(model, "stops", ones, problem.stop_limit, model.inner_arcs, lifted)
        add_type_limit(model, "type_stops", model.stops, lambda kind: kind.stop_limit)
    elif short_arcs := [(i, j) for i, j in model.inner_arcs if t[i][j] <= NEGLIGIBLE * big_m]:
        add_running_total(model, "order", ones, problem.sites, short_arcs, lifted)


def add_running_total(
    model: Model, name: str, d: Sequence[float], limit: float, arcs: Sequence[Arc], lifted: bool
) -> None:
    """u[j] is the sum of d along the route, up to and including site j.

        d[j] <= u[j] <= limit
        u[i] + d[j] <= u[j] + limit (1 - x[i, j])       for each of the arcs

    If the vehicle drives from j to i instead, the row has limit - d[i] - d[j] to spare. The lifted row of
    Desrochers and Laporte adds that much times x[j, i] on the left.
    """
    x = model.x
    u = pyo.Var(model.sites, bounds=lambda model, j: (d[j], limit))

    def grows(model: Model, i: int, j: int) -> Row:
        lift = (limit - d[i] - d[j]) * x[j, i] if lifted and (j, i) in x else 0
        return u[i] + d[j] + lift <= u[j] + limit * (1 - x[i, j])

    model.add_component(name, u)
    model.add_component(f"{name}_grows", pyo.Constraint(arcs, rule=grows))
