"""Compiles the certifying prover's kernels, or loads them from the cache."""

import numpy as np

from mipmodels.certifying.cuts import leg_cuts
from mipmodels.certifying.model import Model
from mipmodels.certifying.openings import plain_multipliers
from mipmodels.certifying.pool import Pool
from mipmodels.certifying.pricing import WalkPricer
from reliefcore.instance import Instance
from reliefcore.problem import Problem
from reliefcore.run import Run


def compile_kernels() -> None:
    """Run each kernel once, on two sites."""
    problem = Problem(Instance.from_matrix(np.ones((3, 3))))
    model = Model(problem, 3, [1, 2], counts_stops=False)
    multipliers = plain_multipliers(model)
    routes = WalkPricer(model, Run(problem)).listed(multipliers, 100)
    assert routes is not None
    Pool(model, routes).reduced(multipliers)
    leg_cuts(model, routes[:1].flows(np.ones(1), model.n))
