"""No arrival times and no big-M: a row for each set of sites forbids loops and overloads.

    minimise   sum_ij t[i, j] x[i, j]
    such that  (2), (3) and the fleet limit
               sum of x[i, j] over i and j in S  <=  |S| - r(S)      for each set S of sites

r(S) is the least number of vehicles that S needs: 1, or more under a capacity or a stop limit. A plan covers
S with at least r(S) separate pieces of route, and each piece has one arc fewer than it has sites. With
r(S) = 1 this is the subtour cut of Dantzig, Fulkerson and Johnson.

The sets are too many to list. So the model starts with the pairs alone, and after each solve the driver adds
the rows that `broken_rows` finds, until the solution is a plan.

The value must be a sum of legs. Cost is one. So is a lone vehicle's latest arrival, since the legs of minmax
include the service times and leave out the way home, unless that counts.
"""

import math
from itertools import combinations, permutations

import numpy as np
import pyomo.environ as pyo

from mipmodels import cutting
from mipmodels.formulations.protocol import Cut, Formulation, Model, Row
from mipmodels.formulations.routing import add_routing_rows, arc_count, new_model, travel
from mipmodels.separation.borders import vehicles_needed, violated_sets
from reliefcore.arrays import Floats
from reliefcore.problem import Problem


def build(problem: Problem, upper: float = math.inf) -> Model:
    model = new_model(problem, "cuts")
    add_routing_rows(model)
    add_pair_rows(model)
    model.objective = pyo.Objective(expr=travel(model, problem.legs))
    return model


def add_pair_rows(model: Model) -> None:
    """x[i, j] + x[j, i] <= 1. Without these, the first solution would pair each site with its neighbour."""

    @model.Constraint(list(combinations(model.sites, 2)))
    def no_loop_of_two(model: Model, i: int, j: int) -> Row:
        return model.x[i, j] + model.x[j, i] <= 1


def broken_rows(problem: Problem, x: Floats) -> list[Cut]:
    """Rows of the family that x breaks. A whole x breaks none only if it is a plan."""
    sets = violated_sets(problem, x + x.T)
    return [
        Cut(arcs=list(permutations(np.flatnonzero(members).tolist(), 2)), upper=float(members.sum() - r))
        for members, r in zip(sets, vehicles_needed(problem, sets), strict=True)
    ]


def refusal(problem: Problem) -> str | None:
    return None if cutting.is_sum_of_legs(problem) else "cost with any fleet, and minmax with one vehicle"


FORMULATION = Formulation(build, arc_count, refusal, separate=broken_rows, solve=cutting.solve_cuts)
