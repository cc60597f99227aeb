"""Worker processes, seen from outside. Each makes one call at a time, so a crash costs that call alone."""

import contextlib
import pickle
import threading
from collections.abc import Callable
from typing import Any

from reliefcore.processes import Child
from reliefroute.batch.worker import serve

_ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")


class CallFailed(RuntimeError):
    """The function raised an error, or its process died."""


class Worker:
    def __init__(self) -> None:
        self._child = Child(serve, _ONE_THREAD)
        self._sending = threading.Lock()
        self._retiring = False

    @property
    def usable(self) -> bool:
        return not self._retiring and self._child.process.poll() is None

    def call(self, function: Callable[[Any], Any], argument: Any, say: Callable[[str], None]) -> Any:
        self._send(pickle.dumps((function, argument)))
        while True:
            try:
                kind, content = pickle.load(self._child.replies)
            except (EOFError, OSError, pickle.UnpicklingError):
                raise CallFailed(
                    f"its worker process died (exit status {self._child.process.wait()})"
                ) from None
            if kind == "said":
                say(content)
            elif kind == "retiring":
                self._retiring = True
            elif kind == "raised":
                raise CallFailed(pickle.loads(content))
            else:
                return pickle.loads(content)

    def stop(self) -> None:
        """Ask the call under way to hand in what it has."""
        self._send(None)

    def kill(self) -> None:
        self._child.kill()

    def close(self) -> None:
        self.kill()
        with self._sending:
            self._child.close_pipes()

    def _send(self, request: bytes | None) -> None:
        # If the process has died, `call` finds that out when it reads.
        with self._sending, contextlib.suppress(OSError, ValueError):
            pickle.dump(request, self._child.requests)
            self._child.requests.flush()


class Crew:
    """As many workers as there are threads calling at once. An idle one is used again."""

    def __init__(self, say: Callable[[str], None] = lambda line: None) -> None:
        self._say = say
        self._idle: list[Worker] = []
        self._busy: dict[Worker, str] = {}
        self._lock = threading.Lock()
        self._closed = False

    def call(self, function: Callable[[Any], Any], argument: Any, owner: str = "") -> Any:
        """`function(argument)` in a worker process. The function must be importable there."""
        worker = self._hire(owner)
        try:
            return worker.call(function, argument, self._say)
        finally:
            with self._lock:
                del self._busy[worker]
                if worker.usable:
                    self._idle.append(worker)
                else:
                    worker.close()

    def stop(self, owner: str = "") -> None:
        """Ask the owner's calls to hand in what they have."""
        with self._lock:
            workers = [worker for worker, name in self._busy.items() if name == owner]
        for worker in workers:
            worker.stop()

    def close(self) -> None:
        with self._lock:
            self._closed = True
            for worker in self._busy:
                worker.kill()  # the thread that waits for it closes the pipes
            while self._idle:
                self._idle.pop().close()

    def _hire(self, owner: str) -> Worker:
        with self._lock:
            if self._closed:
                raise CallFailed("the run was stopped")
            while self._idle and not self._idle[-1].usable:
                self._idle.pop().close()
            worker = self._idle.pop() if self._idle else Worker()
            self._busy[worker] = owner
            return worker
