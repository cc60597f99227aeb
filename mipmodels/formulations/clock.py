"""Arrival times without a big-M: the time flows along the arcs that are driven."""

import math

import pyomo.environ as pyo

from mipmodels.formulations.protocol import Expression, Model, Row
from mipmodels.formulations.windows import Windows, arrival_windows, elapsed


def add_clock(model: Model, windows: Windows, block: Model) -> dict[int, Expression]:
    """Put the flow in `block`, and return each site's arrival. No vehicle waits, so these are exact.

    clock[i, j] is the time at which a vehicle leaves along the arc, apart from its service at i.

    sum_k clock[j, k] = sum_i (clock[i, j] + t[i, j] x[i, j])       for each site j: its arrival
    e[i] x[i, j] <= clock[i, j] <= l[i] x[i, j]                     with the windows of `bard-tight`
    """
    x, t = model.x, elapsed(model.problem).tolist()
    earliest, latest = windows.earliest, windows.latest
    block.clock = clock = pyo.Var(model.arcs, bounds=lambda _, i, j: (0, latest[i]))
    arrival = {j: sum(clock[j, k] for k in model.out_of[j]) for j in model.sites}

    @block.Constraint(model.sites)
    def clock_advances(_: Model, j: int) -> Row:
        return arrival[j] == sum(clock[i, j] + t[i][j] * x[i, j] for i in model.into[j])

    @block.Constraint(model.arcs)
    def clock_least(_: Model, i: int, j: int) -> Row:
        return clock[i, j] >= earliest[i] * x[i, j]

    @block.Constraint(model.arcs)
    def clock_most(_: Model, i: int, j: int) -> Row:
        in_time_for_j = max(latest[j] - t[i][j], earliest[i]) if j != 0 else math.inf
        return clock[i, j] <= min(latest[i], in_time_for_j) * x[i, j]

    return arrival


def add_arrivals_on_demand(model: Model) -> pyo.Var:
    """Give `a` to a model whose objective needs no arrivals. Only a user's own row pays for them."""
    if rules := model.problem.rules:
        raise AttributeError(
            f"the model {model.name} has no arrivals `a`, and cannot gain them with {' or '.join(rules)}; "
            "define them yourself, or build bard or bard-tight, which always have them"
        )
    windows = arrival_windows(model.problem, math.inf)
    model.for_arrivals = block = pyo.Block()
    arrival = add_clock(model, windows, block)
    model.a = a = pyo.Var(model.sites, bounds=lambda _, j: (0, windows.latest[j]))
    block.reads_clock = pyo.Constraint(model.sites, rule=lambda _, j: a[j] == arrival[j])
    return a
