"""The one way to run a Python child: a solve that may have to be killed, or a worker for many solves.

The child is a plain `sys.executable`. `multiprocessing` would import the caller's script again, which needs a
main guard, and it cannot start from a daemonic process, such as a Dask worker. Parent and child talk over the
child's standard input and output. However the parent ends, the system closes those pipes, and a child that
reads from one finds that out.
"""

import os
import subprocess
import sys
from collections.abc import Callable, Mapping
from contextlib import suppress
from importlib import import_module
from pathlib import Path
from typing import IO

import psutil

# A terminal sends Ctrl-C to every process of the group, but it is for the parent to decide what happens.
_BOOTSTRAP = (
    "import signal, sys; signal.signal(signal.SIGINT, signal.SIG_IGN); sys.path[:] = sys.argv[3:]; "
    "from reliefcore.processes import run_as_child; run_as_child(*sys.argv[1:3])"
)
#: On Windows a child's own children do not inherit that, unless they are in a group of their own.
_FLAGS = getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0)


class Child:
    """A process that calls `main(requests, replies)`, with this one's `sys.path`."""

    def __init__(
        self,
        main: Callable[[IO[bytes], IO[bytes]], object],
        environment: Mapping[str, str],
        errors: IO[bytes] | None = None,
    ) -> None:
        self.process = subprocess.Popen(
            [sys.executable, "-P", "-c", _BOOTSTRAP, main.__module__, main.__name__, *map(str, sys.path)],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=errors,
            env={**os.environ, **environment},
            creationflags=_FLAGS,
        )
        assert self.process.stdin is not None and self.process.stdout is not None
        self.requests, self.replies = self.process.stdin, self.process.stdout

    def kill(self) -> None:
        self.process.kill()
        self.process.wait()

    def kill_with_descendants(self) -> None:
        if self.process.poll() is None:
            with suppress(psutil.Error):
                psutil.Process(self.process.pid).suspend()  # so that it starts nothing more meanwhile
            kill(descendants(self.process.pid))
        self.kill()

    def close_pipes(self) -> None:
        for pipe in (self.requests, self.replies):
            with suppress(OSError):
                pipe.close()


def run_as_child(module: str, main: str) -> None:
    """Move the pipes to private descriptors, and only then import `main` and call it.

    What a solver prints can then not garble a reply. And on Windows, a thread that is blocked reading
    descriptor 0 would hang the loading of SciPy's libraries (NumPy's issue 24290).
    """
    requests, replies = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    with Path(os.devnull).open("rb") as nothing:
        os.dup2(nothing.fileno(), 0)
    os.dup2(2, 1)
    getattr(import_module(module), main)(requests, replies)


def descendants(pid: int) -> set[psutil.Process]:
    """Solvers such as CBC are processes of their own, and would outlive the child."""
    with suppress(psutil.Error):
        return set(psutil.Process(pid).children(recursive=True))
    return set()


def kill(processes: set[psutil.Process]) -> None:
    for process in processes:
        with suppress(psutil.Error):  # psutil notices if the process has ended and its number was reused
            process.kill()
