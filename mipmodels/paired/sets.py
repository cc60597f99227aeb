"""What is known of each set of sites, whatever their order."""

import numpy as np

from reliefcore.arrays import Flags, Floats
from reliefcore.problem import Problem
from reliefcore.run import SUM_SLACK


def sums(amounts: Floats) -> Floats:
    """The depot's amount is left out."""
    totals = np.zeros(1)
    for amount in amounts[1:]:
        totals = np.concatenate([totals, totals + amount])
    return totals


def fitting(problem: Problem) -> Flags:
    """Whether one vehicle can take the set. It errs towards allowing."""
    light = sums(problem.instance.demands) <= problem.load_limit * (1 + SUM_SLACK)
    return light & (sums(np.ones(problem.sites + 1)) <= problem.stop_limit)
