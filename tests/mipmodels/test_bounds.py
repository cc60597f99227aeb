import pytest

from mipmodels.bounds import cheap_bound
from reliefcore.generated import awkward_problem
from reliefcore.problem import OBJECTIVES
from verify.dp import optimum


@pytest.mark.parametrize("objective", OBJECTIVES)
def test_the_cheap_bound_never_passes_the_optimum_and_often_meets_it(objective):
    met = 0
    for seed in range(300):
        problem = awkward_problem(seed, objective=objective)
        if truth := optimum(problem):
            assert cheap_bound(problem) <= truth[0], seed
            met += cheap_bound(problem) > 0.999 * truth[0]
    assert met > 30
