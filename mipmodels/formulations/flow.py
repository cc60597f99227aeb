"""No big-M: what the objective depends on flows along the arcs, and only along those that are driven.

cost      the load on board
minsum    the weight still to be served; an arc delays all of it by the arc's time
minmax    the time since leaving the depot
"""

import math

import pyomo.environ as pyo

from mipmodels.formulations.clock import add_clock
from mipmodels.formulations.deliveries import add_delivery_flow, add_load_flow, add_stops_flow
from mipmodels.formulations.protocol import Formulation, Model, Row
from mipmodels.formulations.routing import (
    NEGLIGIBLE,
    add_average_route_row,
    add_routing_rows,
    arc_count,
    new_model,
    travel,
)
from mipmodels.formulations.windows import Windows, arrival_windows, horizon, longest_sum
from reliefcore.problem import Problem


def build(problem: Problem, upper: float = math.inf) -> Model:
    windows = arrival_windows(problem, upper)
    model = new_model(problem, "flow", windows.arcs)
    add_routing_rows(model)
    if problem.objective == "cost":
        model.objective = pyo.Objective(expr=travel(model, problem.legs))
    elif problem.objective == "minsum":
        add_weight_flow(model)
    else:
        add_time_flow(model, windows)
    if problem.capacitated:
        add_load_flow(model)
    if needs_stops_flow(problem):
        add_stops_flow(model)
    return model


def add_weight_flow(model: Model) -> None:
    """Minimise sum_ij t[i, j] weight[i, j]. A return that counts waits for every leg of its route."""
    problem = model.problem
    t, weights = problem.legs.tolist(), problem.instance.weights
    add_delivery_flow(model, "weight", weights, limit=longest_sum(weights, problem.stop_limit))
    waiting = sum(t[i][j] * model.weight[i, j] for i, j in model.weight)
    returns = travel(model, problem.legs) if problem.count_return else 0
    model.objective = pyo.Objective(expr=waiting + returns)


def add_time_flow(model: Model, windows: Windows) -> None:
    """Minimise latest >= a[j] + t[j, 0] x[j, 0], with a from clock.py. t[j, 0] is 0 unless returns count."""
    x, t = model.x, model.problem.legs.tolist()
    model.a = pyo.Expression(model.sites, initialize=add_clock(model, windows, model))
    model.latest = pyo.Var(bounds=(0, max(windows.latest[j] + t[j][0] for j in model.sites)))

    @model.Constraint(model.sites)
    def latest_arrival(model: Model, j: int) -> Row:
        return model.latest >= model.a[j] + t[j][0] * x[j, 0]

    add_average_route_row(model)
    model.objective = pyo.Objective(expr=model.latest)


def needs_stops_flow(problem: Problem) -> bool:
    """For a stop limit, or if the objective's own flow could go round a loop unchanged."""
    instance = problem.instance
    if problem.stop_limit < problem.sites:
        return True
    if problem.objective == "minmax":
        short = problem.legs[1:, 1:] <= NEGLIGIBLE * horizon(problem)
        return int(short.sum()) > problem.sites  # more than the diagonal
    if problem.objective == "minsum":
        return bool(instance.weights[1:].min() <= NEGLIGIBLE * instance.weights.sum())
    return not problem.capacitated or bool(instance.demands[1:].min() <= NEGLIGIBLE * problem.capacity)


def variables(problem: Problem) -> int:
    flows = (problem.objective != "cost") + problem.capacitated + needs_stops_flow(problem)
    return (1 + flows) * arc_count(problem)


FORMULATION = Formulation(build, variables)
