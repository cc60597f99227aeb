import math
from itertools import pairwise

from mipmodels.goal import Goal
from reliefcore.generated import uniform
from reliefcore.problem import Problem
from reliefcore.run import Run


def test_the_wanted_value_falls_with_the_incumbent_on_both_sides_of_2_to_the_52():
    run = Run(Problem(uniform(3)))
    goal, wanted = Goal(run, lambda: None), []
    for run.value in (2.0**60, 2.0**53 + 2, 2.0**53, 2.0**52 + 1, 2.0**52, 2.0**52 - 1, 1000.0):
        wanted.append(goal.wanted)
        assert math.floor(wanted[-1]) < run.value
    assert all(earlier > later for earlier, later in pairwise(wanted))
