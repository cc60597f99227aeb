"""Where a proof starts: a bound that needs no pricing, and a guess at the duals from the known plan."""

from typing import Any

import numpy as np

from mipmodels.certifying.columns import Columns, Rows
from mipmodels.certifying.generation import State
from mipmodels.certifying.master import Multipliers, unit_of
from mipmodels.certifying.model import NEVER, Model
from reliefcore.arrays import Routes


def plain_multipliers(model: Model) -> Multipliers:
    """Each site pays the least that any route spends on reaching it, so no reduced cost is negative."""
    n, rows = model.n, Rows.first(model)
    prices = np.full(n, min(model.cutoff + 1, NEVER // 4))
    for roads in (model.roads[index] for index in np.flatnonzero(model.counts)):
        reached = roads.opens[:n] <= roads.closes[:n]
        legs = np.where(roads.step < NEVER, roads.value, NEVER).min(axis=0)[:n]
        prices = np.minimum(
            prices, np.where(reached, legs + roads.weight[:n] * (roads.opens[:n] * reached), NEVER)
        )
    multipliers = Multipliers(model, rows, np.zeros(len(model.counts) + 1 + len(rows)))
    multipliers.sets[:n] = prices
    return multipliers


def contradiction(model: Model, rows: Rows) -> dict[str, Any]:
    """The step for a set that needs more vehicles than it may have: its row taken once with each sign."""
    sites, enough = model.places(rows.sets[np.argmax(rows.lower > rows.upper)]), model.cutoff + 1
    return {"step": "bound", "prices": [0] * model.n, "sets": [[sites, enough], [sites, -enough]]}


def first_state(model: Model, routes: Routes, types: list[int]) -> State:
    """Each site's price is about what it adds to its route."""
    n, rows, node = model.n, Rows.first(model), {site: at for at, site in enumerate(model.sites)}
    prices, columns = np.zeros(n + 2), Columns.none(model)
    for route, index in zip(routes, types, strict=True):
        roads, walk = (
            model.roads[index],
            np.array([n, *(node[site] for site in route if site in node), n + 1]),
        )
        if len(walk) == 2:
            continue
        columns += Columns.of(model, index, walk[None].astype(np.int16))
        steps = roads.step[walk[:-1], walk[1:]] % NEVER
        behind = np.cumsum(roads.weight[walk[:0:-1]].astype(float))[::-1]
        legs = roads.value[walk[:-1], walk[1:]] + steps * behind
        inner = np.concatenate([[0], legs[1:-1], [0]])
        own = roads.weight[walk[1:-1]] * (roads.opens[n] + np.cumsum(steps[:-1].astype(float)))
        shared = 0 if model.objective == "minsum" else (legs[0] + legs[-1]) / (len(walk) - 2)
        prices[walk[1:-1]] = (inner[:-1] + inner[1:]) / 2 + own + shared
    duals = np.concatenate(
        [np.zeros(len(model.counts) + 1), prices[:n].clip(max=model.cutoff) / unit_of(model), [0]]
    )
    return State(rows, columns, duals)
