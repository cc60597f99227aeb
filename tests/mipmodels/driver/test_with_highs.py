import math

import numpy as np
import pytest

import reliefroute as rr
from mipmodels.driver import plans
from mipmodels.driver.linear import translate
from mipmodels.driver.relaxation import dual_bound, relax
from mipmodels.driver.with_highs import Attempt, completed, solve_with_highs
from reliefcore.generated import uniform
from reliefcore.run import Run

PROBLEM = rr.Problem(uniform(10), "minsum", 2, capacity=6)
START = [[1, 2, 3, 4, 5], [6, 7, 8, 9, 10]]


@pytest.mark.parametrize("name", ["bard", "bard-tight", "flow", "layered"])
def test_the_start_reaches_highs_and_comes_back_when_no_nodes_are_allowed(name):
    model, run = translate(rr.build_model(PROBLEM, name)), Run(PROBLEM)
    start = completed(model, START, run).values
    outcome = solve_with_highs(Attempt(model, run, start), mip_max_nodes=0)
    assert plans.decode(model.arc_values(outcome.values)) == START
    assert model.cost @ outcome.values == pytest.approx(rr.check(PROBLEM, START).value)


def test_with_no_start_and_no_nodes_nothing_comes_back():
    attempt = Attempt(translate(rr.build_model(PROBLEM, "bard")), Run(PROBLEM))
    assert solve_with_highs(attempt, mip_max_nodes=0).values is None


def test_an_overloaded_plan_has_no_completion():
    model = translate(rr.build_model(PROBLEM, "bard"))
    outcome = completed(model, [range(1, 11)], Run(PROBLEM))
    assert (outcome.values, outcome.bound) == (None, math.inf)


def test_an_error_in_a_callback_is_raised_after_highs_has_stopped():
    attempt = Attempt(translate(rr.build_model(PROBLEM, "bard")), Run(PROBLEM), on_bound=lambda bound: 1 / 0)
    with pytest.raises(ZeroDivisionError):
        solve_with_highs(attempt)


def test_the_relaxations_bound_is_close_under_the_solvers_duals_and_valid_under_any():
    model = translate(rr.build_model(PROBLEM, "flow"))
    relaxation = relax(model, Run(PROBLEM))
    assert relaxation.value * (1 - 1e-7) <= relaxation.bound <= relaxation.value
    for duals in np.random.default_rng(0).normal(size=(20, len(model.row_lower))):
        assert dual_bound(model, duals) <= relaxation.value
