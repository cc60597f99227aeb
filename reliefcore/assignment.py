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

    def rank(chosen: Ints | None) -> tuple[float, float]:
        return _total(values, chosen), _total(costs, chosen)

    best, stack = None, [np.isfinite(values)]
    while stack:
        allowed = stack.pop()
        fairest, within = (_match(np.where(allowed, amounts, np.inf)) for amounts in (values, costs))
        if fairest is None or within is None or _total(costs, within) > budget:
            continue
        if _total(costs, fairest) <= budget:
            nudge = 1e-9 * (_total(values, fairest) or 1) / (_total(costs, fairest) or 1)
            thrifty = _match(np.where(allowed, values + nudge * costs, np.inf))
            best = min(best, fairest, thrifty if _total(costs, thrifty) <= budget else None, key=rank)
            continue
        bound, within, over = _relax(np.where(allowed, values, np.inf), costs, budget, within, fairest)
        best = min(best, within, key=rank)
        if max(bound, _total(values, fairest)) < _total(values, best):
            route = int(np.argmax(slots[within] != slots[over]))
            dear = slots == slots[over[route]]
            for side in (dear, ~dear):
                stack.append(allowed.copy())
                stack[-1][route] &= side
    return best


def _relax(
    values: Floats, costs: Floats, budget: float, within: Ints, over: Ints
) -> tuple[float, Ints, Ints]:
    """The Lagrangian bound of the budget, and two assignments that give it: one within it and one over.

    The price of cost is the slope between the two. An assignment below that line replaces one of them.
    """
    while True:
        saved = _total(costs, over) - _total(costs, within)
        price = max(0.0, (_total(values, within) - _total(values, over)) / saved)
        priced = values + price * np.where(np.isfinite(values), costs, 0)
        found = _match(priced)
        assert found is not None
        least = _total(priced, found)
        if least >= (1 - 1e-12) * min(_total(priced, within), _total(priced, over)):
            return least - price * budget - 1e-15 * least, within, over
        within, over = (found, over) if _total(costs, found) <= budget else (within, found)
