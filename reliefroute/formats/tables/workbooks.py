"""The sheets of an .xlsx workbook."""

import io
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import count
from typing import Any

from reliefcore.errors import InputError
from reliefroute.formats.limits import MAX_ROWS, MAX_SHEET_CELLS, MAX_UNPACKED_WORKBOOK, MEGABYTE
from reliefroute.formats.names import loosely
from reliefroute.formats.source import quoted
from reliefroute.formats.tables.grid import Cell, Grid, Row


def is_workbook(data: bytes) -> bool:
    return data.startswith(b"PK\x03\x04")


def workbook_grids(data: bytes, sheet: str | None = None) -> list[Grid]:
    """The visible sheets, or the one named. A formula gives the value that was saved with it."""
    from openpyxl import load_workbook

    with _damage_refused():
        _require_small(data)
        sheets = load_workbook(io.BytesIO(data), read_only=True, data_only=True, keep_links=False).worksheets
    if sheet is None:
        chosen = [page for page in sheets if page.sheet_state == "visible"]
    elif not (chosen := [page for page in sheets if loosely(page.title) == loosely(sheet)]):
        raise InputError(
            f"there is no sheet {quoted(sheet)}, only {', '.join(quoted(p.title) for p in sheets)}"
        )
    return [Grid(_Sheet(page).rows, sheet=page.title) for page in chosen]


class _Sheet:
    """Parses only as far as it is asked to, and no row twice, since XML is slow."""

    def __init__(self, page: Any) -> None:
        page.reset_dimensions()  # some programs state a wrong size, which would cut the table short
        self._unread = _parse(page)
        self._read: list[Row] = []

    def rows(self) -> Iterator[Row]:
        for index in count():
            if index == len(self._read):
                with _damage_refused():
                    row = next(self._unread, None)
                if row is None:
                    return
                self._read.append(row)
            yield self._read[index]


def _parse(page: Any) -> Iterator[Row]:
    seen = 0
    for line, values in enumerate(page.iter_rows(values_only=True), 1):
        seen += len(values)
        if line > MAX_ROWS or seen > MAX_SHEET_CELLS:
            limit = f"{MAX_ROWS:,} rows" if line > MAX_ROWS else f"{MAX_SHEET_CELLS:,} cells"
            raise InputError(f"the sheet exceeds the limit of {limit}; save the table as CSV", line=line)
        cells = [_cell(value) for value in values]
        while cells and cells[-1] == "":
            cells.pop()
        if cells:
            yield Row(line, cells)


def _cell(value: object) -> Cell:
    """Dates and truth values become text, so that they are never taken for numbers."""
    if isinstance(value, int | float) and not isinstance(value, bool):
        return float(value)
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
