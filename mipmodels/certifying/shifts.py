"""How many binary digits each kind of number keeps."""

import math
from typing import NamedTuple

import numpy as np

from reliefcore.arrays import Floats
from reliefcore.problem import Problem


class Shifts(NamedTuple):
    """The powers of two by which each kind of number is multiplied before it is rounded down."""

    time: int
    load: int
    cost: int
    value: int


def choose_shifts(problem: Problem, exceeds: float | None) -> Shifts:
    """As many digits as 64 bits allow. Whole times and loads stay as they are, so that more labels tie."""
    instance, minsum = problem.instance, problem.objective == "minsum" and exceeds is not None

    def filling(size: float, bits: int) -> int:
        return min(1000, bits - math.frexp(size or 1)[1])

    def unless_whole(shift: int, *arrays: Floats) -> int:
        return min(shift, 0) if all((array == np.floor(array)).all() for array in arrays) else shift

    weight = float(instance.weights.sum()) + problem.count_return
    dues = np.array([*instance.latest, *(kind.end for kind in problem.kinds), *instance.earliest])
    span = float(dues[dues < math.inf].max())
    if exceeds is not None and problem.objective != "cost":
        span = 16 * exceeds / (weight or 1) if minsum else exceeds
    time = min(filling(span, 47), filling(instance.earliest.max(), 55) if instance.earliest.any() else 1000)
    time = unless_whole(time, instance.times, instance.service, instance.earliest)
    value = filling((exceeds or 0) * (problem.fleet if problem.objective == "minmax" else 1), 44)
    if minsum:  # a product needs the digits of both its factors, and leaves less room for large multipliers
        by_weight = unless_whole(filling(weight, 26), instance.weights)
        value = min(max(value, by_weight + min(time, filling(span, 33))), value + 10)
        time = min(time, value - by_weight)
        value = min(value, time + filling(weight, 55))
    load = unless_whole(filling(float(instance.demands.sum()), 55), instance.demands)
    return Shifts(time, load, filling(problem.max_cost, 30) if problem.max_cost < math.inf else 0, value)
