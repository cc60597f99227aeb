"""Something that leaves the depot on board and is dropped off site by site (Gavish and Graves)."""

import numpy as np
import pyomo.environ as pyo

from mipmodels.formulations.protocol import Model, Row
from reliefcore.arrays import Floats


def add_delivery_flow(model: Model, name: str, amounts: Floats, limit: float) -> None:
    """f[i, j] is what is on board along the arc. Site j takes d[j], and nothing goes back to the depot.

        sum_i f[i, j] - sum_k f[j, k] = d[j]                    for each site j
        d[j] x[i, j] <= f[i, j] <= (limit - d[i]) x[i, j]       for each arc into a site

    Nothing can reach a loop that misses the depot, so there is no such loop through a site with d[j] > 0.
    """
    x, d = model.x, amounts.tolist()
    outbound = [(i, j) for i, j in model.arcs if j != 0]
    f = pyo.Var(outbound, bounds=(0, limit))

    def dropped(model: Model, j: int) -> Row:
        return sum(f[i, j] for i in model.into[j]) - sum(f[j, k] for k in model.out_of[j] if k != 0) == d[j]

    def least(model: Model, i: int, j: int) -> Row:
        return f[i, j] >= d[j] * x[i, j]

    def most(model: Model, i: int, j: int) -> Row:
        return f[i, j] <= (limit - d[i]) * x[i, j]

    model.add_component(name, f)
    model.add_component(f"{name}_dropped", pyo.Constraint(model.sites, rule=dropped))
    model.add_component(f"{name}_least", pyo.Constraint(outbound, rule=least))
    model.add_component(f"{name}_most", pyo.Constraint(outbound, rule=most))


def add_load_flow(model: Model) -> None:
    """The demand on board, which is at most the capacity."""
    add_delivery_flow(model, "cargo", model.problem.instance.demands, model.problem.capacity)


def add_stops_flow(model: Model) -> None:
    """The number of sites left, which is at most the stop limit. It rules out every loop."""
    one_each = np.minimum(np.arange(len(model.places)), 1.0)
    add_delivery_flow(model, "stops", one_each, model.problem.stop_limit)
