"""The one place where a user's file is opened and decoded."""

import codecs
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from os import PathLike
from pathlib import Path
from typing import NamedTuple, TypeAlias

from reliefcore.errors import InputError
from reliefroute.formats.code_pages import guess_code_page
from reliefroute.formats.limits import MEGABYTE

FilePath: TypeAlias = str | PathLike[str]

# UTF-32's little-endian mark begins with UTF-16's, so it comes first.
_MARKS = {
    codecs.BOM_UTF8: "utf-8-sig",
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_NOT_TEXT = {
    b"\xd0\xcf\x11\xe0": "an old or password-protected Office file; save it as .xlsx or .csv",
    b"PK\x03\x04": "a zip archive or a workbook, where text is expected",
    b"\x1f\x8b": "compressed with gzip; unpack it first",
    b"%PDF": "a PDF, not text",
}


class Text(NamedTuple):
    """A file's content, with "\\n" for every kind of line end, and any doubt about its encoding."""

    content: str
    warnings: tuple[str, ...] = ()


@contextmanager
def naming(path: FilePath) -> Iterator[None]:
    """Parsers know the line and the cause of an error. This adds the file."""
    try:
        yield
    except InputError as error:
        raise InputError(error.cause, error.file or path, error.line) from None


def read_bytes(path: FilePath, limit: int) -> bytes:
    if not isinstance(path, str | PathLike):
        raise InputError(f"expected the path of a file, got {path!r:.80}")
    try:
        if Path(path).is_dir():
            raise InputError("this is a folder, where a file is expected", path)
        with naming(path), Path(path).open("rb") as file:
            size = Path(path).stat().st_size
            require_file_size(size, limit)
            data = file.read(size or limit + 1)  # a pipe has no size until it is read
            require_file_size(len(data), limit)
    except InputError:
        raise
    except (OSError, ValueError) as error:
        raise InputError(
            f"cannot be read: {(getattr(error, 'strerror', '') or str(error)).lower()}", path
        ) from None
    return data


def require_file_size(size: int, limit: int) -> None:
    if size > limit:
        raise InputError(
            f"the file exceeds the limit of {limit // MEGABYTE} MB for its kind; "
            "use fewer places or drop what is not needed"
        )


def decode(data: bytes, encoding: str | None = None) -> Text:
    """Follow a byte-order mark, else `encoding`, else UTF-8, else the likeliest code page."""
    for signature, kind in _NOT_TEXT.items():
        if data.startswith(signature):
            raise InputError(f"the file is {kind}")
    marked = next((name for mark, name in _MARKS.items() if data.startswith(mark)), None)
    if chosen := marked or encoding or _unmarked_utf16(data):
        return Text(_tidy(_decode_as(data, chosen)))
    if b"\0" in data.rstrip(b"\0"):
        line = data.count(b"\n", 0, data.index(b"\0")) + 1
        raise InputError("the file is not text, or is damaged: it holds a zero byte", line=line)
    try:
        return Text(_tidy(data.decode("utf-8")))
    except UnicodeDecodeError:
        code_page, warning = guess_code_page(data)
        return Text(_tidy(_decode_as(data, code_page)), (warning,) if warning else ())


def lines(text: str) -> Iterator[str]:
    """Each line with its end, one at a time, so that a large file is never held twice."""
    start = 0
    while start < len(text):
        end = text.find("\n", start) + 1 or len(text)
        yield text[start:end]
        start = end


def line_at(text: str, offset: int) -> int:
    return text.count("\n", 0, offset) + 1


def quoted(value: object) -> str:
    """A piece of a user's file, short and harmless enough for a message."""
    text = str(value)
    return repr(text if len(text) <= 40 else f"{text[:37]}...")


def listed(values: Iterable[object], most: int = 3) -> str:
    """Such as "'A', 'B', 'C' and 4 more"."""
    values = list(values)
    more = f" and {len(values) - most:,} more" if len(values) > most else ""
    return ", ".join(map(quoted, values[:most])) + more


def _unmarked_utf16(data: bytes) -> str | None:
    """Digits and separators have a zero in every other byte."""
    even, odd = data[:4000:2].count(0), data[1:4000:2].count(0)
    if max(even, odd) > max(min(len(data), 4000) / 8, 8 * min(even, odd)):
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def _decode_as(data: bytes, encoding: str) -> str:
    try:
        return data.decode(encoding)
    except UnicodeDecodeError as error:
        raise InputError(
            f"the text is not valid {encoding}; name its encoding with --encoding",
            line=data.count(b"\n", 0, error.start) + 1,
        ) from None
    except (LookupError, ValueError, TypeError):
        raise InputError(f"encoding must be one such as utf-8, cp1252 or cp1254; got {encoding!r}") from None


def _tidy(text: str) -> str:
    if "\r" in text:
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    return text.replace("\ufeff", "").rstrip("\x1a\0")  # DOS ends a file with Ctrl-Z
