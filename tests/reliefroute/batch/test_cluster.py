"""A real Dask scheduler and two workers, on loopback alone and with their dashboards off."""

import json
import os
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, suppress

import psutil
import pytest

from reliefcore.errors import InputError
from reliefcore.generated import uniform
from reliefcore.problem import Problem
from reliefroute.batch.runner import Job, run_jobs
from tests.reliefroute.batch.stand_ins import job, wait_until
from verify.enumeration import optimum

pytest.importorskip("distributed", reason="needs the extra `cluster`")

LOOPBACK = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]


def kill_family(process):
    for member in [process, *process.children(recursive=True)] if process.is_running() else []:
        with suppress(psutil.NoSuchProcess):
            member.kill()
    process.wait()


@pytest.fixture
def cluster(tmp_path):
    """The scheduler's address and the two workers. Each process has a folder of its own."""
    with ExitStack() as stack:

        def start(name, *arguments):
            (tmp_path / name).mkdir()
            process = psutil.Popen(
                [sys.executable, "-m", "dask", *arguments, *LOOPBACK],
                cwd=tmp_path / name,
                env=os.environ
                | {"PYTHONPATH": os.pathsep.join(sys.path), "DASK_TEMPORARY_DIRECTORY": str(tmp_path / name)},
                stderr=subprocess.DEVNULL,
            )
            stack.callback(kill_family, process)
            return process

        card = tmp_path / "scheduler.json"
        start("scheduler", "scheduler", "--port", "0", "--scheduler-file", card)
        wait_until(lambda: card.exists() and card.read_text().rstrip().endswith("}"))
        address = json.loads(card.read_text())["address"]
        yield address, [start(name, "worker", address, "--nthreads", "1") for name in ("first", "second")]


def test_a_study_survives_a_killed_dask_worker_and_a_crashed_solver(cluster, tmp_path, monkeypatch):
    address, workers = cluster
    marks = [tmp_path / "0", tmp_path / "1"]
    jobs = [*(job(seed, f"wait {mark}") for seed, mark in enumerate(marks)), job(2, "crash"), job(3)]
    jobs.append(Job(Problem(uniform(5), "minmax", 2), "dp"))
    monkeypatch.chdir(tmp_path)
    with ThreadPoolExecutor(1) as thread:
        study = thread.submit(run_jobs, jobs, "saved", scheduler=address)
        try:
            wait_until(lambda: study.done() or all(mark.exists() for mark in marks))
            victims = {process.pid for process in workers[0].children(recursive=True)}
            assert sum(int(mark.read_text()) in victims for mark in marks) == 1
            kill_family(workers[0])
        finally:
            for mark in marks:
                mark.with_suffix(".go").touch()
        outcomes = study.result()
    assert [outcome.error is not None for outcome in outcomes] == [False, False, True, False, False]
    assert all(o.result.value == optimum(o.job.problem)[0] for o in outcomes if o.error is None)
    # The folder's name is relative, so a worker that wrote there would have made its own.
    assert [path.parent for path in tmp_path.rglob("saved")] == [tmp_path]
    assert len(list((tmp_path / "saved").glob("*.json"))) == 4


def test_a_malformed_address_is_bad_input():
    with pytest.raises(InputError, match="no Dask scheduler answers at 'nonsense://127.0.0.1'"):
        run_jobs([job(0)], scheduler="nonsense://127.0.0.1")
