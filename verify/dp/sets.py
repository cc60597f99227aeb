"""What both dynamic programs share. A set is a bit mask in which bit j stands for `site_numbers[j]`."""

import math
from typing import NamedTuple

import numpy as np

from reliefcore.arrays import Flags, Floats, Routes
from reliefcore.problem import Problem
from reliefcore.vehicles import Kind


class Plan(NamedTuple):
    value: float
    routes: Routes
    types: list[int]


class Stopped(Exception):
    """The caller asked the program to stop before its tables were full."""


def set_sums(amounts: Floats) -> Floats:
    """The sum of a per-site amount over each set of sites."""
    sums = np.zeros(1)
    for amount in amounts:
        sums = np.concatenate((sums, sums + amount))
    return sums


def servable(problem: Problem, kind: Kind) -> Flags:
    """For each set, whether it is within the kind's capacity and stop limit."""
    demands, limit = problem.instance.demands[problem.instance.site_numbers], kind.load_limit
    loads = set_sums(demands)
    for sites in np.flatnonzero(abs(loads - limit) < 1e-14 * limit):  # where round-off could decide
        loads[sites] = math.fsum(demands[sites >> np.arange(len(demands)) & 1 == 1])
    return (loads <= limit) & (set_sums(np.ones(problem.sites)) <= kind.stop_limit)
