"""Calls every kernel of branch and cut once, with the types that a real solve passes."""

from functools import cache

import numpy as np

from mipmodels.cutting.certificate import certify
from mipmodels.cutting.network import build_network
from mipmodels.cutting.relaxation import Point
from mipmodels.cutting.rows import coefficients
from mipmodels.cutting.separator import Separator
from reliefcore.generated import uniform
from reliefcore.problem import Problem


@cache
def call_kernels() -> None:
    network, edges = build_network(Problem(uniform(3), "cost", vehicles=3, max_stops=1))
    x = np.full(len(edges.cost), 2 / 3)
    point, separator = Point(0.0, edges, x, network.flow(edges, x), np.zeros(0)), Separator(network, seed=0)
    rows = separator.border_cuts(point.flow)
    separator.pooled_cuts(point)
    separator.parity_cuts(point, rows)
    coefficients(rows.masks, edges)
    certify(network, edges, rows, np.ones(len(network.place) + len(rows.lower)))
