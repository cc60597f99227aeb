"""What the tables of gaps share: their text, CSV, Markdown, LaTeX and HTML."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from pathlib import Path
from statistics import fmean
from typing import Any, ClassVar

from reliefcore.display import number, percent
from reliefcore.errors import InputError
from reliefcore.text import aligned
from reliefcore.validation import one_of
from reliefroute.formats.atomic import write_atomically
from reliefroute.formats.saving import spreadsheet_csv
from reliefroute.formats.source import FilePath
from reliefroute.gaps import markup
from reliefroute.gaps.latex import latex
from reliefroute.gaps.markup import Sheet

FORMS = ("csv", "markdown", "latex")
_ENDINGS = {".csv": "csv", ".md": "markdown", ".tex": "latex"}


class Table(ABC):
    #: The keys of a record. The first is "instance", and one is "note".
    COLUMNS: ClassVar[tuple[str, ...]]

    @abstractmethod
    def records(self) -> list[dict[str, Any]]:
        """A dictionary for each row, as `pandas.DataFrame` takes them. Gaps are shares, not percentages."""

    @abstractmethod
    def sheets(self) -> list[Sheet]:
        """What is shown for reading."""

    def render(self, form: str) -> str:
        """The table as "csv", "markdown" or "latex"."""
        if one_of("form", form, FORMS) == "csv":
            rows = [self.COLUMNS, *(list(record.values()) for record in self.records())]
            return spreadsheet_csv(rows).removeprefix("\ufeff").replace("\r\n", "\n")
        return self._joined(markup.markdown if form == "markdown" else latex)

    def save(self, path: FilePath) -> None:
        """Write .csv, .md or .tex."""
        text = self.render(form := form_of(path))
        mark_for_excel = "\ufeff" * (form == "csv" and not text.isascii())
        write_atomically(path, mark_for_excel + text)

    def __repr__(self) -> str:
        return self._joined(_text).removesuffix("\n")

    def _repr_html_(self) -> str:
        return self._joined(markup.html)

    def _joined(self, write: Callable[[Sheet], str]) -> str:
        return "\n".join(map(write, self.sheets()))

    def _sheet(self, sentences: list[str], always: Sequence[str] = ()) -> Sheet:
        """In percent, and without the columns that are empty. The source is shown if any is not a solve."""
        records = self.records()
        filled = {key for record in records for key, value in record.items() if value not in (None, "solved")}
        shown = [
            "instance",
            *(key for key in self.COLUMNS[1:] if key in {*filled, *always} - {"note"}),
            "note",
        ]
        means = [_cell(key, mean_of(records, key)) if "gap" in key else "" for key in shown[1:]]
        rows = [[_cell(key, record[key]) for key in shown] for record in records]
        return Sheet([key.replace("_", " ") for key in shown], rows, ["Mean", *means], sentences)


def form_of(path: FilePath) -> str:
    if (ending := Path(path).suffix.lower()) not in _ENDINGS:
        raise InputError(f"a table's file must end in one of {', '.join(_ENDINGS)}", path)
    return _ENDINGS[ending]


def mean_of(records: list[dict[str, Any]], key: str) -> float | None:
    values = [record[key] for record in records if record[key] is not None]
    return fmean(values) if values else None


def _text(sheet: Sheet) -> str:
    lines = aligned([sheet.header, *sheet.rows], left=[0, len(sheet.header) - 1])
    return "\n".join([*lines, "", *sheet.sentences, ""])


def _cell(key: str, value: Any) -> str:
    if isinstance(value, str):
        return value
    if key.endswith("seconds") and value is not None:
        return f"{value:.3f}"
    return percent(value) if "gap" in key else number(value, 3 if key == "sd" else 6)
