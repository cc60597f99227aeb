"""Frontiers of small problems with one or two vehicles, from tables over all sets of sites.

A plan is a set and its complement. A set is a bit mask in which bit j stands for site j + 1.
"""

from reliefcore.problem import Problem

#: A table then takes 168 MB.
MAX_SITES = 20


def takes(problem: Problem) -> bool:
    return not problem.rules and problem.fleet <= 2 and problem.sites <= MAX_SITES
