"""CSV, TSV and columns of plain text."""

import csv
import re
from collections.abc import Iterator
from functools import partial

from reliefcore.errors import InputError
from reliefroute.formats.choices import SEPARATOR_NAMES
from reliefroute.formats.limits import MAX_ROW_LENGTH, MAX_ROWS
from reliefroute.formats.source import lines
from reliefroute.formats.tables.grid import Cell, Grid, Row
from reliefroute.formats.tables.numbers import is_number

_DECLARED = re.compile(r'"?sep=(.)"?[,;\t ]*\n', re.IGNORECASE)  # Excel's own first line
_RULE = re.compile(
    r"(?=.*[-=]{3})[-=+:|\s]*|```\w*\s*"
)  # what frames a table pasted from a page or a terminal
_WORD = re.compile(r'"([^"]*)"|(\S+)')
_END = "\0end\0"


def text_grids(text: str, chosen: str | None = None) -> list[Grid]:
    """The text cut at each separator that it might have. The reader picks the one that makes sense."""
    if declared := _DECLARED.match(text):
        separators = [chosen or declared[1]] if declared[1] != '"' else []
        return [Grid(partial(_rows, text, separator, skip=1), separator) for separator in separators]
    present = [separator for separator in SEPARATOR_NAMES.values() if separator in text[:1_000_000]]
    separators = [chosen] if chosen else list(dict.fromkeys([*present, ","]))
    return [Grid(partial(_rows, text, separator), separator) for separator in separators]


def _rows(text: str, separator: str, skip: int = 0) -> Iterator[Row]:
    records = _words(text) if separator == " " else _records(text, separator)
    for line, record in records:
        cells: list[Cell] = list(map(str.strip, record))
        if line > skip and any(cells):
            yield Row(line, cells)


def _lines(text: str) -> Iterator[str]:
    for number, line in enumerate(lines(text), 1):
        if number > MAX_ROWS:
            raise InputError(f"the table exceeds the limit of {MAX_ROWS:,} rows", line=number)
        _require_length(len(line), number)
        yield "\n" if len(line) < 1_000 and not line[0].isalnum() and _RULE.fullmatch(line) else line


def _words(text: str) -> Iterator[tuple[int, list[str]]]:
    for number, line in enumerate(_lines(text), 1):
        yield number, [a or b for a, b in _WORD.findall(line)] if '"' in line else line.split()


def _records(text: str, separator: str) -> Iterator[tuple[int, list[str]]]:
    """Each record with its first line. A quote that is never closed would swallow the rows below it."""
    first, length = 1, 0

    def feed() -> Iterator[str]:
        nonlocal length
        for line in _lines(text):
            _require_length(length := length + len(line), first)
            yield line
        yield _END

    reader = csv.reader(feed(), delimiter=separator, skipinitialspace=True)
    try:
        for record in reader:
            if record == [_END]:
                return
            if reader.line_num > first and any(_swallows_rows(cell, separator) for cell in record):
                raise InputError("a quotation mark opens a cell here and is not closed", line=first)
            yield first, record
            first, length = reader.line_num + 1, 0
    except csv.Error:
        raise InputError("a cell is too long; is a quotation mark left open?", line=first) from None


def _swallows_rows(cell: str, separator: str) -> bool:
    inner = (line.split(separator) for line in cell.split("\n")[1:])
    return _END in cell or any(sum(is_number(part.strip()) for part in parts) > 1 for parts in inner)


def _require_length(length: int, line: int) -> None:
    if length > MAX_ROW_LENGTH:
        raise InputError(f"the row exceeds the limit of {MAX_ROW_LENGTH:,} characters", line=line)
