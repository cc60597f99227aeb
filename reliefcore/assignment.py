"""Which type of vehicle should drive which route, for a plan that does not say."""

import math
from collections.abc import Sequence

import numpy as np

from reliefcore.arrays import Floats, Ints


def best_assignment(
    values: Floats, costs: Floats, counts: Sequence[int], budget: float, is_minmax: bool
) -> list[int] | None:
    """A type for each route that gives the least value within the budget; None if there is no way.

    Both arrays are indexed [route, type], and a value is infinite where the type cannot drive the route. A
    plan's value is the sum of its routes' or, for minmax, the greatest. Ties go to a cheap assignment.
    """
    slots = np.repeat(np.arange(len(counts)), np.minimum(counts, len(values)))
    if len(slots) < len(values):
        return None
    values, costs = values[:, slots], np.where(np.isfinite(values), costs, np.inf)[:, slots]
    chosen = _least_greatest(values, costs, budget) if is_minmax else _least_sum(values, costs, slots, budget)
    return None if chosen is None else slots[chosen].tolist()


def _match(amounts: Floats) -> Ints | None:
    """A column of its own for each row, with the least sum."""
    from scipy.optimize import linear_sum_assignment

    try:
        return np.asarray(linear_sum_assignment(amounts)[1])
    except ValueError:  # every way has an infinite entry
        return None


def _total(amounts: Floats, chosen: Ints | None) -> float:
    return math.inf if chosen is None else math.fsum(amounts[np.arange(len(chosen)), chosen])


def _least_greatest(values: Floats, costs: Floats, budget: float) -> Ints | None:
    """Bisect for the least value at which the cheapest assignment fits the budget."""
    levels, best = np.unique(values[np.isfinite(values)]), None
    while len(levels):
        middle = len(levels) // 2
        chosen = _match(np.where(values <= levels[middle], costs, np.inf))
        if chosen is not None and _total(costs, chosen) <= budget:
            levels, best = levels[:middle], chosen
        else:
            levels = levels[middle + 1 :]
    return best


def _least_sum(values: Floats, costs: Floats, slots: Ints, budget: float) -> Ints | None:
    """Branch and bound on each route's type. It branches only while the best assignment is too dear."""
    best, stack = None, [(0, np.isfinite(values))]
    while stack:
        route, allowed = stack.pop()
        fairest, cheapest = (_match(np.where(allowed, amounts, np.inf)) for amounts in (values, costs))
        if cheapest is None or _total(costs, cheapest) > budget:
            continue
        if _total(values, fairest) >= _total(values, best):
            continue
        nudge = 1e-9 * (_total(values, fairest) or 1) / (_total(costs, fairest) or 1)
        thrifty = _match(np.where(allowed, values + nudge * costs, np.inf))
        fitting = [each for each in (best, fairest, thrifty, cheapest) if _total(costs, each) <= budget]
        best = min(fitting, key=lambda each: (_total(values, each), _total(costs, each)))
        if _total(values, best) > _total(values, fairest) and route < len(values):
            for kind in np.unique(slots[allowed[route]]):
                narrower = allowed.copy()
                narrower[route] &= slots == kind
                stack.append((route + 1, narrower))
    return best
