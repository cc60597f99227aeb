"""How far a floating-point solver's word goes."""

import math

import numpy as np
from numpy.typing import ArrayLike

from reliefcore.problem import Problem


def lowered(bound: float, largest_term: float) -> float:
    """A solver's bound on a scaled model, less its possible error.

    The error has three sources: the LP's relative tolerances, the absolute margin by which a node is pruned,
    and round-off in the largest term that the objective can have, which matters where the data are wide.
    """
    return bound * (1 - 1e-7) - 2e-5 - 1e-9 * largest_term


def grain(problem: Problem) -> float:
    """A number of which every plan's value is a multiple, or 0. A bound may be rounded up to a multiple."""
    if not problem.integral:
        return 0.0
    instance, legs = problem.instance, problem.legs[problem.arcs]
    if problem.objective == "cost":
        travel = _divisor(legs) * _divisor([kind.unit_cost for kind in problem.kinds])
        return float(math.gcd(travel, _divisor([kind.fixed_cost for kind in problem.kinds])))
    arrival = math.gcd(_divisor(legs), _divisor(instance.earliest))
    weights = np.append(instance.weights, problem.count_return)
    return float(arrival * (_divisor(weights) if problem.objective == "minsum" else 1))


def rounded_up(bound: float, grain: float) -> float:
    return math.ceil(bound / grain) * grain if grain > 0 and math.isfinite(bound) else bound


def _divisor(amounts: ArrayLike) -> int:
    return int(np.gcd.reduce(np.asarray(amounts).astype(np.int64), axis=None))
