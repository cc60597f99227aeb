"""How a command ends: its exit status, its one error message, and Ctrl-C."""

import io
import os
import signal
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import wraps
from typing import Any, NoReturn

from reliefcore.errors import InputError, SolverFault
from reliefroute.cli.terminal import error, note

OK = 0  # a plan, or a passed check
FAILED = 1  # no plan, or a failed check
BAD_INPUT = 2
INTERRUPTED = 130


class _CtrlC:
    """Remembers Ctrl-C, which libraries swallow or turn into other errors, above all while being imported."""

    pressed = False
    held = False

    def __call__(self, *_: object) -> None:
        self.pressed = True
        if not self.held:
            raise KeyboardInterrupt


_ctrl_c = _CtrlC()


def run_and_exit(program: Callable[[], None]) -> NoReturn:
    status: Any = OK
    try:
        with _watching_ctrl_c():
            _never_fail_on_a_letter()
            program()
    except SystemExit as leaving:
        status = leaving.code
    except BaseException as failure:
        if not (_ctrl_c.pressed or isinstance(failure, KeyboardInterrupt)):
            raise
        status = INTERRUPTED
    _leave(INTERRUPTED if _ctrl_c.pressed else status)


def with_exit_status(command: Callable[..., int | None]) -> Callable[..., None]:
    """Turn what a command returns or raises into an exit status and at most one message."""

    @wraps(command)
    def guarded(**arguments: Any) -> None:
        try:
            status = command(**arguments) or OK
        except KeyboardInterrupt:
            note("interrupted")
            status = INTERRUPTED
        except InputError as refusal:
            error(str(refusal))
            status = BAD_INPUT
        except (SolverFault, MemoryError) as fault:
            error(str(fault) if isinstance(fault, SolverFault) else "out of memory; try fewer places")
            status = FAILED
        sys.exit(status)

    return guarded


def stop_if_interrupted() -> None:
    """Call this before long work, in case an import swallowed the Ctrl-C that was meant to prevent it."""
    if _ctrl_c.pressed:
        raise KeyboardInterrupt


@contextmanager
def holding_ctrl_c() -> Iterator[None]:
    """Let a result be printed and saved whole. A Ctrl-C meanwhile still sets the exit status."""
    _ctrl_c.held = True
    try:
        yield
    finally:
        _ctrl_c.held = False


@contextmanager
def _watching_ctrl_c() -> Iterator[None]:
    _ctrl_c.pressed = False
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    usual = signal.signal(signal.SIGINT, _ctrl_c)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, usual)


def _never_fail_on_a_letter() -> None:
    """A console in a legacy code page cannot show every name."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")


def _leave(status: Any) -> NoReturn:
    """A solver that is still inside native code would hold up or crash the interpreter's shutdown."""
    stragglers = getattr(sys.modules.get("reliefroute.solving.supervision"), "stragglers", None)
    if stragglers is not None and stragglers():
        for stream in (sys.stdout, sys.stderr):
            with suppress(OSError):
                stream.flush()
        os._exit(status or OK)
    sys.exit(status)
