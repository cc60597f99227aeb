"""Arcs indexed by the number of sites left (Picard and Queyranne), for minsum with equal weights.

y[i, j, k] is 1 if a vehicle drives from i to j with k sites still to serve, j among them. That leg delays
k arrivals, so the objective needs no clock:

    minimise    sum_ijk k t[i, j] y[i, j, k]
    subject to  sum_i y[i, j, k] = sum_l y[j, l, k - 1]     for each site j and k = 1..Q
                sum_k y[i, j, k] = x[i, j]                  for each arc

k falls along every route, so there are no loops, and Q layers allow no route more than Q stops.
"""

import math

import pyomo.environ as pyo

from mipmodels.formulations.deliveries import add_load_flow
from mipmodels.formulations.protocol import Formulation, Model, Row
from mipmodels.formulations.routing import add_routing_rows, arc_count, new_model, travel
from reliefcore.problem import Problem


def build(problem: Problem, upper: float = math.inf) -> Model:
    model = new_model(problem, "layered")
    add_routing_rows(model)
    add_layers(model)
    if problem.capacitated:
        add_load_flow(model)

    t, weight = problem.legs.tolist(), float(problem.instance.weights[1])
    waiting = sum(weight * k * t[i][j] * model.y[i, j, k] for i, j, k in model.y)
    returns = travel(model, problem.legs) if problem.count_return else 0
    model.objective = pyo.Objective(expr=waiting + returns)
    return model


def add_layers(model: Model) -> None:
    Q = model.problem.stop_limit

    def layers(i: int, j: int) -> range:
        """A vehicle goes home with no site left, and has Q left only as it leaves the depot."""
        return range(1) if j == 0 else range(1, Q + 1 if i == 0 else Q)

    model.y = y = pyo.Var([(i, j, k) for i, j in model.arcs for k in layers(i, j)], domain=pyo.Binary)

    @model.Constraint(model.sites, range(1, Q + 1))
    def one_fewer_left(model: Model, j: int, k: int) -> Row:
        arriving = sum(y[i, j, k] for i in model.into[j] if k in layers(i, j))
        return arriving == sum(y[j, to, k - 1] for to in model.out_of[j] if k - 1 in layers(j, to))

    @model.Constraint(model.arcs)
    def in_one_layer(model: Model, i: int, j: int) -> Row:
        return sum(y[i, j, k] for k in layers(i, j)) == model.x[i, j]


def refusal(problem: Problem) -> str | None:
    weights = problem.instance.weights[1:]
    if problem.objective != "minsum" or weights.min() != weights.max():
        return "minsum with equal weights"
    return None


def variables(problem: Problem) -> int:
    return (problem.stop_limit + problem.capacitated) * arc_count(problem)


FORMULATION = Formulation(build, variables, refusal)
