import math

import pytest

import reliefroute as rr
from reliefcore.errors import SolverFault
from reliefcore.run import Run


def run_with_plan(scale=1):
    """Its plan is worth 3 times the scale, and the other order 5 times."""
    times = [[0, scale, 2 * scale], [scale, 0, scale], [2 * scale, scale, 0]]
    run = Run(rr.Problem(rr.Instance.from_matrix(times)))
    run.offer([[1, 2]])
    return run


def test_only_a_feasible_and_better_plan_is_kept():
    run = run_with_plan()
    assert not run.offer([[2, 1]])
    assert not run.offer([[1]])
    assert not run.offer([[1], [2]])
    assert run.routes == [[1, 2]]


def test_a_bound_is_rounded_up_on_whole_numbers_only():
    whole, fractional = run_with_plan(), run_with_plan(0.9)
    whole.raise_bound(2.1)
    fractional.raise_bound(2.1)
    assert (whole.status, whole.bound) == ("optimal", 3)
    assert (fractional.status, fractional.bound) == ("feasible", 2.1)


def test_a_large_whole_value_needs_its_bound_exactly():
    run = run_with_plan(1e9)
    run.raise_bound(3e9 - 1)
    assert run.status == "feasible"


@pytest.mark.parametrize("bound", [4, math.inf])
def test_a_bound_above_a_known_plan_is_a_fault(bound):
    with pytest.raises(SolverFault):
        run_with_plan().raise_bound(bound)


def test_a_plan_below_the_bound_withdraws_the_bound():
    run = Run(run_with_plan().problem)
    run.raise_bound(4)
    run.offer([[1, 2]])
    assert (run.status, run.progress().bound) == ("feasible", None)
    assert "disproved" in run.warnings[0]
