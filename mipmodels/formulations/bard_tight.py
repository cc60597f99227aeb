"""The big-M model with the usual repairs for its weakness. The variables are those of `bard`.

1. Each arrival has a window, e[i] <= a[i] <= l[i], from shortest paths and from the best known plan.
2. Each arc has the least M that the windows allow, and an arc that fits no window is left out.
3. Rows are lifted: they use the slack that they would have under other arcs (Desrochers and Laporte).
4. For minmax, a row ties the latest arrival to the total travel.
"""

import math

from mipmodels.formulations.arrivals import add_arrivals, add_objective
from mipmodels.formulations.protocol import Formulation, Model, Row
from mipmodels.formulations.routing import add_average_route_row, add_routing_rows, arc_count, new_model
from mipmodels.formulations.totals import add_limit_rows
from mipmodels.formulations.windows import Windows, arrival_windows
from reliefcore.problem import Problem


def build(problem: Problem, upper: float = math.inf) -> Model:
    windows = arrival_windows(problem, upper)
    model = new_model(problem, "bard-tight", windows.arcs)
    add_arrivals(model, windows.earliest, windows.latest)

    add_objective(model)
    add_routing_rows(model)
    add_lifted_arrival_rows(model, windows)
    add_lifted_windows(model, windows)
    add_limit_rows(model, big_m=max(windows.latest), lifted=True)
    if problem.objective == "minmax":
        add_average_route_row(model)
    return model


def add_lifted_arrival_rows(model: Model, windows: Windows) -> None:
    """(4) with M = l[i] + t[i, j] - e[j], and a term that makes it tight when x[j, i] = 1 as well.

    t[i, j] + a[i] + (M - t[i, j] - t[j, i]) x[j, i] <= a[j] + M (1 - x[i, j])
    """
    a, x, t = model.a, model.x, model.t

    @model.Constraint(model.inner_arcs)
    def next_arrival(model: Model, i: int, j: int) -> Row:
        M = windows.latest[i] + t[i][j] - windows.earliest[j]
        lift = (M - t[i][j] - t[j][i]) * x[j, i] if (j, i) in x else 0
        return t[i][j] + a[i] + lift <= a[j] + M * (1 - x[i, j])


def add_lifted_windows(model: Model, windows: Windows) -> None:
    """One arc enters site j, and the window at its tail narrows j's own. The first row contains (5).

    a[j] >= sum_i (e[i] + t[i, j]) x[i, j]
    a[j] <= sum_i min(l[i] + t[i, j], l[j]) x[i, j]
    """
    a, x, t = model.a, model.x, model.t
    earliest, latest = windows.earliest, windows.latest

    @model.Constraint(model.sites)
    def not_before(model: Model, j: int) -> Row:
        return a[j] >= sum((earliest[i] + t[i][j]) * x[i, j] for i in model.into[j])

    @model.Constraint(model.sites)
    def not_after(model: Model, j: int) -> Row:
        return a[j] <= sum(min(latest[i] + t[i][j], latest[j]) * x[i, j] for i in model.into[j])


FORMULATION = Formulation(build, variables=arc_count)
