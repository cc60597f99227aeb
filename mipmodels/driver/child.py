"""Runs a task in another process, for work that could overrun the deadline or take the interpreter with it.

The task goes down a pipe, which then stays open as a lifeline. Plans and bounds come back as they are found.
"""

import pickle
import subprocess
import tempfile
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

import psutil

from mipmodels.driver.child_main import FAILURE, News, Order, main
from reliefcore.errors import InputError, SolverFault
from reliefcore.processes import Child, descendants, kill
from reliefcore.result import Status
from reliefcore.run import Run

_POLL_SECONDS = 0.1
#: Once the run has finished, the child has this long to hand in its last bound and its counts.
_GRACE_SECONDS = 0.25
#: A solver that says nothing until it returns has this long past the deadline. The caller waits for a second.
_LAST_WORD_SECONDS = 0.6
#: A killed solver cannot remove its own files, so they go where the parent will.
_TEMPORARY_FOLDERS = ("TMPDIR", "TEMP", "TMP")


def run_in_child(run: Run, task: Callable[[Run], None], silent_solver: str | None = None) -> None:
    """Do `task(run)`, which must pickle, in a child. However the child ends, the run keeps its plan.

    `silent_solver` names a solver that reports nothing until it returns, so that killing it loses its work.
    """
    refusals: list[str] = []
    with tempfile.TemporaryDirectory(prefix="reliefroute-", ignore_cleanup_errors=True) as folder:
        log = Path(folder, "errors.txt")
        deadline = time.time() + run.seconds_left
        order = Order(task, run.problem, run.routes, run.route_types, deadline, run.seed, run.threads, folder)
        with log.open("wb") as errors:
            child = Child(main, dict.fromkeys(_TEMPORARY_FOLDERS, folder), errors)
        talk = threading.Thread(target=_talk, args=(child, pickle.dumps(order), run, refusals), daemon=True)
        solvers: set[psutil.Process] = set()  # noted as they appear: after a crash nothing leads to them
        try:
            talk.start()
            while talk.is_alive() and not run.finished:
                solvers |= descendants(child.process.pid)
                talk.join(_POLL_SECONDS)
            late = run.seconds >= run.time_limit
            talk.join(_LAST_WORD_SECONDS if silent_solver and late else _GRACE_SECONDS)
            if not run.finished and (status := _exit_status(child.process)) != 0:
                run.warn(f"the solver {_cause(status, log)}; this is the best that it had found")
            elif silent_solver and talk.is_alive() and run.status not in (Status.OPTIMAL, Status.INFEASIBLE):
                when = "the time ran out" if late else "it was stopped"
                run.warn(f"{silent_solver} had not answered when {when}, so whatever it had found is lost")
        finally:
            child.kill_with_descendants()
            kill(solvers)
            talk.join(_GRACE_SECONDS)
            child.close_pipes()
    if refusals:
        raise InputError(refusals[0])


def _talk(child: Child, order: bytes, run: Run, refusals: list[str]) -> None:
    """Send the order, then apply the news until the child closes the pipe or dies in mid-message."""
    with suppress(EOFError, OSError, pickle.UnpicklingError):
        child.requests.write(order)
        child.requests.flush()
        while True:
            news: News = pickle.load(child.replies)
            run.statistics.update(news.statistics)
            for warning in news.warnings:
                run.warn(warning)
            if news.refusal is not None:
                refusals.append(news.refusal)
            if news.start_value is not None:
                run.start_value = news.start_value
            run.offer(news.routes, news.route_types)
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
        errors = [line.removeprefix(FAILURE) for line in lines if line.startswith(FAILURE)]
        return f"failed ({(errors or lines)[-1][:200]})"
    return f"crashed or was killed, perhaps for lack of memory (exit status {status})"
