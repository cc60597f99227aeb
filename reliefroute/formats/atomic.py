"""Writing a file so that a crash leaves either the old content or the new, never a part."""

import os
import shutil
import time
import uuid
from collections.abc import Callable
from contextlib import suppress
from os import PathLike
from pathlib import Path

from reliefcore.errors import InputError

#: Windows refuses to replace a file that any program has open. A virus scanner or a reader soon lets go.
_LOCKS_OPEN_FILES = os.name == "nt"
_WAITS = (0.01, 0.05, 0.2, 0.5, 1.0)


def write_atomically(path: str | PathLike[str], content: str | bytes) -> None:
    """Write beside the file, then rename. Text is saved as UTF-8 with its line ends unchanged."""
    data = content.encode("utf-8", errors="replace") if isinstance(content, str) else content
    try:
        if _is_stream(Path(path)):
            Path(path).write_bytes(data)
        else:
            _replace(_behind_links(path), data)
    except OSError as error:
        raise _refusal(error, path) from None


def require_writable(path: str | PathLike[str]) -> None:
    """Refuse now a file that `write_atomically` would fail on later. Nothing is left behind."""
    target = _behind_links(path)
    try:
        if target.is_dir():
            raise InputError("cannot be written: it is a folder", path)
        if not target.parent.is_dir():
            raise InputError(f"cannot be written: there is no folder {Path(path).parent}", path)
        if target.exists() and not os.access(target, os.W_OK):
            raise InputError("cannot be written: it is read-only", path)
        if _LOCKS_OPEN_FILES and target.is_file():  # a spreadsheet holds its file for as long as it is open
            _patiently(lambda: target.open("r+b").close())
        if not _is_stream(Path(path)):
            trial = _draft_beside(target)
            trial.touch(exist_ok=False)
            trial.unlink()
    except OSError as error:
        raise _refusal(error, path) from None


def _replace(target: Path, data: bytes) -> None:
    draft = _draft_beside(target)
    try:
        with draft.open("xb") as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        if target.is_file():
            shutil.copymode(target, draft)
        _patiently(lambda: draft.replace(target))
    finally:
        draft.unlink(missing_ok=True)


def _patiently(action: Callable[[], object]) -> None:
    for seconds in _WAITS if _LOCKS_OPEN_FILES else ():
        with suppress(PermissionError):
            action()
            return
        time.sleep(seconds)
    action()


def _behind_links(path: str | PathLike[str]) -> Path:
    return Path(os.path.realpath(path))


def _is_stream(path: Path) -> bool:
    """A pipe or a device, which a rename would destroy."""
    return path.is_fifo() or path.is_char_device()


def _draft_beside(target: Path) -> Path:
    return target.with_name(f".{target.name[:40]}.{uuid.uuid4().hex[:12]}.part")


def _refusal(error: OSError, path: str | PathLike[str]) -> InputError:
    cause = (error.strerror or str(error)).lower()
    if _LOCKS_OPEN_FILES and isinstance(error, PermissionError) and Path(path).is_file():
        cause += "; if it is open in another program, close it there"
    return InputError(f"cannot be written: {cause}", path)
