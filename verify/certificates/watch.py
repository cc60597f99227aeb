"""Keeps the time limit, shows progress, and runs the hot loops: by Numba if asked to, or as plain Python."""

import threading
import time
from collections.abc import Callable
from functools import cache
from typing import Any

_SECONDS_BETWEEN_REPORTS = 0.2


class OutOfTime(Exception):
    pass


class Watch:
    def __init__(self, time_limit: float | None, on_progress: Callable[[str], None] | None) -> None:
        self.began = self._reported = time.monotonic()
        self._time_limit, self._on_progress = time_limit, on_progress
        self.doing = "reading"
        self.compiles = False

    def tick(self) -> None:
        """Every long loop calls this."""
        now = time.monotonic()
        if self._time_limit is not None and now - self.began >= self._time_limit:
            raise OutOfTime
        if self._on_progress is not None and now - self._reported > _SECONDS_BETWEEN_REPORTS:
            self._reported = now
            self._on_progress(f"{self.doing}, {now - self.began:.0f} s")

    def run(self, loop: Callable[..., Any], helpers: tuple[Callable[..., Any], ...], *arguments: Any) -> Any:
        """Run a loop on a thread, while this one watches. Its last argument is a flag that halts it."""
        halt, outcome = bytearray(1), []
        if self.compiles:
            loop, arguments = _compiled(loop, helpers), tuple(map(_as_arrays, arguments))

        def work() -> None:
            try:
                outcome.append(loop(*arguments, halt))
            except Exception as error:
                outcome.append(error)

        thread = threading.Thread(target=work, daemon=True)
        try:
            thread.start()
            while thread.is_alive():
                thread.join(_SECONDS_BETWEEN_REPORTS / 2)
                self.tick()
        finally:
            halt[0] = 1
        if isinstance(outcome[0], Exception):
            raise outcome[0]
        return outcome[0]


def has_numba() -> bool:
    try:
        import numba
    except ImportError:
        return False
    return not numba.config.DISABLE_JIT  # plain Python is safer than NumPy's scalars


@cache
def _compiled(loop: Callable[..., Any], helpers: tuple[Callable[..., Any], ...]) -> Any:
    import numba.extending

    for helper in helpers:
        numba.extending.register_jitable(helper)
    try:
        return numba.njit(nogil=True, cache=True)(loop)
    except RuntimeError:  # no folder to cache it in
        return numba.njit(nogil=True)(loop)


def _as_arrays(argument: Any) -> Any:
    """Lists become arrays of 64-bit integers. NumPy raises on a number that does not fit."""
    import numpy

    if isinstance(argument, list):
        return numpy.array(argument, numpy.int64)
    return type(argument)(*map(_as_arrays, argument)) if isinstance(argument, tuple) else argument
