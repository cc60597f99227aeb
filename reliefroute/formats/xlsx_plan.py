"""A plan as a workbook: a driver's sheet for each vehicle, set up to print one page wide."""

import io
import re
from typing import Any

from reliefcore.problem import Problem
from reliefcore.readable import MINUTES_A_DAY, Readable
from reliefcore.result import FORMAT
from reliefcore.text import printable
from reliefroute.formats.driver_sheet import Column, Sheet, cell_text, driver_sheet
from reliefroute.formats.schedule import Trip

_HEADER_ROW = 4


def workbook(problem: Problem, trips: list[Trip]) -> bytes:
    from openpyxl import Workbook

    book = Workbook()
    book.remove(book.active)
    book.properties.creator, book.properties.version = "reliefroute", str(FORMAT)
    for trip in trips:
        _fill(book.create_sheet(f"Vehicle {trip.vehicle}"), Readable(problem), driver_sheet(problem, trip))
    book.save(buffer := io.BytesIO())
    return buffer.getvalue()


def _fill(page: Any, readable: Readable, sheet: Sheet) -> None:
    from openpyxl.styles import Alignment, Border, Font, Side

    name = readable.problem.instance.name
    _put(page.cell(1, 1), sheet.trip.title + (f": {name}" if name else "")).font = Font(bold=True, size=14)
    _put(page.cell(2, 1), sheet.summary)
    for at, column in enumerate(sheet.columns, 1):
        heading = _heading(readable, column)
        cells = [_put(page.cell(_HEADER_ROW, at), heading)]
        cells[0].font = Font(bold=True)
        for row, value in enumerate(column.values, _HEADER_ROW + 1):
            cells.append(_put(page.cell(row, at), *_content(readable, column, value)))
        for cell in cells:
            cell.alignment = Alignment(horizontal="left" if column.form == "text" else "right")
            cell.border = Border(bottom=Side("thin", "222222" if cell is cells[0] else "CCCCCC"))
        texts = [heading, *(cell_text(readable, column.form, value) for value in column.values)]
        page.column_dimensions[cells[0].column_letter].width = min(max(map(len, texts)) * 1.15 + 3, 80)
    for row, note in enumerate(sheet.notes, page.max_row + 2):
        _put(page.cell(row, 1), note)
    page.freeze_panes, page.print_title_rows = f"A{_HEADER_ROW + 1}", f"{_HEADER_ROW}:{_HEADER_ROW}"
    page.sheet_properties.pageSetUpPr.fitToPage = True
    page.page_setup.fitToHeight = 0


def _heading(readable: Readable, column: Column) -> str:
    if column.form not in ("span", "moment") or (column.form == "moment" and readable.has_clock):
        return column.heading
    unit = "h:mm" if readable.seconds else readable.problem.instance.unit
    return f"{column.heading} ({unit})" if unit else column.heading


def _content(readable: Readable, column: Column, value: Any) -> tuple[Any, str]:
    """A value and its format. A spreadsheet counts time in days, and does not round to the minute."""
    if value is None or column.form in ("text", "amount"):
        return value, "General"
    if column.form == "coordinate":
        return value, "0.00000" if readable.problem.instance.geographic else "General"
    if readable.seconds is None:
        return value, "General" if value == round(value) else "0.00"
    minutes = readable.minute(value) if column.form == "moment" else int(value * readable.seconds / 60 + 0.5)
    form = "[h]:mm"
    if column.form == "moment" and readable.has_clock:
        day = minutes // MINUTES_A_DAY
        form = f'hh:mm" (day {day + 1})"' if day else "hh:mm"
    return minutes / MINUTES_A_DAY, form


def _put(cell: Any, value: Any, form: str = "General") -> Any:
    """Text stays text: no formula, no error value, and no _x0041_ which Excel would read as a letter."""
    if isinstance(value, str):
        cell.value = re.sub("_(?=x[0-9A-Fa-f]{4}_)", "_x005F_", printable(value))
        cell.data_type, cell.quotePrefix = "s", value.lstrip().startswith(tuple("=+-@'"))
    else:
        cell.value, cell.number_format = value, form
    return cell
