"""The runner in a script without a main guard, stopped for real."""

import os
import signal
import subprocess
import sys

import psutil
import pytest

from reliefroute.batch.runner import run_jobs, saved_outcomes
from tests.reliefroute.batch.stand_ins import POOR, job, wait_until

SCRIPT = """
import signal, sys
from reliefroute.batch.runner import run_jobs
from tests.reliefroute.batch.stand_ins import job

signal.signal(signal.SIGINT, signal.default_int_handler)  # a test run in the background ignores it
folder = sys.argv[1]
run_jobs([job(0), job(1, f"wait {folder}/1"), job(2, f"deaf {folder}/2"), job(3)], folder, workers=2)
"""

COMPILING_SCRIPT = """
from reliefcore.generated import uniform
from reliefcore.problem import Problem
from reliefroute.batch.runner import Job, run_jobs

for attempt in range(2):
    run_jobs([Job(Problem(uniform(4, seed)), "dp") for seed in range(2)], workers=2 - attempt, progress=True)
"""


def launch(tmp_path, text, **environment):
    (script := tmp_path / "script.py").write_text(text)
    environment = os.environ | {"PYTHONPATH": os.pathsep.join(sys.path)} | environment
    return subprocess.Popen(
        [sys.executable, script, tmp_path], env=environment, stderr=subprocess.PIPE, text=True
    )


def ended(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


@pytest.fixture
def midway(tmp_path):
    """The script and its two workers, once job 0 is saved, jobs 1 and 2 are under way and job 3 waits."""
    with launch(tmp_path, SCRIPT) as script:
        try:
            wait_until(lambda: (tmp_path / "1").exists() and (tmp_path / "2").exists())
            yield script, psutil.Process(script.pid).children()
        finally:
            script.kill()


def test_a_kill_loses_only_the_solves_under_way_and_leaves_no_worker(midway, tmp_path):
    script, workers = midway
    script.kill()
    wait_until(lambda: all(map(ended, workers)))
    outcomes = run_jobs([job(seed) for seed in range(4)], tmp_path, workers=1)
    assert len(workers) == 2
    assert [outcome.solved for outcome in outcomes] == [False, True, True, True]


@pytest.mark.skipif(sys.platform == "win32", reason="Windows cannot send Ctrl-C to one process")
def test_ctrl_c_saves_the_plans_under_way_and_waits_for_no_deaf_solver(midway, tmp_path):
    script, workers = midway
    for process in [*workers, script]:  # as a terminal does
        process.send_signal(signal.SIGINT)
    assert script.communicate(timeout=60)[1].count("Traceback") == 1
    assert all(map(ended, workers))
    jobs = [job(seed) for seed in range(4)]
    assert saved_outcomes(jobs, tmp_path)[1].result.routes == POOR
    assert [outcome.solved for outcome in run_jobs(jobs, tmp_path, workers=1)] == [False, True, True, True]


def test_kernels_are_compiled_once_with_a_line_that_says_so(tmp_path):
    with launch(tmp_path, COMPILING_SCRIPT, NUMBA_CACHE_DIR=str(tmp_path / "cache")) as script:
        said = script.communicate()[1]
    assert said.count("compiling the solvers") == 1
    assert said.count("2 solved now") == 2
