"""Calls each kernel once on a tiny problem, so that compiling happens before a solve's clock starts."""

from functools import cache

import numpy as np

from mipmodels.routes.cuts.subsets import capacity_cuts, subset_cuts
from mipmodels.routes.goals import LeastValue
from mipmodels.routes.master.certificate import certify
from mipmodels.routes.master.lp import Solution
from mipmodels.routes.master.rows import first_rows
from mipmodels.routes.options import Options
from mipmodels.routes.pricing.pricer import LabelPricer
from mipmodels.routes.pricing.reduction import reduce
from mipmodels.routes.tree import backtracking
from mipmodels.routes.walks import Columns, as_walks
from reliefcore.generated import uniform
from reliefcore.problem import Problem
from reliefcore.run import Run


@cache
def call_kernels() -> None:
    problem = Problem(uniform(3), "cost", vehicles=2)
    goal, options = LeastValue(Run(problem), lambda: None), Options(pricing_labels=100)
    fleet = goal.fleet()
    rows, duals, pricer = first_rows(fleet), np.zeros(fleet.places), LabelPricer(fleet, goal, options)
    certificate = certify(fleet, rows, duals, pricer.price(rows, duals, np.inf, -1).least, goal.cutoff)
    pool = reduce(pricer, certificate, goal.cutoff, options, 10_000)
    assert pool is not None
    pricer.graph.allows(pool.columns)
    backtracking.settles(pool.narrowed(fleet), certificate, goal, 0)
    pairs = Solution(
        0.0, duals, Columns.of(as_walks([[1, 2], [2, 3], [3, 1]])), np.full(3, 0.5), artificial=False
    )
    cuts = capacity_cuts(fleet, pairs) + subset_cuts(fleet, pairs, 1, remember_all=False)
    cuts.coefficients(fleet, pool.columns)
