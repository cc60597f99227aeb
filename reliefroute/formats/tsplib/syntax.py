"""The layout of a TSPLIB file: headers and sections of numbers, in any order and case."""

import math
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from reliefcore.arrays import Floats
from reliefcore.errors import InputError
from reliefroute.formats.source import line_at, quoted

_SPACE = r"[^\S\n]*+"
_WORDY_LINE = re.compile(rf"\n{_SPACE}([^\W\d][^\n]{{0,999}})")
_SECTION = re.compile(rf"(\w+_SECTION)\b{_SPACE}:?", re.IGNORECASE)
_HEADER = re.compile(r"(\w[\w ]*?)\s*[:=](.*)|(\w+)\s+(.*)")
_NUMBER_AS_WORD = re.compile(r"(inf|infinity|nan)\b", re.IGNORECASE)
_COMMENT = re.compile(rf"^{_SPACE}#[^\n]*", re.MULTILINE)
_WORD = re.compile(r"\S+")
_GAP = re.compile(r"\s")
_SIGNATURE = re.compile(
    rf"^{_SPACE}(DIMENSION[:= \t]++\d+{_SPACE}$|EDGE_WEIGHT_TYPE\b"
    rf"|[A-Z_]+_SECTION{_SPACE}:?{_SPACE}$)",
    re.IGNORECASE | re.MULTILINE,
)
#: Headers that some files write without a colon.
_BARE = ("NAME", "TYPE", "COMMENT", "DIMENSION", "CAPACITY", "VEHICLES", "DISTANCE", "SERVICE_TIME")
_MAX_KEYWORDS = 10_000
_CHUNK = 1 << 20


class Header(NamedTuple):
    value: str
    line: int

    @property
    def word(self) -> str:
        """The keyword that the value begins with: "TSP" of "TSP (M. Hofmeister)"."""
        return next(iter(self.value.upper().split()), "")


@dataclass
class Section:
    """A stretch of the file's text, cut up only piece by piece, since it may hold millions of numbers."""

    name: str
    line: int
    text: str = field(repr=False)
    start: int
    end: int

    def rows(self) -> Iterator[tuple[int, list[str]]]:
        """The line number and the first few words of each line that has any."""
        line, position = self.line, self.start
        for match in re.compile(r"\S[^\n]*").finditer(self.text, self.start, self.end):
            line += self.text.count("\n", position, match.start())
            position = match.start()
            yield line, match[0].split(maxsplit=20)

    def words(self) -> Iterator[re.Match[str]]:
        return _WORD.finditer(self.text, self.start, self.end)

    def numbers(self) -> Iterator[Floats]:
        """Every number, whatever the line breaks, in batches."""
        for start, end in self._chunks():
            piece = self.text[start:end]
            try:
                if "_" in piece:  # Python reads 1_0 as 10
                    raise ValueError
                yield np.array(piece.split(), dtype=np.float64)
            except ValueError:
                word = next(w for w in _WORD.finditer(self.text, start, end) if not _is_number(w[0]))
                raise _not_a_number(word[0], self.name, line_at(self.text, word.start())) from None

    def line_of(self, index: int) -> int:
        """The line of the number at this index, or the last line if there are fewer."""
        for start, end in self._chunks():
            count = len(self.text[start:end].split())
            if index < count:
                return line_at(self.text, list(_WORD.finditer(self.text, start, end))[index].start())
            index -= count
        tail = max(self.start, self.end - _CHUNK)
        return line_at(self.text, tail + len(self.text[tail : self.end].rstrip()))

    def _chunks(self) -> Iterator[tuple[int, int]]:
        start = self.start
        while start < self.end:
            gap = _GAP.search(self.text, min(start + _CHUNK, self.end), self.end)
            end = gap.end() if gap else self.end
            yield start, end
            start = end


@dataclass
class Document:
    headers: dict[str, Header] = field(default_factory=dict)
    sections: dict[str, Section] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)

    def word(self, key: str) -> str:
        return self.headers[key].word if key in self.headers else ""

    def line(self, key: str) -> int | None:
        entry = self.headers.get(key) or self.sections.get(key)
        return entry.line if entry else None


def looks_like_tsplib(text: str) -> bool:
    return _SIGNATURE.search(text[:20_000]) is not None


def split(text: str) -> Document:
    """Find the headers and the sections. A section runs to the next line that begins with a word."""
    if "#" in text:
        text = _COMMENT.sub("", text, count=_MAX_KEYWORDS)
    document, previous_end, line = Document(), 0, 1
    section: Section | None = None
    for offset, content in _wordy_lines(text):
        _close(section, text, previous_end, offset)
        line += text.count("\n", previous_end, offset)
        section, previous_end = None, text.find("\n", offset) + 1 or len(text)
        if content.strip().upper() == "EOF":
            if _WORD.search(text, previous_end):
                document.warnings.append(f"the text after EOF on line {line} was ignored")
            return document
        if match := _SECTION.match(content):
            section = Section(match[1].upper(), line, text, offset + match.end(), len(text))
            if document.sections.setdefault(section.name, section) is not section:
                raise InputError(f"{section.name} appears a second time", line=line)
        else:
            _add_header(document, content.strip(), line)
        line += 1
    _close(section, text, previous_end, len(text))
    return document


def number(word: str, what: str, line: int | None) -> float:
    if not (_is_number(word) and math.isfinite(float(word))):
        raise _not_a_number(word, what, line)
    return float(word)


def whole(word: str, what: str, line: int | None) -> int:
    if not (_is_number(word) and float(word).is_integer() and abs(float(word)) < 1e15):
        raise InputError(f"{what} must be a whole number, got {quoted(word)}", line=line)
    return int(float(word))


def _wordy_lines(text: str) -> Iterator[tuple[int, str]]:
    if first := _WORDY_LINE.match("\n" + text[:2_000]):
        yield first.start(1) - 1, first[1]
    for count, match in enumerate(_WORDY_LINE.finditer(text)):
        if count > _MAX_KEYWORDS:
            raise InputError(f"the file exceeds the limit of {_MAX_KEYWORDS:,} header lines")
        if not _NUMBER_AS_WORD.match(match[1]):
            yield match.start(1), match[1]


def _close(section: Section | None, text: str, start: int, end: int) -> None:
    if section is not None:
        section.end = end
    elif stray := _WORD.search(text, start, end):
        raise InputError(
            f"{quoted(stray[0])} stands outside any section, such as NODE_COORD_SECTION",
            line=line_at(text, stray.start()),
        )


def _add_header(document: Document, content: str, line: int) -> None:
    match = _HEADER.fullmatch(content)
    if match is None or (match[3] and match[3].upper() not in _BARE and "_" not in match[3]):
        raise InputError(
            f"expected 'KEY : value', a section's name or numbers; got {quoted(content)}", line=line
        )
    key = (match[1] or match[3]).upper().replace(" ", "_")
    header = Header((match[2] or match[4] or "").strip().strip('"'), line)
    earlier = document.headers.setdefault(key, header)
    if key != "COMMENT" and earlier.value.upper() != header.value.upper():
        raise InputError(f"{key} is {quoted(header.value)} here but {quoted(earlier.value)} above", line=line)


def _is_number(word: str) -> bool:
    try:
        float(word)
    except ValueError:
        return False
    return "_" not in word


def _not_a_number(word: str, what: str, line: int | None) -> InputError:
    hint = "; this format takes a decimal point and no commas" if "," in word else ""
    return InputError(f"{what} needs a finite number, got {quoted(word)}{hint}", line=line)
