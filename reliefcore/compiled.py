"""Numba compilation with a cache that works from a read-only install and is never stale.

Numba's own cache notices a change to a kernel's file, but not to the files of the kernels that it calls.
Here each module's cache folder is named after its source and that of everything it imports from its package.
"""

import hashlib
import os
import re
import sys
import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import platformdirs
from numba.core import event
from numba.extending import register_jitable

Function = TypeVar("Function", bound=Callable[..., Any])


def kernel(function: Function) -> Function:
    """Compile a function that may allocate arrays. It runs without the GIL."""
    return _compile(function)


def hot(function: Function) -> Function:
    """Compile a function that neither allocates nor returns an array, and so needs no reference counts.

    Counting references to each array of a named tuple at each call would cost more than a small
    function's work. A `hot` function calls only `hot`, `inner` and `inline` functions.
    """
    return _compile(function, _nrt=False)


def inner(function: Function) -> Function:
    """As `hot`, for a function that only compiled code calls. Called from Python, it runs as Python.

    The entry from Python, which unpacks each array, often takes longer to compile than the function does.
    """
    return cast(Function, register_jitable(error_model="numpy", _nrt=False)(function))


def inline(function: Function) -> Function:
    """As `inner`, for a step of a tight loop: the body is merged into each compiled caller."""
    return cast(Function, register_jitable(error_model="numpy", _nrt=False, forceinline=True)(function))


@contextmanager
def when_compiling(notify: Callable[[], None]) -> Iterator[None]:
    """Call `notify` once if Numba has to compile something that its cache lacks."""

    class Listener(event.Listener):
        notified = False

        def on_start(self, _: object) -> None:
            if not self.notified:
                self.notified = True
                notify()

        def on_end(self, _: object) -> None:
            pass

    with event.install_listener("numba:compile", Listener()):
        yield


def _compile(function: Function, **options: bool) -> Function:
    dispatcher = numba.njit(nogil=True, error_model="numpy", no_cfunc_wrapper=True, **options)(function)
    root = _cache_root()
    if root is not None and not numba.config.DISABLE_JIT:
        usual = numba.config.CACHE_DIR  # read once, as caching is switched on
        numba.config.CACHE_DIR = str(root / _fingerprint(function.__module__))
        try:
            dispatcher.enable_caching()
        finally:
            numba.config.CACHE_DIR = usual
    return cast(Function, dispatcher)


@cache
def _cache_root() -> Path | None:
    """The first writable folder of NUMBA_CACHE_DIR and the user's cache; None compiles in each process."""
    for folder in (os.environ.get("NUMBA_CACHE_DIR"), platformdirs.user_cache_dir("reliefroute")):
        if folder:
            try:
                Path(folder).mkdir(parents=True, exist_ok=True)
                tempfile.TemporaryFile(dir=folder).close()
            except OSError:
                continue
            return Path(folder)
    return None


@cache
def _fingerprint(module: str) -> str:
    source = Path(sys.modules[module].__file__ or "").read_text(encoding="utf-8")
    package = module.partition(".")[0]
    imported = re.findall(rf"^from ({package}[\w.]*) import", source, re.MULTILINE)
    parts = [source, *(_fingerprint(name) for name in imported)]
    return hashlib.sha256("".join(parts).encode()).hexdigest()[:16]
