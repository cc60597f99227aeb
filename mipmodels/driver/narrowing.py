"""Makes a problem's numbers narrow enough for a solver, without raising any plan's value.

Scaling cannot help where one row holds both 1 and 1e13, and on such rows HiGHS proves bounds that are far too
high. Each function here gives a relaxation of the problem, so a bound on that is a bound on the original.
"""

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

    A plan whose value falls stays above `upper`, the value of a known plan, so the optimum is the same.
    """
    instance = problem.instance
    lightest = instance.weights[instance.weights > 0].min(initial=1) if problem.objective == "minsum" else 1
    if not _longest(problem) * lightest > ABSURD * upper > 0:
        return problem
    enough = 2 * upper / lightest
    return _with(
        problem, times=np.minimum(instance.times, enough), service=np.minimum(instance.service, enough)
    )


def coarsened(problem: Problem) -> Problem:
    """The problem with its negligible amounts set to 0. The optimum may fall, and a proof be out of reach."""
    changes = {
        name: np.where(amounts < largest / WIDEST, 0, amounts)
        for name, amounts, largest in _too_wide(problem)
    }
    return _with(problem, **changes) if changes else problem


def is_too_wide(problem: Problem, ratio: float = WIDEST) -> bool:
    return bool(_too_wide(problem, ratio))


def _too_wide(problem: Problem, ratio: float = WIDEST) -> list[tuple[str, Floats, float]]:
    """The arrays that hold a negligible amount, each with the amount beside which it is negligible."""
    instance, longest = problem.instance, _longest(problem)
    used = [("times", instance.times, longest), ("service", instance.service, longest)]
    if problem.objective == "minsum":
        used.append(("weights", instance.weights, instance.weights.max()))
    if problem.capacitated:
        used.append(("demands", instance.demands, instance.demands.max()))
    return [(name, a, largest) for name, a, largest in used if ((a > 0) & (a < largest / ratio)).any()]


def _longest(problem: Problem) -> float:
    return max(problem.instance.times.max(), problem.instance.service.max())


def _with(problem: Problem, **arrays: Any) -> Problem:
    fleet = problem.vehicles, problem.capacity, problem.max_stops
    return Problem(replace(problem.instance, **arrays), problem.objective, *fleet, problem.count_return)
