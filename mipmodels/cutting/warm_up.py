"""Calls every kernel of branch and cut once, with the types that a real solve passes."""

from functools import cache

import numpy as np

from mipmodels.cutting.certificate import certify
from mipmodels.cutting.network import build_network
from mipmodels.cutting.relaxation import Point, Relaxation
from mipmodels.cutting.separator import Separator
from reliefcore.generated import uniform
from reliefcore.problem import Problem


@cache
def call_kernels() -> None:
    network, edges = build_network(Problem(uniform(3), "cost", vehicles=2, max_stops=2))
    lp, x = Relaxation(network, edges, lambda work: None), np.full(len(edges.cost), 2 / 3)
    lp.add_columns(np.arange(len(x)))
    point = Point(0.0, edges, x, network.flow(edges, x), np.zeros(0))
    lp.add_rows(Separator(network, seed=0).cuts(point, lp.rows))
    certify(network, edges, lp.rows, np.ones(len(network.place) + len(lp.rows.lower)))
