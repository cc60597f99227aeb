"""Runs a method on a thread of its own, so that the deadline and Ctrl-C hold whatever the method is doing."""

import threading
from collections.abc import Callable

from reliefcore.errors import InputError
from reliefcore.result import Progress
from reliefcore.run import Run
from reliefroute.namesakes import holding_our_names

#: How long a method may take to hand in its last plan and bound after it has been told to stop.
GRACE_SECONDS = 1.0
_POLL_SECONDS = 0.05
_THREAD_NAME = "reliefroute solve"


@holding_our_names()
def supervise(
    run: Run,
    work: Callable[[], None],
    prepare: Callable[[], None] | None = None,
    on_progress: Callable[[Progress], None] | None = None,
) -> bool:
    """Do `prepare`, which no deadline cuts short, and then `work`. Return whether Ctrl-C ended them.

    The caller's thread only waits, so it needs no signal handler and need not be the main thread. A method
    that fails leaves a warning on the run, which still holds its best plan; only an InputError is raised.
    """
    prepared, done = threading.Event(), threading.Event()
    refusals: list[InputError] = []

    def attempt() -> None:
        try:
            if prepare is not None:
                prepare()
            prepared.set()
            work()
        except InputError as error:
            refusals.append(error)
        except Exception as error:
            cause = "ran out of memory" if isinstance(error, MemoryError) else f"failed ({error!r})"
            run.warn(f"the solver {cause}; this is the best that it had found")
        finally:
            done.set()

    interrupted = False
    try:
        threading.Thread(target=attempt, name=_THREAD_NAME, daemon=True).start()
        while not done.wait(_POLL_SECONDS):
            if prepared.is_set() and run.seconds >= run.time_limit:
                break
            if prepared.is_set() and on_progress is not None:
                on_progress(run.progress())
    except KeyboardInterrupt:
        interrupted = True
    finally:
        run.abandoned = True
        run.stop()
        try:
            done.wait(GRACE_SECONDS)
        except KeyboardInterrupt:
            interrupted = True
    if refusals:
        raise refusals[0]
    return interrupted


def stragglers() -> bool:
    """Whether a method that overran its grace is still winding down in this process."""
    return any(thread.name == _THREAD_NAME for thread in threading.enumerate())
