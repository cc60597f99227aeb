"""The big-M model with the usual repairs for its weakness. The variables are those of `bard`.

1. Each arrival has a window, e[i] <= a[i] <= l[i], from shortest paths, the rules and the best known plan.
2. Each arc has the least M that the windows allow, and an arc that fits no window is left out.
3. Rows are lifted: they use the slack that they would have under other arcs (Desrochers and Laporte).
4. For minmax, a row ties the latest arrival to the total travel.
"""

import math

from mipmodels.formulations.arrivals import add_arrivals, add_objective
from mipmodels.formulations.fleet import add_type_rows, variables
from mipmodels.formulations.protocol import Formulation, Model, Row
from mipmodels.formulations.routing import add_average_route_row, add_routing_rows, new_model
from mipmodels.formulations.rules import add_rule_rows
from mipmodels.formulations.totals import add_limit_rows
from mipmodels.formulations.windows import Windows, arrival_windows
from reliefcore.problem import Problem


def build(problem: Problem, upper: float = math.inf) -> Model:
    windows = arrival_windows(problem, upper)
    model = new_model(problem, "bard-tight", windows.arcs)
    add_arrivals(model, windows.earliest, windows.latest)
    add_type_rows(model)

    add_objective(model)
    add_routing_rows(model)
    add_lifted_arrival_rows(model, windows)
    add_lifted_windows(model, windows)
    add_limit_rows(model, big_m=max(windows.latest), lifted=True)
    add_rule_rows(model)
    if problem.objective == "minmax":
        add_average_route_row(model)
    return model


def add_lifted_arrival_rows(model: Model, windows: Windows) -> None:
    """(4) with M = l[i] + t[i, j] - e[j], and a term that makes it tight when x[j, i] = 1 as well.

    t[i, j] + a[i] + (M - t[i, j] - t[j, i]) x[j, i] <= a[j] + M (1 - x[i, j])

    That term says that i follows j within t[j, i]. A wait for i to open can stretch this to opens[i] - e[j].
    """
    a, x, t, opens = model.a, model.x, model.t, model.problem.instance.earliest.tolist()

    @model.Constraint(model.inner_arcs)
    def next_arrival(model: Model, i: int, j: int) -> Row:
        M = windows.latest[i] + t[i][j] - windows.earliest[j]
        back = max(t[j][i], opens[i] - windows.earliest[j])
        lift = (M - t[i][j] - back) * x[j, i] if (j, i) in x else 0
        return t[i][j] + a[i] + lift <= a[j] + M * (1 - x[i, j])


def add_lifted_windows(model: Model, windows: Windows) -> None:
    """One arc enters site j, and the window at its tail narrows j's own. The first row contains (5).

    a[j] >= sum_i max(e[i] + t[i, j], e[j]) x[i, j]
    a[j] <= sum_i min(max(l[i] + t[i, j], e[j]), l[j]) x[i, j]

    Each max matters only where a vehicle may have to wait.
    """
    a, x, t = model.a, model.x, model.t
    earliest, latest = windows.earliest, windows.latest

    @model.Constraint(model.sites)
    def not_before(model: Model, j: int) -> Row:
        return a[j] >= sum(max(earliest[i] + t[i][j], earliest[j]) * x[i, j] for i in model.into[j])

    @model.Constraint(model.sites)
    def not_after(model: Model, j: int) -> Row:
        after = {i: max(latest[i] + t[i][j], earliest[j]) for i in model.into[j]}
        return a[j] <= sum(min(after[i], latest[j]) * x[i, j] for i in after)


FORMULATION = Formulation(build, variables, takes_rules=True)
