"""Reads a stranger's file as plain data, and refuses any field of the wrong shape or size."""

import gzip
import json
import os
import zlib
from collections.abc import Collection
from pathlib import Path
from typing import Any

MOST_BYTES = 64_000_000
#: Each list or object takes far more memory than its two brackets do.
MOST_BRACKETS = 2_000_000


class Refusal(Exception):
    """Why a certificate is not accepted."""


def load(path: str | os.PathLike[str]) -> Any:
    """The JSON in a file, which may be compressed with gzip."""
    try:
        with Path(path).open("rb") as file:
            packed = file.peek(2).startswith(b"\x1f\x8b")
            text = (gzip.GzipFile(fileobj=file) if packed else file).read(MOST_BYTES + 1)
    except (OSError, EOFError, ValueError, zlib.error) as error:
        raise Refusal(f"the file cannot be read: {getattr(error, 'strerror', None) or error}") from None
    if len(text) > MOST_BYTES:
        raise Refusal(f"the file holds more than {MOST_BYTES:,} bytes of text")
    if text.count(b"[") + text.count(b"{") > MOST_BRACKETS:
        raise Refusal(f"the file holds more than {MOST_BRACKETS:,} lists and objects")
    try:
        return json.loads(text, object_pairs_hook=_without_repeats)
    except RecursionError:
        raise Refusal("the file is nested too deeply to be a certificate") from None
    except ValueError as error:
        raise Refusal(f"the file is not JSON: {error}") from None


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    """Of a key that stands twice, a person might read the first and the checker the second."""
    if len(found := dict(pairs)) < len(pairs):
        raise Refusal("an object in the file has the same key twice")
    return found


def shown(given: Any) -> str:
    """A short, harmless description of anything."""
    if isinstance(given, str):
        return ascii(given[:40])
    if given is None or isinstance(given, float) or (isinstance(given, int) and abs(given) < 10**30):
        return json.dumps(given)
    return f"a list of {len(given)}" if isinstance(given, list) else f"a value of type {type(given).__name__}"


def record(
    name: str, given: Any, required: Collection[str], optional: Collection[str] = ()
) -> dict[str, Any]:
    """An object with just these keys. An unknown one might state a rule that would then go unchecked."""
    if not isinstance(given, dict):
        raise Refusal(f"{name} must be an object, got {shown(given)}")
    for key in required:
        if key not in given:
            raise Refusal(f"{name} lacks {key}")
    for key in given:
        if key not in required and key not in optional:
            raise Refusal(f"{name} has the unknown field {shown(key)}")
    return given


def items(name: str, given: Any, fewest: int, most: int) -> list[Any]:
    if not isinstance(given, list) or not fewest <= len(given) <= most:
        size = f"{most:,}" if fewest == most else f"{fewest:,} to {most:,}"
        raise Refusal(f"{name} must be a list of {size} entries, got {shown(given)}")
    return given


def whole(name: str, given: Any, least: int, most: int) -> int:
    if type(given) is not int or not least <= given <= most:
        raise Refusal(f"{name} must be a whole number from {least:,} to {most:,}, got {shown(given)}")
    return given


def amount(name: str, given: Any) -> float:
    """A JSON number stands for the exact value of its nearest double, or for itself if it is an integer."""
    if isinstance(given, bool) or not isinstance(given, int | float) or not 0 <= given < 2**1024:
        raise Refusal(f"{name} must be a finite number of at least 0, got {shown(given)}")
    return given


def limit(name: str, given: Any) -> float | None:
    """An amount, or null for infinity."""
    return None if given is None else amount(name, given)


def flag(name: str, given: Any) -> bool:
    if not isinstance(given, bool):
        raise Refusal(f"{name} must be true or false, got {shown(given)}")
    return given


def members(name: str, given: Any, allowed: Collection[int], fewest: int = 1) -> list[int]:
    """Different place numbers, each of them among those allowed."""
    for place in items(name, given, fewest, len(allowed)):
        if type(place) is not int or place not in allowed:
            raise Refusal(f"{name} may not hold {shown(place)}")
    if len(set(given)) < len(given):
        raise Refusal(f"{name} holds a place twice")
    return given
