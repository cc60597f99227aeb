"""A file, opened. Its content shows what kind it is where its ending does not."""

from pathlib import Path

from reliefcore.errors import InputError
from reliefroute.formats.json_text import looks_like_json
from reliefroute.formats.limits import MAX_MATRIX_FILE
from reliefroute.formats.source import FilePath, Text, decode, read_bytes
from reliefroute.formats.tables.delimited import text_grids
from reliefroute.formats.tables.grid import Grid
from reliefroute.formats.tables.workbooks import is_workbook, workbook_grids
from reliefroute.formats.tsplib.syntax import looks_like_tsplib

TSPLIB_ENDINGS = (".vrp", ".tsp", ".atsp")


class Contents:
    def __init__(self, path: FilePath, encoding: str | None, sheet: str | None = None) -> None:
        data = read_bytes(path, MAX_MATRIX_FILE)
        self.path = path
        self._sheets = workbook_grids(data, sheet) if is_workbook(data) else None
        self.text, self.warnings = decode(data, encoding) if self._sheets is None else Text("")
        if self._sheets is None and (not self.text or self.text.isspace()):
            raise InputError("the file is empty")
        if self._sheets is None and sheet is not None:
            raise InputError("--sheet is for .xlsx workbooks, and this is text")

    @property
    def is_json(self) -> bool:
        return self._ends_in(".json") or looks_like_json(self.text)

    @property
    def is_tsplib(self) -> bool:
        return self._ends_in(*TSPLIB_ENDINGS) or looks_like_tsplib(self.text)

    def grids(self) -> list[Grid]:
        return text_grids(self.text) if self._sheets is None else self._sheets

    def _ends_in(self, *endings: str) -> bool:
        """A broken file may show no sign of its kind but its ending."""
        return self._sheets is None and Path(self.path).suffix.lower() in endings
