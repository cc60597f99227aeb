"""Writing a file so that a crash leaves either the old content or the new, never a part."""

import os
import shutil
import uuid
from os import PathLike
from pathlib import Path

from reliefcore.errors import InputError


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
        draft.replace(target)
    finally:
        draft.unlink(missing_ok=True)


def _behind_links(path: str | PathLike[str]) -> Path:
    return Path(os.path.realpath(path))


def _is_stream(path: Path) -> bool:
    """A pipe or a device, which a rename would destroy."""
    return path.is_fifo() or path.is_char_device()


def _draft_beside(target: Path) -> Path:
    return target.with_name(f".{target.name[:40]}.{uuid.uuid4().hex[:12]}.part")


def _refusal(error: OSError, path: str | PathLike[str]) -> InputError:
    return InputError(f"cannot be written: {(error.strerror or str(error)).lower()}", path)
