"""Taking the large arrays out of a JSON text piece by piece. Parsed whole, they would fill the memory."""

import json
import re
from collections.abc import Callable
from typing import Any

from reliefcore.errors import InputError
from reliefcore.limits import MAX_PLACES, require_places
from reliefroute.formats.json_text import parse_json
from reliefroute.formats.limits import MAX_LIST_FILE, MAX_ROW_LENGTH
from reliefroute.formats.source import line_at

_ROW = re.compile(rf"\s*+\[([^][]{{0,{MAX_ROW_LENGTH}}}+)\]\s*+([],])")
_SPACE = re.compile(r"\s*+")
_AFTER_ITEM = re.compile(r"\s*+([],])")
_DECODER = json.JSONDecoder()
#: The most characters of one item, which is at most one row of a matrix.
_WINDOW = 4 * MAX_ROW_LENGTH


def row_spans(text: str, position: int) -> tuple[list[tuple[int, int]], int]:
    """Where each row of numbers lies in the matrix that opens just before `position`, and where that ends."""
    spans = []
    while match := _ROW.match(text, position):
        spans.append(match.span(1))
        position = match.end()
        if match[2] == "]" or len(spans) > MAX_PLACES:
            require_places(len(spans), line=None if len(spans) > 1 else line_at(text, position))
            return spans, position
    raise _fault(text, position, "a row of travel times, such as [0, 12.5, 7]")


def for_each_item(text: str, position: int, take: Callable[[Any], None]) -> int:
    """Hand over each item of the array that opens just before `position`, and return where that ends."""
    start, window = position, ""
    while True:
        position = _SPACE.match(text, position).end()  # type: ignore[union-attr]
        if text.startswith("]", position) and not window:
            return position + 1
        if position + _WINDOW // 2 > start + len(window) < len(text):
            start, window = position, text[position : position + _WINDOW]
        try:
            item, end = _DECODER.raw_decode(window, position - start)
        except (ValueError, RecursionError):
            raise _fault(text, position, "an element of the router's matrix") from None
        try:
            take(item)
        except InputError as fault:
            raise InputError(fault.cause, line=line_at(text, position)) from None
        if (after := _AFTER_ITEM.match(text, start + end)) is None:
            raise _fault(text, start + end, "a comma or a closing bracket")
        position = after.end()
        if after[1] == "]":
            return position


def _fault(text: str, position: int, expected: str) -> InputError:
    if len(text) <= MAX_LIST_FILE:
        parse_json(text)  # it names a fault of syntax or of nesting better
    return InputError(f"expected {expected}", line=line_at(text, position))
