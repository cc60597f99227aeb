import math

import numpy as np
import pytest

import reliefroute as rr
from mipmodels.formulations.cuts import broken_rows
from reliefcore.generated import awkward_problem, uniform
from verify.dp import optimum


def test_the_pyomo_model_with_cuts_between_solves_agrees_with_the_dp():
    for seed in range(40):
        problem = awkward_problem(seed, objective="cost")
        if seed % 3 == 0:
            problem = rr.Problem(problem.instance, "minmax", 1, math.inf, count_return=problem.count_return)
        result, best = (
            rr.solve_model(rr.build_model(problem, "cuts"), start=False, threads=1),
            optimum(problem),
        )
        assert result.status == ("optimal" if best else "infeasible")
        assert result.value == (pytest.approx(best[0], rel=1e-6) if best else None)


def test_a_loop_away_from_the_depot_gets_its_subtour_row():
    x = np.zeros((6, 6))
    x[[0, 1, 2, 3, 4, 5], [1, 2, 0, 4, 5, 3]] = 1
    (cut,) = broken_rows(rr.Problem(uniform(5), "cost"), x)
    assert sorted(cut.arcs) == [(3, 4), (3, 5), (4, 3), (4, 5), (5, 3), (5, 4)]
    assert cut.upper == 2


def test_the_method_proves_a_tour():
    problem = rr.Problem(uniform(12), "cost")
    result = rr.solve(problem, "cuts", start=False)
    assert (result.status, result.value) == ("optimal", optimum(problem)[0])


@pytest.mark.parametrize("objective, vehicles", [("minsum", 1), ("minmax", 2)])
def test_a_value_that_is_no_sum_of_legs_is_refused(objective, vehicles):
    with pytest.raises(rr.InputError, match="minmax with one vehicle"):
        rr.solve(rr.Problem(uniform(5), objective, vehicles), "cuts")
