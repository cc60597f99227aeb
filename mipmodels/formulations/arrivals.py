"""Arrival variables, and the three objectives in terms of them. Both big-M models are built on these."""

from collections.abc import Sequence

import pyomo.environ as pyo

from mipmodels.formulations.fleet import cost
from mipmodels.formulations.protocol import Model, Row
from mipmodels.formulations.routing import homes
from mipmodels.formulations.windows import elapsed, horizon


def add_arrivals(model: Model, earliest: Sequence[float], latest: Sequence[float]) -> None:
    """a[i] is the arrival at site i. The paper has no service times; here t[i][j] includes the one at i."""
    model.t = elapsed(model.problem).tolist()
    model.a = pyo.Var(model.sites, bounds=lambda model, i: (earliest[i], latest[i]))
    model.arrivals_may_lag = True  # see no_idling_rows


def add_objective(model: Model) -> None:
    """One of three objectives. If returns count, they join the arrivals, each with weight 1.

    cost    (1)  sum_ij t[i, j] x[i, j], without service
    minsum       sum_i w[i] a[i]
    minmax       latest, where latest >= a[i] for each site i
    """
    problem, a = model.problem, model.a
    if problem.objective == "cost":
        model.objective = pyo.Objective(expr=cost(model))
    elif problem.objective == "minsum":
        w = problem.instance.weights.tolist()
        returns = sum(add_returns(model).values()) if problem.count_return else 0
        model.objective = pyo.Objective(expr=sum(w[i] * a[i] for i in model.sites) + returns)
    else:
        add_latest(model)
        model.objective = pyo.Objective(expr=model.latest)


def add_latest(model: Model) -> None:
    """latest >= a[i] + t[i, 0] x[i, 0], where the second term is there only if returns count."""
    a, x, t = model.a, model.x, model.problem.legs.tolist()
    last = max(a[i].ub + max((t[i][d] for d in homes(model, i)), default=0) for i in model.sites)
    model.latest = pyo.Var(bounds=(0, last))

    @model.Constraint(model.sites)
    def latest_arrival(model: Model, i: int) -> Row:
        return model.latest >= a[i] + sum(t[i][d] * x[i, d] for d in homes(model, i))


def add_returns(model: Model) -> pyo.Var:
    """back[i] is when the route that ends at site i is back at its depot, and 0 if none ends there.

    back[i] >= a[i] + t[i, 0] x[i, 0] - M (1 - x[i, 0]),  with M the upper bound of a[i]
    """
    a, x, t = model.a, model.x, model.t
    longest = {i: max((t[i][d] for d in homes(model, i)), default=0) for i in model.sites}
    model.back = pyo.Var(model.sites, bounds=lambda model, i: (0, a[i].ub + longest[i]))

    @model.Constraint(model.sites)
    def return_arrival(model: Model, i: int) -> Row:
        way_home = sum(t[i][d] * x[i, d] for d in homes(model, i))
        return model.back[i] >= a[i] + way_home - a[i].ub * (1 - sum(x[i, d] for d in homes(model, i)))

    return model.back


def no_idling_rows(model: Model) -> Model:
    """(4) and (5) from the other side: a vehicle waits only for a window to open, and no longer.

    no_idling       a[j] <= a[i] + t[i, j] + M (1 - x[i, j] + waits[j])     a depot's a is its opening
    until_open      a[j] <= earliest[j] + M (1 - waits[j])                  waits[j] is binary

    The models only push arrivals up, which is enough to minimise them. But a row that a user adds, such as
    a[3] <= a[5], could then be met by pretending that site 5 is reached later than it is.
    """
    a, x, t = model.a, model.x, model.t
    M, earliest = horizon(model.problem), model.problem.instance.earliest.tolist()
    apart = pyo.Block(concrete=True)  # the user's model stays as it is
    opening = [j for j in model.sites if earliest[j] > 0]
    apart.waits = waits = pyo.Var(opening, domain=pyo.Binary)

    @apart.Constraint([(i, j) for i, j in model.arcs if j in model.sites])
    def no_idling(_: Model, i: int, j: int) -> Row:
        before = a[i] if i in model.sites else earliest[i]
        return a[j] <= before + t[i][j] + M * (1 - x[i, j] + (waits[j] if earliest[j] > 0 else 0))

    @apart.Constraint(opening)
    def until_open(_: Model, j: int) -> Row:
        return a[j] <= earliest[j] + M * (1 - waits[j])

    return apart
