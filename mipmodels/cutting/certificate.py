"""Bounds that do not rest on the LP solver.

For any multipliers y on rows `lower <= A x <= upper`, and 0 <= x <= most,

    cost . x  >=  sum of y (lower if y > 0 else upper)  +  sum of most * min(0, cost - y A).

The solver only suggests y. It is rounded to a grid on which every product and sum with it is exact.
"""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from mipmodels.cutting.network import Edges, Network
from mipmodels.cutting.rows import Rows, prices
from reliefcore.arrays import Floats
from reliefcore.run import Run

#: Each step that is not exact errs by less than this share of its result.
_ROUNDING = 2.0**-51

#: The pairs of an edge and a row in one call of the kernel, which then returns soon enough.
_CHUNK = 30_000_000


class Certificate(NamedTuple):
    bound: float
    reduced: Floats  # a plan that uses the edge costs at least this much more than the bound

    def bounds_if_used(self) -> Floats:
        return (self.bound + np.maximum(self.reduced, 0)) - _ROUNDING * (abs(self.bound) + abs(self.reduced))


def certify(network: Network, edges: Edges, rows: Rows, duals: Floats, run: Run | None = None) -> Certificate:
    """A bound on the plans that keep to these edges and rows. The degree rows' duals come first.

    Pricing a million edges takes seconds. If the run is finished meanwhile, the certificate proves nothing.
    """
    lower, upper = np.append(network.least_degree, rows.lower), np.append(network.most_degree, rows.upper)
    sides = np.where(duals > 0, lower, upper)
    usable = np.isfinite(sides) & np.isfinite(duals)
    duals, sides = np.where(usable, duals, 0), np.where(usable, sides, 0)
    # No coefficient is above its row's side, so no sum below passes 2**53 steps of the grid.
    grid = 2.0 ** (math.frexp(max(float((np.abs(duals) * sides).sum()), 1e-200))[1] - 52)
    steps = np.trunc(duals / grid).astype(np.int64)
    at_port, at_row = np.split(steps, [len(network.place)])
    binding = np.flatnonzero(at_row)
    masks = np.ascontiguousarray(rows.masks[binding].T)
    price = at_port[edges.tail] + at_port[edges.head]
    size = _CHUNK // (len(binding) + 1)
    for first in range(0, len(price), size):
        if first and run is not None and run.finished:
            return Certificate(-math.inf, np.zeros(len(price)))
        part = slice(first, first + size)
        price[part] += prices(masks, at_row[binding], edges.take(part))
    reduced = edges.cost - price * grid
    gains = (reduced * edges.most)[reduced < 0]
    total = math.fsum(
        [int(steps @ sides.astype(np.int64)) * grid, *network.constants.tolist(), *gains.tolist()]
    )
    return Certificate(total - _ROUNDING * (abs(total) - float(gains.sum())), reduced)


def certify_empty(network: Network, edges: Edges, rows: Rows, ray: Floats, run: Run) -> Certificate:
    """The same with no costs. A bound above 0 then proves that there is no such plan (Farkas's lemma)."""
    free = edges._replace(cost=np.zeros(len(edges.cost)))
    return certify(replace(network, constants=np.zeros(0)), free, rows, ray, run)
