"""The inside of a worker process: it calls the functions that arrive from its caller."""

import os
import pickle
import queue
import threading
import time
from typing import IO, Any

from reliefcore.errors import InputError

#: Set when the caller wants the function under way to hand in what it has.
stopping = threading.Event()

_replies: IO[bytes] | None = None


def serve(requests: IO[bytes], replies: IO[bytes]) -> None:
    global _replies
    _replies = replies
    calls: queue.SimpleQueue[bytes] = queue.SimpleQueue()
    threading.Thread(target=_listen, args=(requests, calls), daemon=True).start()
    while True:
        call = calls.get()
        try:
            function, argument = pickle.loads(call)
            kind, answer = "returned", pickle.dumps(function(argument))
        except Exception as error:
            cause = str(error) if isinstance(error, InputError) else repr(error)
            kind, answer = "raised", pickle.dumps(cause)
        if _solver_still_running():  # it would take half of the next solve's time
            _reply("retiring", None)
        _reply(kind, answer)


def say(line: str) -> None:
    """From a function in a worker: pass a line to the caller."""
    _reply("said", line)


def _listen(requests: IO[bytes], calls: "queue.SimpleQueue[bytes]") -> None:
    """The pipe closes however the caller ends, even by `kill -9`, and this process ends with it."""
    try:
        while True:
            if (call := pickle.load(requests)) is None:
                stopping.set()
            else:
                stopping.clear()
                calls.put(call)
    finally:
        os._exit(0)


def _reply(kind: str, content: Any) -> None:
    if _replies is not None:
        try:
            pickle.dump((kind, content), _replies)
            _replies.flush()
        except OSError:  # the caller has gone
            os._exit(0)


def _solver_still_running() -> bool:
    from reliefroute.solving.supervision import stragglers

    for _ in range(10):  # a solver's thread needs a moment to end after its last report
        if not stragglers():
            return False
        time.sleep(0.01)
    return True
