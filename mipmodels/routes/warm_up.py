"""Calls each kernel once on a tiny problem, so that compiling happens before a solve's clock starts."""

from functools import cache

import numpy as np

from mipmodels.routes.cuts.subsets import capacity_cuts, subset_cuts
from mipmodels.routes.goals import LeastValue
from mipmodels.routes.master.certificate import certify
from mipmodels.routes.master.lp import Solution
from mipmodels.routes.master.rows import first_rows
from mipmodels.routes.network import as_walks, network_of
from mipmodels.routes.options import Options
from mipmodels.routes.pricing.labeller import Labeller
from mipmodels.routes.pricing.pool import Pool
from mipmodels.routes.pricing.pricer import LabelPricer
from mipmodels.routes.pricing.reduction import viable_routes, viable_starts
from mipmodels.routes.tree import backtracking
from reliefcore.generated import uniform
from reliefcore.problem import Problem
from reliefcore.run import Run


@cache
def call_kernels() -> None:
    problem = Problem(uniform(3), "cost", vehicles=2)
    network, goal = network_of(problem), LeastValue(Run(problem), lambda: None)
    rows, duals = first_rows(network), np.zeros(network.places)
    labeller = Labeller(network, goal, Options(pricing_labels=100))
    least = LabelPricer(labeller).price(rows, duals, np.inf, -1).least
    certificate = certify(network, rows, duals, least, goal.cutoff)
    starts = viable_starts(labeller, labeller.view(rows, duals), goal.cutoff)
    walks = viable_routes(labeller, certificate, goal.cutoff, starts, 100, 10_000)
    assert walks is not None
    labeller.graph.allows(walks)
    backtracking.settles(Pool(network, walks), certificate, goal, 0)
    pairs = Solution(0.0, duals, as_walks([[1, 2], [2, 3], [3, 1]]), np.full(3, 0.5), artificial=False)
    (capacity_cuts(network, pairs) + subset_cuts(network, pairs, 1, remember_all=False)).coefficients(walks)
