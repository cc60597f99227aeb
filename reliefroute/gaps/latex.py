"""A table of gaps for LaTeX. It needs no package, and fits the line and the page of `article`.

To save width, a column with one value becomes a sentence, and a row's note a footnote. Columns that still do
not fit go on in a second tabular, as rows do, so that a page can break between them.
"""

import math
import re
import textwrap
from collections.abc import Iterator
from typing import NamedTuple

from reliefroute.gaps.latex_text import DEFINITIONS, latex_text, width
from reliefroute.gaps.markup import Sheet

#: In em of \footnotesize: the line of `article` at 10, 11 or 12 pt, and the space between two columns.
_LINE, _BETWEEN = 38.5, 0.7
#: Other columns leave at least this much for the names, which can be wrapped.
_LEAST_FOR_NAMES = 8.0
_LINES_PER_TABULAR = 40
#: The width of a footnote's number.
_MARK = 1.2

#: \raggedright itself would take over the \\ that ends the row, where the names are the only column.
_RAGGED = r"\rightskip0pt plus1fil\relax\hspace{0pt}"

_SAID_ONCE = ("sites", "vehicles", "objective", "runs", "source")
_SHORT = {"sites": "n", "vehicles": "k"}
#: The columns of optima and of bounds already show a row's status.
_LEFT_OUT = ("status", "note")


class _Column(NamedTuple):
    #: A heading of several words takes several lines.
    heading: list[str]
    cells: list[str]
    mean: str

    @property
    def width(self) -> float:
        return _BETWEEN + max(map(width, [*self.heading, *self.cells, self.mean]))


def latex(sheet: Sheet) -> str:
    columns, sentences = _columns(sheet)
    notes = list(dict.fromkeys(row[-1] for row in sheet.rows if row[-1]))
    marks = [f"$^{{{notes.index(row[-1]) + 1}}}$" if row[-1] else "" for row in sheet.rows]
    below = [latex_text(" ".join([*sentences, *sheet.sentences]), _LINE / 2)]
    below += [f"$^{{{number}}}${latex_text(note, _LINE / 2)}" for number, note in enumerate(notes, 1)]

    lines = [
        r"\begingroup\footnotesize\raggedright",
        rf"\setlength{{\tabcolsep}}{{{_BETWEEN / 2}em}}",
        DEFINITIONS,
    ]
    names = max(map(width, [sheet.header[0], *(row[0] for row in sheet.rows)])) + _MARK * any(marks)
    for panel in _panels(columns, _LINE - min(names, _LEAST_FOR_NAMES)):
        lines += _tabulars(sheet, panel, marks, min(names, _LINE - sum(column.width for column in panel)))
    return "\n".join([*lines, *(rf"{text}\par" for text in below), r"\endgroup\medskip", ""])


def _columns(sheet: Sheet) -> tuple[list[_Column], list[str]]:
    """The columns that follow the names, and sentences for what they leave out or shorten."""
    columns, constants, letters = [], [], []
    for at, heading in enumerate(sheet.header[1:], 1):
        cells = [row[at] for row in sheet.rows]
        values = set(cells) - {"-"}
        if heading in _SAID_ONCE and len(values) == 1:
            constants.append(f"{heading} {values.pop()}")
        elif heading not in _LEFT_OUT and values:
            letters += [f"{_SHORT[heading]} counts the {heading}."] if heading in _SHORT else []
            words = re.findall(r"gap to|\S+", _SHORT.get(heading, heading))
            columns.append(_Column(words, cells, sheet.means[at]))
    return columns, [f"Throughout: {', '.join(constants)}."] * bool(constants) + letters


def _panels(columns: list[_Column], room: float) -> list[list[_Column]]:
    """As few groups of columns as fit the room, of about equal width."""
    total = sum(column.width for column in columns)
    even = total / max(1, math.ceil(total / room))
    panels: list[list[_Column]] = [[]]
    for column in columns:
        taken = sum(each.width for each in panels[-1])
        # A gap stays beside what it is measured from, where it can.
        if panels[-1] and (taken + column.width > room or (taken > even and "gap to" not in column.heading)):
            panels.append([])
        panels[-1].append(column)
    return panels


def _tabulars(sheet: Sheet, panel: list[_Column], marks: list[str], room: float) -> Iterator[str]:
    names, for_marks = [row[0] for row in sheet.rows], _MARK * any(marks)
    heights = [1 if width(name) + for_marks <= room else _lines(name, room - for_marks) for name in names]
    wraps = max(heights, default=1) > 1
    begin = rf"\begin{{tabular}}{{@{{}}{f'p{{{room:.2f}em}}' if wraps else 'l'}{'r' * len(panel)}@{{}}}}"
    depth = max((len(column.heading) for column in panel), default=1)
    headings = [[sheet.header[0]], *(column.heading for column in panel)]
    head = [_row([([""] * depth + each)[line - depth] for each in headings]) for line in range(depth)]
    opening, closing = [begin, r"\hline", *head, r"\hline"], [r"\hline", r"\end{tabular}\par\medskip"]
    yield from opening
    used = 0
    for at, (name, mark, height) in enumerate(zip(names, marks, heights, strict=True)):
        if used and used + height > _LINES_PER_TABULAR:
            yield from [*closing, *opening]
            used = 0
        used += height
        cell = _RAGGED * wraps + latex_text(name, room - for_marks if wraps else math.inf) + mark
        yield _row([column.cells[at] for column in panel], cell)
    if len(names) > 1 and any(column.mean for column in panel):
        yield from [r"\hline", _row([sheet.means[0], *(column.mean for column in panel)])]
    yield from closing


def _lines(name: str, room: float) -> int:
    return max(2, len(textwrap.wrap(name, max(1, int(len(name) * room / width(name))))))


def _row(cells: list[str], *written: str) -> str:
    return " & ".join([*written, *map(latex_text, cells)]) + r" \\"
