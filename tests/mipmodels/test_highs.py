from concurrent.futures import ThreadPoolExecutor

import pytest

import reliefroute as rr
from mipmodels.highs import new_highs, set_options
from reliefcore.generated import uniform
from verify.dp import optimum


def test_one_thread_can_solve_with_different_thread_counts_in_turn():
    for threads in (1, 2, 1, 3):
        highs = new_highs(threads)
        highs.addIntegral(lb=1.5, ub=9, obj=1)
        highs.run()
        assert highs.getObjectiveValue() == 2


def test_two_threads_can_solve_at_once_with_different_thread_counts():
    problems = [rr.Problem(uniform(6, seed), "minsum", 2) for seed in range(4)]
    with ThreadPoolExecutor(2) as pool:
        results = list(
            pool.map(lambda i: rr.solve(problems[i], "flow", start=False, threads=1 + i % 2), range(4))
        )
    assert [(r.status, r.value) for r in results] == [("optimal", optimum(p)[0]) for p in problems]


def test_a_misspelt_option_is_an_error():
    with pytest.raises(ValueError, match="mip_gap"):
        set_options(new_highs(), mip_gap=0.0)
