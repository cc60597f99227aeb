"""Where calls run: on this machine, or on a Dask cluster."""

from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from typing import Any, Protocol

from reliefroute.batch.crew import Crew


class Pool(Protocol):
    def slots(self) -> int:
        """How many calls can run at this moment."""

    def submit(self, function: Callable[[Any], Any], argument: Any) -> Future: ...

    def submit_to_each_machine(self, function: Callable[[Any], Any], argument: Any) -> list[Future]: ...

    def stop(self) -> None:
        """Ask the calls under way to hand in what they have."""

    def close(self) -> None: ...


class LocalPool:
    """Worker processes on this machine, each with a thread here that waits for it."""

    def __init__(self, workers: int, say: Callable[[str], None]) -> None:
        self._workers = workers
        self._crew = Crew(say)
        self._threads = ThreadPoolExecutor(workers)

    def slots(self) -> int:
        return self._workers

    def submit(self, function: Callable[[Any], Any], argument: Any) -> Future:
        return self._threads.submit(self._crew.call, function, argument)

    def submit_to_each_machine(self, function: Callable[[Any], Any], argument: Any) -> list[Future]:
        return [self.submit(function, argument)]

    def stop(self) -> None:
        self._crew.stop()

    def close(self) -> None:
        self._crew.close()
        self._threads.shutdown(cancel_futures=True)


def open_pool(workers: int, scheduler: str | None, say: Callable[[str], None]) -> Pool:
    if scheduler is None:
        return LocalPool(workers, say)
    from reliefroute.batch.cluster import ClusterPool

    return ClusterPool(scheduler, say)
