"""Two halves of a prover's work, on two cores."""

from collections.abc import Callable
from concurrent.futures import Executor
from typing import TypeVar

from reliefcore.run import Run

Half = TypeVar("Half")
Outcome = TypeVar("Outcome")


def side_by_side(
    run: Run, pool: Executor, job: Callable[[Half], Outcome], mine: Half, other: Half
) -> tuple[Outcome, Outcome]:
    """Do one half in this thread and the other in the pool."""
    run.note_second_core()
    later = pool.submit(job, other)
    return job(mine), later.result()
