"""Runs a task in another process, for work that could overrun the deadline or take the interpreter with it.

The child is a plain `sys.executable`, not a multiprocessing one: that needs a main guard in the user's script
and cannot start from a daemonic process, such as a Dask worker. The task goes down the child's standard
input, which then stays open as a lifeline. Plans and bounds come up its standard output as they are found.
"""

import os
import pickle
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import IO, Any, NamedTuple

import psutil

from reliefcore.arrays import Routes
from reliefcore.errors import InputError, SolverFault
from reliefcore.problem import Problem
from reliefcore.run import Run

_POLL_SECONDS = 0.1
#: Once the run has finished, the child has this long to hand in its last bound and its counts.
_GRACE_SECONDS = 0.25

# A terminal sends Ctrl-C to the child too, but it is for the parent to decide what happens.
_BOOTSTRAP = (
    "import signal, sys; signal.signal(signal.SIGINT, signal.SIG_IGN); sys.path[:] = sys.argv[2:]; "
    "from mipmodels.driver.child_main import main; main()"
)


class Order(NamedTuple):
    task: Callable[[Run], None]
    problem: Problem
    routes: Routes
    #: By `time.time`, the one clock that two processes are sure to share.
    deadline: float
    seed: int
    threads: int


class News(NamedTuple):
    """The child's whole state, so that any one message makes up for those before it."""

    routes: Routes
    bound: float
    start_value: float | None
    warnings: list[str]
    statistics: dict[str, float]
    #: The cause, if the task raised an InputError.
    refusal: str | None = None


def run_in_child(run: Run, task: Callable[[Run], None]) -> None:
    """Do `task(run)`, which must pickle, in a child. However the child ends, the run keeps its plan."""
    order = Order(task, run.problem, run.routes, time.time() + run.seconds_left, run.seed, run.threads)
    refusals: list[str] = []
    with tempfile.TemporaryDirectory(prefix="reliefroute-", ignore_cleanup_errors=True) as folder:
        log = Path(folder, "errors.txt")
        child = _spawn(log)
        talk = threading.Thread(target=_talk, args=(child, pickle.dumps(order), run, refusals), daemon=True)
        solvers: set[psutil.Process] = set()  # noted as they appear: after a crash nothing leads to them
        try:
            talk.start()
            while talk.is_alive() and not run.finished:
                solvers |= descendants(child.pid)
                talk.join(_POLL_SECONDS)
            talk.join(_GRACE_SECONDS)
            if not run.finished and (status := _exit_status(child)) != 0:
                run.warn(f"the solver {_cause(status, log)}; this is the best that it had found")
        finally:
            _end(child, talk)
            kill(solvers)
    if refusals:
        raise InputError(refusals[0])


def descendants(pid: int) -> set[psutil.Process]:
    """Solvers such as CBC are processes of their own, and would outlive the child."""
    with suppress(psutil.Error):
        return set(psutil.Process(pid).children(recursive=True))
    return set()


def kill(processes: set[psutil.Process]) -> None:
    for process in processes:
        with suppress(psutil.Error):  # psutil notices if the process has ended and its number was reused
            process.kill()


def _spawn(log: Path) -> subprocess.Popen[bytes]:
    with log.open("wb") as errors:
        return subprocess.Popen(
            [sys.executable, "-c", _BOOTSTRAP, str(log.parent), *map(str, sys.path)],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=errors,
            env=os.environ | {"TMPDIR": str(log.parent)},  # a killed solver cannot remove its own files
        )


def _talk(child: Any, order: bytes, run: Run, refusals: list[str]) -> None:
    """Send the order, then apply the news until the child closes the pipe or dies in mid-message."""
    with suppress(EOFError, OSError, pickle.UnpicklingError):
        child.stdin.write(order)
        child.stdin.flush()
        while True:
            news: News = pickle.load(child.stdout)
            run.statistics.update(news.statistics)
            for warning in news.warnings:
                run.warn(warning)
            if news.refusal is not None:
                refusals.append(news.refusal)
            if news.start_value is not None:
                run.start_value = news.start_value
            run.offer(news.routes)
            with suppress(SolverFault):  # a plan that the child has not seen disproves its bound
                run.raise_bound(news.bound)


def _exit_status(child: subprocess.Popen[bytes]) -> int | None:
    with suppress(subprocess.TimeoutExpired):
        child.wait(2 * _GRACE_SECONDS)
    return child.returncode


def _cause(status: int | None, log: Path) -> str:
    lines = log.read_text(errors="replace").strip().splitlines()
    if any("MemoryError" in line or "bad_alloc" in line for line in lines):
        return "ran out of memory"
    if status == 1 and lines:
        return f"failed ({lines[-1][:200]})"
    return f"crashed or was killed, perhaps for lack of memory (exit status {status})"


def _end(child: subprocess.Popen[bytes], talk: threading.Thread) -> None:
    if child.poll() is None:
        with suppress(psutil.Error):
            psutil.Process(child.pid).suspend()  # so that it starts no solver while the others are killed
        kill(descendants(child.pid))
        child.kill()
    child.wait()
    talk.join(_GRACE_SECONDS)
    pipes: tuple[IO[bytes] | None, ...] = (child.stdin, child.stdout)
    for pipe in filter(None, pipes):
        with suppress(OSError):
            pipe.close()
