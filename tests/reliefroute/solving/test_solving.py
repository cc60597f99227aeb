import json
import math
import os
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

import reliefroute as rr
from reliefcore.errors import SolverFault
from reliefcore.generated import uniform
from reliefcore.run import Run
from reliefroute.solving.conclusion import conclude
from reliefroute.solving.methods import METHODS, Method
from verify.dp import optimum

PROBLEM = rr.Problem(uniform(7), "minsum", vehicles=2)
START = [[1, 2, 3], [4, 5, 6, 7]]


def solve_with(monkeypatch, method, **arguments):
    monkeypatch.setitem(METHODS, "dp", Method(method))
    return rr.solve(PROBLEM, "dp", start=START, **arguments)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"method": "best"}, "method must be one of auto, .*'best'"),
        ({"time_limit": -1}, "time_limit .* -1"),
        ({"threads": 0}, "threads .* 0"),
        ({"seed": 0.5}, "seed .* 0.5"),
        ({"start": "greedy"}, "start must be .*'greedy'"),
        ({"start": [[1, 2]]}, "site 3 is not visited"),
        ({"iterations": 5}, "only the method search"),
        ({"solver": "cbc"}, "auto uses no MIP solver"),
    ],
)
def test_a_bad_argument_is_named(arguments, message):
    with pytest.raises(rr.InputError, match=message):
        rr.solve(PROBLEM, **arguments)


def test_the_start_is_reported_and_improved_in_silence(capfd):
    result = rr.solve(PROBLEM, start=START)
    assert (result.start_value, result.value) == (rr.check(PROBLEM, START).value, optimum(PROBLEM)[0])
    assert (result.status, result.gap, result.method) == ("optimal", 0, "routes")
    assert capfd.readouterr() == ("", "")


def test_a_cold_solve_has_no_start_value():
    result = rr.solve(PROBLEM, start=False)
    assert (result.status, result.start_value) == ("optimal", None)


def test_a_fleet_that_is_plainly_too_small_is_infeasible_with_the_reason():
    result = rr.solve(rr.Problem(uniform(7), vehicles=2, max_stops=3))
    assert (result.status, result.value, result.bound, result.routes) == ("infeasible", None, None, [])
    assert "cannot visit 7 sites" in result.warnings[0]
    json.dumps(result.to_dict(), allow_nan=False)


@pytest.mark.parametrize(("error", "words"), [(MemoryError(), "out of memory"), (OSError("gone"), "gone")])
def test_a_method_that_fails_leaves_the_best_plan_and_a_warning(monkeypatch, error, words):
    def fail(run, request):
        raise error

    result = solve_with(monkeypatch, fail)
    assert (result.status, result.routes) == ("feasible", START)
    assert words in result.warnings[0]


def test_a_method_that_ignores_the_deadline_is_left_behind(monkeypatch):
    release = threading.Event()
    result = solve_with(monkeypatch, lambda run, request: release.wait(), time_limit=0.1)
    release.set()
    assert result.routes == START


def test_an_interrupt_stops_the_method_and_returns_its_plan(monkeypatch):
    def until_stopped(run, request):
        while not run.finished:
            pass

    def interrupt(progress):
        raise KeyboardInterrupt

    result = solve_with(monkeypatch, until_stopped, time_limit=math.inf, on_progress=interrupt)
    assert (result.interrupted, result.routes) == (True, START)


def test_a_value_that_the_checker_disputes_is_never_returned():
    run = Run(PROBLEM)
    run.offer(START)
    run.value -= 1
    with pytest.raises(SolverFault, match="checker rejects"):
        conclude(run)


def test_solves_run_side_by_side_in_threads_with_different_thread_counts():
    requests = [("auto", 1), ("flow", 2), ("routes", 2), ("flow", 1)]
    with ThreadPoolExecutor(2) as pool:
        results = list(pool.map(lambda pair: rr.solve(PROBLEM, pair[0], threads=pair[1]), requests))
    assert {(result.status, result.value) for result in results} == {("optimal", optimum(PROBLEM)[0])}


def test_a_script_needs_no_main_guard(tmp_path):
    script = tmp_path / "script.py"
    script.write_text(
        "import reliefroute as rr\n"
        "from reliefcore.generated import uniform\n"
        "print('top')\n"
        "print(rr.solve(rr.Problem(uniform(9), vehicles=2), threads=2).status)\n"
        "print(rr.solve(rr.Problem(uniform(80), vehicles=2), 'bard', time_limit=5).status)\n"
    )
    env = os.environ | {"PYTHONPATH": str(Path(__file__).parents[3])}
    output = subprocess.check_output([sys.executable, script], env=env, text=True)
    assert output.split() == ["top", "optimal", "feasible"]
