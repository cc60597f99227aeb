"""The paper's big-M model, after Bard, Kontoravdis and Yu: equations (1)-(6) of its section 4.

    minimise    sum_ij t[i, j] x[i, j]                                              (1)
    subject to  sum_j x[i, j] = 1                           for each site i         (2)
                sum_j x[i, j] - sum_j x[j, i] = 0           for each place i        (3)
                t[i, j] + a[i] <= a[j] + T (1 - x[i, j])    for all sites i, j      (4)
                a[i] >= t[0, i] x[0, i]                     for each site i         (5)
                x[i, j] binary                                                      (6)

It is repaired where it would give wrong answers, and in no way strengthened: its weakness is the lesson.
"""

import math

from mipmodels.formulations.arrivals import add_arrivals, add_objective
from mipmodels.formulations.fleet import add_type_rows, variables
from mipmodels.formulations.protocol import Formulation, Model, Row
from mipmodels.formulations.routing import add_routing_rows, new_model, origins
from mipmodels.formulations.rules import add_rule_rows
from mipmodels.formulations.totals import add_limit_rows
from mipmodels.formulations.windows import horizon, longest_legs
from reliefcore.problem import Problem


def build(problem: Problem, upper: float = math.inf) -> Model:
    places, last = problem.instance.places, horizon(problem)
    model = new_model(problem, "bard")  # (6)
    # "Sufficiently large": with x[i, j] = 0, (4) must allow the last possible arrival at i and 0 at j.
    model.T = last + float(longest_legs(problem)[problem.instance.site_numbers].max())
    add_arrivals(model, earliest=[0] * places, latest=[last] * places)
    add_type_rows(model)  # only with several depots or vehicle types

    add_objective(model)  # (1), or minsum, or minmax
    add_routing_rows(model)  # (2), (3) and the fleet limit
    add_arrival_rows(model)  # (4), (5)
    add_limit_rows(model, model.T)  # capacity, stop limit, legs of length 0
    add_rule_rows(model)  # only with windows, a duration or a cost limit
    return model


def add_arrival_rows(model: Model) -> None:
    a, x, t, T = model.a, model.x, model.t, model.T

    @model.Constraint(model.inner_arcs)
    def next_arrival(model: Model, i: int, j: int) -> Row:
        return t[i][j] + a[i] <= a[j] + T * (1 - x[i, j])  # (4)

    @model.Constraint(model.sites)
    def first_arrival(model: Model, i: int) -> Row:
        return a[i] >= sum(t[d][i] * x[d, i] for d in origins(model, i))  # (5)


FORMULATION = Formulation(build, variables, takes_rules=True)
