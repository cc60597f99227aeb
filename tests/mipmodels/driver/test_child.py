"""Real processes, really killed. The long waits are only ceilings, far above what a loaded machine needs."""

import os
import subprocess
import sys
import threading
import time
from functools import partial
from importlib import import_module
from pathlib import Path

import psutil
import pytest

import reliefroute as rr
from mipmodels import driver
from mipmodels.driver.child import run_in_child
from reliefcore.generated import uniform
from reliefcore.run import Run
from verify.dp import optimum

ROOT = Path(__file__).parents[3]
PROBLEM = rr.Problem(uniform(3), "minsum", 1)

TASKS = """
import os, subprocess, sys, time
from reliefcore.errors import InputError

def report_then(ending, run):
    print("noise on standard output")
    run.offer([[1, 2, 3]])
    run.raise_bound(7)
    run.statistics["child"] = os.getpid()
    if ending == "hang":
        solver = subprocess.Popen([sys.executable, "-c", "import time; time.sleep(300)"])
        run.statistics["solver"] = solver.pid
        time.sleep(300)
    if ending == "memory":
        bytearray(2**60)
    if ending == "refuse":
        raise InputError("not this one")
    raise KeyError("a bug")
"""


@pytest.fixture
def ending(tmp_path, monkeypatch):
    """Tasks in a folder that only the parent's sys.path knows."""
    (tmp_path / "child_tasks.py").write_text(TASKS)
    monkeypatch.syspath_prepend(tmp_path)
    return lambda how: partial(import_module("child_tasks").report_then, how)


def wait_until(condition):
    deadline = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)


def gone(pid):
    try:
        return psutil.Process(pid).status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


def hanging(ending, silent_solver=None):
    run = Run(PROBLEM)
    thread = threading.Thread(target=run_in_child, args=(run, ending("hang"), silent_solver), daemon=True)
    thread.start()
    wait_until(lambda: "solver" in run.statistics)
    return run, thread


def test_a_model_solved_in_a_child_gives_its_plan_proof_and_counts(monkeypatch):
    monkeypatch.setattr(driver, "MOST_VARIABLES_IN_PROCESS", 0)
    problem = rr.Problem(uniform(6), "minmax", 2)
    result = rr.solve(problem, "flow", start=False)
    assert (result.status, result.value, result.warnings) == ("optimal", optimum(problem)[0], [])
    assert result.statistics["variables"] > 42


@pytest.mark.parametrize(("how", "cause"), [("memory", "ran out of memory"), ("bug", "KeyError: 'a bug'")])
def test_a_child_that_fails_leaves_its_plan_its_bound_and_a_warning(ending, how, cause):
    run = Run(PROBLEM)
    run_in_child(run, ending(how))
    assert (run.routes, run.bound) == ([[1, 2, 3]], 7)
    assert cause in run.warnings[0]


def test_a_child_that_is_killed_leaves_its_plan_a_warning_and_no_solver(ending):
    run, thread = hanging(ending)
    time.sleep(0.5)  # for the parent to see the solver
    psutil.Process(run.statistics["child"]).kill()
    thread.join(60)
    assert run.routes == [[1, 2, 3]]
    assert "crashed or was killed" in run.warnings[0]
    wait_until(lambda: gone(run.statistics["solver"]))


def test_an_input_error_in_the_child_is_raised_in_the_parent(ending):
    with pytest.raises(rr.InputError, match="not this one"):
        run_in_child(Run(PROBLEM), ending("refuse"))


def test_stopping_the_run_kills_the_child_and_its_solver_without_a_warning(ending):
    run, thread = hanging(ending)
    run.stop()
    thread.join(60)
    assert gone(run.statistics["child"])
    wait_until(lambda: gone(run.statistics["solver"]))
    assert (run.routes, run.warnings) == ([[1, 2, 3]], [])


@pytest.mark.parametrize("when", ["it was stopped", "the time ran out"])
def test_killing_a_solver_that_reports_only_at_its_end_says_that_its_work_is_lost(ending, when):
    run, thread = hanging(ending, "gurobi")
    if when == "it was stopped":
        run.stop()
    else:
        run.time_limit = 0
    thread.join(60)
    assert run.warnings == [f"gurobi had not answered when {when}, so whatever it had found is lost"]


@pytest.mark.parametrize("solver", ["cbc", "scip"])
def test_the_child_and_a_busy_solver_die_with_a_parent_that_has_no_main_guard(tmp_path, solver):
    if solver == "scip":
        pytest.importorskip("pyscipopt")
    script = tmp_path / "script.py"
    script.write_text(
        "import reliefroute as rr, reliefcore.generated as generated\n"
        f"rr.solve(rr.Problem(generated.uniform(20)), 'bard', 300, start=False, solver={solver!r})\n"
    )
    parent = psutil.Popen([sys.executable, script], env=os.environ | {"PYTHONPATH": str(ROOT)})

    def busy():
        try:
            return sum(process.cpu_times().user for process in parent.children(recursive=True)) > 2
        except psutil.NoSuchProcess:  # Pyomo runs CBC once just to ask its version
            return False

    try:
        wait_until(busy)
        family = parent.children(recursive=True)
    finally:
        parent.kill()
        parent.wait()
    wait_until(lambda: all(gone(process.pid) for process in family))


def test_a_daemonic_process_can_solve_in_a_child(tmp_path):
    script = tmp_path / "script.py"
    script.write_text(
        "import multiprocessing, reliefroute as rr, reliefcore.generated as generated\n"
        "multiprocessing.current_process().daemon = True\n"
        "print(rr.solve(rr.Problem(generated.uniform(3)), 'bard', start=False, solver='cbc').status)\n"
    )
    environment = os.environ | {"PYTHONPATH": str(ROOT)}
    done = subprocess.run([sys.executable, script], env=environment, capture_output=True, text=True)
    assert (done.stdout, done.stderr) == ("optimal\n", "")


def test_a_model_too_large_to_build_in_time_gives_back_the_start_and_a_bound():
    start = [list(range(1, 241))]
    result = rr.solve(rr.Problem(uniform(240)), "bard", time_limit=1, start=start)
    assert (result.status, result.routes, result.bound, result.warnings) == ("feasible", start, 0, [])
