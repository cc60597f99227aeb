"""A pool on Dask distributed. Problems go out and results come back in messages: no disk is shared.

Each task hands its call to a separate process on the Dask worker's machine. A solver that crashes then takes
no Dask worker down, and one that holds the GIL does not silence the worker's heartbeat. If the Dask worker
itself dies, the scheduler gives its tasks to another.
"""

import contextlib
import threading
import uuid
from collections.abc import Callable
from concurrent.futures import Future
from typing import Any

from reliefcore.errors import InputError
from reliefroute.batch.crew import Crew

_CONNECT_SECONDS = 10

#: On a Dask worker, the processes that do its solves. They end when it does.
_crew = Crew()


class ClusterPool:
    def __init__(self, address: str, say: Callable[[str], None]) -> None:
        try:
            from distributed import Client
        except ImportError:
            raise InputError("a scheduler needs Dask: pip install distributed") from None
        try:
            self._client = Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
        except (OSError, ValueError) as error:
            raise InputError(f"no Dask scheduler answers at {address!r}: {error}") from None
        self._address, self._say = address, say
        self._owner = uuid.uuid4().hex  # other studies may share the cluster
        self._had_workers = True

    def slots(self) -> int:
        slots = sum(self._threads().values())
        if self._had_workers and not slots:
            self._say(f"waiting for a Dask worker to join {self._address}")
        self._had_workers = slots > 0
        return slots

    def submit(self, function: Callable[[Any], Any], argument: Any, **where: Any) -> Future:
        return self._client.get_executor(pure=False, **where).submit(_call, function, argument, self._owner)

    def submit_to_each_machine(self, function: Callable[[Any], Any], argument: Any) -> list[Future]:
        machines = {address.rpartition(":")[0]: address for address in self._threads()}
        self._say(f"preparing {len(machines)} machine(s); each compiles the solvers once, on its first run")
        return [
            self.submit(function, argument, workers=[address], allow_other_workers=True)
            for address in machines.values()
        ]

    def stop(self) -> None:
        _briefly(lambda: self._client.run(_stop, self._owner, on_error="ignore"))

    def close(self) -> None:
        _briefly(self._client.close)

    def _threads(self) -> dict[str, int]:
        with contextlib.suppress(OSError):
            if self._client.status == "running":
                return self._client.nthreads()
        raise InputError(f"lost the Dask scheduler at {self._address!r}; the finished solves are saved")


def _call(function: Callable[[Any], Any], argument: Any, owner: str) -> Any:
    return _crew.call(function, argument, owner)


def _stop(owner: str) -> None:
    _crew.stop(owner)


def _briefly(action: Callable[[], object]) -> None:
    """Try an exchange with the cluster, without letting a silent machine hold up Ctrl-C."""

    def attempt() -> None:
        with contextlib.suppress(Exception):
            action()

    thread = threading.Thread(target=attempt, daemon=True)
    thread.start()
    thread.join(0.25)
