"""Lets a user's own `heuristics.py` or `verify.py` live beside our packages of those names.

The plain name stays theirs. We only ever import `heuristics.something`, and Python looks for the plain name
only if that is not in `sys.modules` yet. So where there is a namesake, we load our modules ahead of need.
"""

import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from importlib import import_module
from importlib.machinery import ModuleSpec, PathFinder
from importlib.util import find_spec, module_from_spec
from pathlib import Path
from pkgutil import iter_modules
from types import ModuleType
from typing import Any

_HOME = Path(__file__).parents[1]
_SHARED = ("heuristics", "verify")
#: Child processes import these by their plain names, so they cannot be shared.
_RESERVED = ("mipmodels", "reliefcore")

_lock = threading.RLock()
#: Our packages whose plain names are the user's.
_displaced: dict[str, ModuleType] = {}
#: How many solves hold our names, and what the names meant before.
_holders = 0
_set_aside: dict[str, ModuleType | None] = {}


def make_room() -> None:
    """Load each package that has a namesake, or raise an ImportError that names the user's file."""
    with _lock:
        for name in (*_RESERVED, *_SHARED):
            if name not in _displaced and (theirs := _namesake(name)):
                _displaced[name] = _load_beside(theirs)


@contextmanager
def holding_our_names() -> Iterator[None]:
    """For the time of a solve, keep Python from importing a namesake on our account.

    Numba's cache is pickled, and pickle does import the plain name. That would run a file that the user has
    not imported, or wait for ever for one that is solving while it is being imported.
    """
    global _holders
    with _lock:
        make_room()
        for name, ours in _displaced.items():
            theirs = sys.modules.get(name)
            if theirs is None or getattr(theirs.__spec__, "_initializing", False):
                _set_aside[name], sys.modules[name] = theirs, ours
        _holders += 1
    try:
        yield
    finally:
        with _lock:
            _holders -= 1
            while _set_aside and not _holders:
                _give_back(*_set_aside.popitem())


def public(module: str, name: str) -> Any:
    """Import a public name. A function of a displaced package holds our names while it runs."""
    if module not in sys.modules:
        make_room()  # a notebook may have written its heuristics.py since it imported us
    found = getattr(import_module(module), name)
    return holding_our_names()(found) if module.partition(".")[0] in _displaced else found


def leave_current_folder() -> None:
    """For `python -m`, which unlike the installed command would import files from the current folder."""
    if sys.path[0] == str(Path.cwd()) and Path.cwd().resolve() != _HOME.resolve():
        del sys.path[0]


def _namesake(name: str) -> ModuleSpec | None:
    spec = getattr(sys.modules[name], "__spec__", None) if name in sys.modules else find_spec(name)
    if spec is None or spec.origin is None:
        return None
    return None if Path(spec.origin).parent.resolve() == (_HOME / name).resolve() else spec


def _load_beside(theirs: ModuleSpec) -> ModuleType:
    name = theirs.name
    modules = [module.name for module in iter_modules([str(_HOME / name)])]
    folders = theirs.submodule_search_locations or []
    clashes = [module for module in iter_modules(folders) if module.name in modules]
    ours = PathFinder.find_spec(name, [str(_HOME)])
    if name in _RESERVED or clashes or ours is None:
        path = Path(folders[0] if folders else str(theirs.origin))
        raise ImportError(f"{path} hides reliefroute's own package {name}; rename it, say to my_{path.name}")
    before, package = sys.modules.get(name), module_from_spec(ours)  # its __init__.py is only a docstring
    sys.modules[name] = package
    try:
        for module in modules:
            import_module(f"{name}.{module}")
    finally:
        _give_back(name, before)
    return package


def _give_back(name: str, theirs: ModuleType | None) -> None:
    if theirs is None:
        del sys.modules[name]
    else:
        sys.modules[name] = theirs
