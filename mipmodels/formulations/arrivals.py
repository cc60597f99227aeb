"""Arrival variables, and the three objectives in terms of them. Both big-M models are built on these."""

from collections.abc import Sequence

import pyomo.environ as pyo

from mipmodels.formulations.protocol import Model, Row
from mipmodels.formulations.routing import travel
from mipmodels.formulations.windows import elapsed, horizon


def add_arrivals(model: Model, earliest: Sequence[float], latest: Sequence[float]) -> None:
    """a[i] is the arrival at site i. The paper has no service times; here t[i][j] includes the one at i."""
    model.t = elapsed(model.problem).tolist()
    model.a = pyo.Var(model.sites, bounds=lambda model, i: (earliest[i], latest[i]))


def add_objective(model: Model) -> None:
    """One of three objectives. If returns count, they join the arrivals, each with weight 1.

    cost    (1)  sum_ij t[i, j] x[i, j], without service
    minsum       sum_i w[i] a[i]
    minmax       latest, where latest >= a[i] for each site i
    """
    problem, a = model.problem, model.a
    if problem.objective == "cost":
        model.objective = pyo.Objective(expr=travel(model, problem.instance.times))
    elif problem.objective == "minsum":
        w = problem.instance.weights.tolist()
        returns = sum(add_returns(model).values()) if problem.count_return else 0
        model.objective = pyo.Objective(expr=sum(w[i] * a[i] for i in model.sites) + returns)
    else:
        add_latest(model)
        model.objective = pyo.Objective(expr=model.latest)


def add_latest(model: Model) -> None:
    """latest >= a[i] + t[i, 0] x[i, 0], where the second term is there only if returns count."""
    a, x, home = model.a, model.x, model.problem.legs[:, 0].tolist()
    model.latest = pyo.Var(bounds=(0, max(a[i].ub + home[i] for i in model.sites)))

    @model.Constraint(model.sites)
    def latest_arrival(model: Model, i: int) -> Row:
        return model.latest >= a[i] + home[i] * x[i, 0]


def add_returns(model: Model) -> pyo.Var:
    """back[i] is when the route that ends at site i is back at the depot, and 0 if none ends there.

    back[i] >= a[i] + t[i, 0] x[i, 0] - M (1 - x[i, 0]),  with M the upper bound of a[i]
    """
    a, x, t = model.a, model.x, model.t
    model.back = pyo.Var(model.sites, bounds=lambda model, i: (0, a[i].ub + t[i][0]))

    @model.Constraint(model.sites)
    def return_arrival(model: Model, i: int) -> Row:
        return model.back[i] >= a[i] + t[i][0] * x[i, 0] - a[i].ub * (1 - x[i, 0])

    return model.back


def no_waiting_rows(model: Model) -> Model:
    """a[j] <= a[i] + t[i, j] + M (1 - x[i, j]), with a[0] = 0: (4) and (5) from the other side.

    The models only push arrivals up, which is enough to minimise them. But a row that a user adds, such as
    a[3] <= a[5], could then be met by pretending that site 5 is reached later than it is.
    """
    a, x, t = model.a, model.x, model.t
    most = horizon(model.problem)

    def no_waiting(_: Model, i: int, j: int) -> Row:
        return a[j] <= (a[i] if i != 0 else 0) + t[i][j] + most * (1 - x[i, j])

    apart = pyo.ConcreteModel()  # the user's model stays as it is
    apart.no_waiting = pyo.Constraint([(i, j) for i, j in model.arcs if j != 0], rule=no_waiting)
    return apart
