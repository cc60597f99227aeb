"""Finding a file by its bare name: a benchmark in RELIEFROUTE_DATA, or a packaged example."""

import os
from pathlib import Path

from reliefcore.errors import InputError
from reliefroute.examples import NAMES, STORM_RELIEF
from reliefroute.examples import path as example
from reliefroute.formats.source import FilePath, listed

#: Cordeau's files have no ending. Solutions, such as A-n32-k5.sol, have the same stem and are no instances.
_ENDINGS = ("", ".vrp", ".tsp", ".atsp", ".txt", ".csv")


def locate(path: FilePath) -> FilePath:
    """A file that exists is taken as it is. So is a path that fits nothing, for the reader to refuse."""
    if not isinstance(path, str | os.PathLike) or os.path.lexists(path) or Path(path).is_absolute():
        return path
    name, folder = Path(path).as_posix(), os.environ.get("RELIEFROUTE_DATA")
    if folder and (found := _in_folder(name, Path(folder))):
        return found
    if name in (*NAMES, *STORM_RELIEF):
        return example(name)
    if Path(name).suffix or "/" in name:
        return path
    where = (
        f"nor is it in RELIEFROUTE_DATA ({folder})"
        if folder
        else "to find a benchmark by name, set RELIEFROUTE_DATA"
    )
    raise InputError(f"cannot be read: no such file or directory; {where}", path)


def _in_folder(name: str, folder: Path) -> Path | None:
    """At any depth. The name may begin with some of its folders, as in Solomon/C101."""
    files = [file for file in sorted(folder.rglob("*")) if file.is_file()]
    for spelt in (str, str.lower):
        wanted = tuple(spelt(f"/{name}{ending}") for ending in _ENDINGS)
        found = [file for file in files if spelt(f"/{file.relative_to(folder).as_posix()}").endswith(wanted)]
        if len(found) > 1:
            names = listed(file.relative_to(folder).as_posix() for file in found)
            raise InputError(
                f"several files in RELIEFROUTE_DATA have this name: {names}; give one of those", name
            )
        if found:
            return found[0]
    return None
