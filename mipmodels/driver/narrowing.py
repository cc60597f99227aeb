"""Makes a problem's numbers narrow enough for a solver, without raising any plan's value.

Scaling cannot help where one row holds both 1 and 1e13, and on such rows HiGHS proves bounds that are far too
high. Each function here gives a relaxation of the problem, so a bound on that is a bound on the original.
That holds under every rule of the road: a shorter leg makes no vehicle later and no plan dearer.
"""

import math
from dataclasses import replace
from typing import Any

import numpy as np

from reliefcore.arrays import Floats
from reliefcore.problem import Problem

#: The most that the largest time, weight or demand may be, as a multiple of the smallest that is not 0.
WIDEST = 1e8
#: From this ratio up, a solver's bound counts only as far as a second solve confirms it.
WIDE = 1e6
#: A time is absurd if it alone costs this many times as much as a whole known plan.
ABSURD = 20


def shortened(problem: Problem, upper: float) -> Problem:
    """The problem with absurd times, such as 999999 for "no road", cut down to size.

    A plan whose value falls stays above `upper`, the value of a known plan, and one that broke a rule still
    breaks it. So the optimum is the same.
    """
    instance = problem.instance
    factors = {"minsum": instance.weights, "cost": _unit_costs(problem), "minmax": np.ones(1)}
    decisive = max(upper / _least(factors[problem.objective]), _loosest_limit(problem))
    if not _longest(problem) > ABSURD * decisive > 0 or upper == 0:
        return problem
    times = np.where(np.isfinite(instance.times), np.minimum(instance.times, 2 * decisive), math.inf)
    return _with(problem, times=times, service=np.minimum(instance.service, 2 * decisive))


def _loosest_limit(problem: Problem) -> float:
    """A leg longer than this breaks every limit on time or cost to which it counts."""
    budget = problem.max_cost / _least(_unit_costs(problem))
    return _largest(np.array([*problem.instance.latest, *(kind.end for kind in problem.kinds), budget]))


def coarsened(problem: Problem) -> Problem:
    """The problem with its negligible amounts set to 0. The optimum may fall, and a proof be out of reach."""
    changes = {
        name: np.where(amounts < largest / WIDEST, 0, amounts)
        for name, amounts, largest in _too_wide(problem)
    }
    return _with(problem, **changes) if changes else problem


def is_too_wide(problem: Problem, ratio: float = WIDEST) -> bool:
    return bool(_too_wide(problem, ratio)) or has_wide_charges(problem, ratio)


def has_wide_charges(problem: Problem, ratio: float = WIDEST) -> bool:
    """Whether the vehicle types' costs, where they matter, are too far apart. These are not narrowed."""
    if not problem.has_types or (problem.objective != "cost" and problem.max_cost == math.inf):
        return False
    legs = problem.travel[problem.arcs]
    ends = [legs[legs > 0].min(), legs.max()] if legs.any() else []
    charges = np.append(np.outer(_unit_costs(problem), ends), [kind.fixed_cost for kind in problem.kinds])
    return bool(((charges > 0) & (charges < charges.max() / ratio)).any())


def _too_wide(problem: Problem, ratio: float = WIDEST) -> list[tuple[str, Floats, float]]:
    """The arrays that hold a negligible amount, each with the amount beside which it is negligible."""
    instance = problem.instance
    longest = max(_longest(problem), instance.earliest.max())  # a late opening makes a large big-M too
    used = [("times", instance.times, longest), ("service", instance.service, longest)]
    if problem.objective == "minsum":
        used.append(("weights", instance.weights, instance.weights.max()))
    if problem.capacitated:
        used.append(("demands", instance.demands, instance.demands.max()))
    return [(name, a, largest) for name, a, largest in used if ((a > 0) & (a < largest / ratio)).any()]


def _longest(problem: Problem) -> float:
    return max(_largest(problem.instance.times), problem.instance.service.max())


def _largest(amounts: Floats) -> float:
    return float(amounts.max(initial=0, where=np.isfinite(amounts)))


def _least(factors: Floats) -> float:
    """The least factor above 0, and at most 1."""
    return float(factors.min(initial=1, where=factors > 0))


def _unit_costs(problem: Problem) -> Floats:
    return np.array([kind.unit_cost for kind in problem.kinds], dtype=float)


def _with(problem: Problem, **arrays: Any) -> Problem:
    return replace(problem, instance=replace(problem.instance, **arrays))
