"""Numbers as people write them: 1234.5, 1234,5, 1,234.5, 1.234,5 or 1 234,5.

Only a number such as 1,234 can be read two ways. The table's other numbers usually settle it.
"""

import re
from collections.abc import Iterable, Sequence
from functools import cache

import numpy as np

from reliefcore.arrays import Floats
from reliefcore.errors import InputError
from reliefroute.formats.source import quoted
from reliefroute.formats.tables.grid import UNSAVED, Cell, is_failure

_OTHER = {".": ",", ",": "."}
_GAPS = " \xa0\u2009\u202f'’"
_TWO_WAYS = re.compile(r"[-+−]?[1-9][0-9]{0,2}[.,][0-9]{3}")
_NO_MARK_SHOWN = re.compile(rf"(?:(?:{_TWO_WAYS.pattern}|[^.,\n]*+)\n)*+")


def parse(cell: Cell, mark: str) -> float | None:
    """The cell's number under this decimal mark, or None if it holds none."""
    if isinstance(cell, float):
        return cell
    cell = cell.removeprefix("'")  # how a spreadsheet is told to keep a number as text
    return float(cell.translate(_plain(mark))) if _pattern(mark).fullmatch(cell) else None


def parse_all(cells: Sequence[Cell], mark: str) -> Floats:
    """As `parse`, with NaN for None, and fast enough for the rows of a matrix."""
    try:
        joined = "\n".join(cells)  # type: ignore[arg-type]
        if _bare(mark).fullmatch(joined):
            joined = joined.replace(",", ".")
        elif _pattern(mark, many=True).fullmatch(joined):
            joined = joined.translate(_plain(mark))
        else:
            raise ValueError
        return np.array([word or "nan" for word in joined.split("\n")], dtype=float).reshape(len(cells))
    except (TypeError, ValueError):
        return np.array([parse(cell, mark) for cell in cells], dtype=float)


def is_number(cell: Cell) -> bool:
    return parse(cell, ".") is not None or parse(cell, ",") is not None


def why_not(cell: Cell, mark: str) -> str:
    """The end of a message about a cell that `parse` could not read."""
    if cell == UNSAVED:
        return "is a formula with no saved value; open the workbook in a spreadsheet program and save it"
    if is_failure(cell):
        return f"is the error value {cell}, left by a formula that failed"
    if is_number(cell):
        return f"is {quoted(cell)}, but the decimal mark was taken to be {mark!r}; see --decimal"
    return f"is not a number: {quoted(cell)}"


def reads_two_ways(cell: Cell) -> bool:
    return isinstance(cell, str) and _TWO_WAYS.fullmatch(cell.removeprefix("'")) is not None


def mark_shown(cells: Iterable[Cell]) -> str | None:
    """The decimal mark of the first number that can be read only one way."""
    for cell in cells:
        if isinstance(cell, str) and ("." in cell or "," in cell) and not _TWO_WAYS.fullmatch(cell):
            marks = [mark for mark in ".," if parse(cell, mark) is not None]
            if marks:
                return marks[0]
    return None


def all_two_ways(joined_cells: str) -> bool:
    """A quick way to pass over a row, joined by line ends, in which `mark_shown` would find nothing."""
    return _NO_MARK_SHOWN.fullmatch(joined_cells + "\n") is not None


def mark_by_default(cells: Iterable[tuple[int, Cell]], separator: str) -> tuple[str, list[str]]:
    """The mark, and any warning, for cells that show none. They come with their line numbers.

    Between commas, a point is a decimal point. Semicolons suggest a locale where it is not.
    """
    warnings: list[str] = []
    for line, cell in cells:
        if isinstance(cell, str) and reads_two_ways(cell):
            readings = f"{quoted(cell)} may mean {parse(cell, '.'):g} or {parse(cell, ','):g}"
            if "," in cell or separator == ";":
                raise InputError(f"{readings}; say which with --decimal point or --decimal comma", line=line)
            if separator != "," and not warnings:
                warnings.append(
                    f"line {line}: {readings}; the first was taken, and --decimal comma takes the second"
                )
    return ".", warnings


@cache
def _pattern(mark: str, many: bool = False) -> re.Pattern[str]:
    groups, point = (re.escape(_OTHER[mark]), f"[{_GAPS}]"), re.escape(mark)  # 1 000,001 has only one of them
    grouped = "|".join(
        rf"[1-9][0-9]{{0,2}}(?:{group}[0-9]{{3}})++|[1-9][0-9]?(?:{group}[0-9]{{2}})+{group}[0-9]{{3}}"
        for group in groups
    )
    one = rf"[-+−]?(?:(?:{grouped}|[0-9]++)(?:{point}[0-9]*+)?|{point}[0-9]++)(?:[eE][-+]?[0-9]++)?"
    return re.compile(rf"(?:(?:{one})?\n)*+(?:{one})?" if many else one)


@cache
def _bare(mark: str) -> re.Pattern[str]:
    return re.compile(rf"[-+0-9eE\n{mark}]*")


@cache
def _plain(mark: str) -> dict[int, str | None]:
    return {ord(mark): ".", ord("−"): "-"} | dict.fromkeys(map(ord, _OTHER[mark] + _GAPS))
