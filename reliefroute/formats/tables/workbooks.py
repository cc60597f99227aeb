"""The sheets of an .xlsx workbook."""

import io
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import datetime
from functools import cached_property
from itertools import count
from typing import Any

from reliefcore.errors import InputError
from reliefroute.formats.limits import MAX_ROWS, MAX_SHEET_CELLS, MAX_UNPACKED_WORKBOOK, MEGABYTE
from reliefroute.formats.names import loosely
from reliefroute.formats.source import quoted
from reliefroute.formats.tables.grid import UNSAVED, Cell, Grid, Row
from reliefroute.formats.tables.sheet_marks import Marks, find_marks


def workbook_grids(data: bytes, sheet: str | None = None) -> list[Grid]:
    """The visible sheets, or the one named. A formula gives the value that was saved with it."""
    from openpyxl import load_workbook

    with _damage_refused():
        _require_small(data)
        pages = load_workbook(io.BytesIO(data), read_only=True, data_only=True, keep_links=False).worksheets
    if sheet is None:
        chosen = [page for page in pages if page.sheet_state == "visible"]
    elif not (chosen := [page for page in pages if loosely(page.title) == loosely(sheet)]):
        raise InputError(
            f"there is no sheet {quoted(sheet)}, only {', '.join(quoted(p.title) for p in pages)}"
        )
    sheets = {page.title: _Sheet(page, data) for page in chosen}
    return [Grid(own.rows, "", title, own.hidden, own.doubts) for title, own in sheets.items()]


class _Sheet:
    """Parses only as far as it is asked to, and no row twice, since XML is slow."""

    def __init__(self, page: Any, archive: bytes) -> None:
        page.reset_dimensions()  # some programs state a wrong size, which would cut the table short
        self._page, self._archive = page, archive
        self._unread = self._parse()
        self._read: list[Row] = []
        self._fault: InputError | None = None

    def rows(self) -> Iterator[Row]:
        for index in count():
            if index == len(self._read):
                if (row := self._next()) is None:
                    return
                self._read.append(row)
            yield self._read[index]

    def hidden(self) -> set[int]:
        return self._marks.hidden

    def doubts(self) -> list[str]:
        if self._marks.formulas < 2 or self._marks.zeros < self._marks.formulas:
            return []
        return [
            f"every formula on the sheet {quoted(self._page.title)} has the saved value 0, as when a program "
            "writes a workbook without computing it; open it in a spreadsheet program and save it"
        ]

    def _next(self) -> Row | None:
        """Every reader gets a fault, since the first may have taken it for a wrong guess of its own."""
        try:
            with _damage_refused():
                row = next(self._unread, None)
        except InputError as fault:
            self._fault = fault
        if self._fault is not None:
            raise self._fault
        return row

    @cached_property
    def _marks(self) -> Marks:
        with _damage_refused(), zipfile.ZipFile(io.BytesIO(self._archive)) as archive:
            return find_marks(archive.read(self._page._worksheet_path))  # openpyxl has no public name for it

    def _parse(self) -> Iterator[Row]:
        seen = 0
        for line, values in enumerate(self._page.iter_rows(values_only=True), 1):
            seen += len(values)
            if line > MAX_ROWS or seen > MAX_SHEET_CELLS:
                limit = f"{MAX_ROWS:,} rows" if line > MAX_ROWS else f"{MAX_SHEET_CELLS:,} cells"
                raise InputError(f"the sheet exceeds the limit of {limit}; save the table as CSV", line=line)
            cells = [_cell(value) for value in values]
            for column in self._marks.unsaved.get(line, ()):
                cells[column : column + 1] = [UNSAVED]
            while cells and cells[-1] == "":
                cells.pop()
            if cells:
                yield Row(line, cells)


def _cell(value: object) -> Cell:
    """Dates and truth values become text, so that they are never taken for numbers. Times become h:mm:ss."""
    if isinstance(value, int | float) and not isinstance(value, bool):
        return float(value)
    if isinstance(value, datetime) and value < datetime(1900, 2, 1):  # 24 hours or more, formatted as h:mm
        value -= datetime(1899, 12, 31)
    return "" if value is None else str(value).strip()


def _require_small(data: bytes) -> None:
    """The sizes that an archive declares can be trusted, because zipfile unpacks no more than them."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if "[Content_Types].xml" not in archive.namelist():
            raise InputError("this archive is not an .xlsx workbook; save the table as .xlsx or .csv")
        if sum(member.file_size for member in archive.infolist()) > MAX_UNPACKED_WORKBOOK:
            limit = MAX_UNPACKED_WORKBOOK // MEGABYTE
            raise InputError(f"unpacked, the workbook exceeds the limit of {limit} MB; save the table as CSV")


@contextmanager
def _damage_refused() -> Iterator[None]:
    """openpyxl warns of styles that it drops, and lets every kind of error through from a damaged file."""
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            yield
    except (InputError, MemoryError):
        raise
    except Exception as error:
        raise InputError(f"the workbook is damaged or not .xlsx ({str(error):.80})") from None
