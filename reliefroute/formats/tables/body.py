"""The rows of a table that are places. Every other row that holds anything is accounted for."""

import math
import re
from collections.abc import Iterator

from reliefcore.errors import InputError
from reliefcore.limits import MAX_PLACES, require_places
from reliefroute.formats.choices import Choices
from reliefroute.formats.draft import Draft
from reliefroute.formats.source import listed, quoted
from reliefroute.formats.tables import numbers
from reliefroute.formats.tables.angles import is_position, parse_angle
from reliefroute.formats.tables.grid import UNSAVED, Cell, Row, is_failure, says_total, text_of
from reliefroute.formats.tables.headers import Header
from reliefroute.formats.tables.quantities import is_amount

_REMARK = re.compile(r"#+\s+\D|#+$|(notes?|sources?|remarks?)\s*:", re.IGNORECASE)


def place_rows(header: Header, choices: Choices, draft: Draft) -> list[Row]:
    rows = []
    for row in _rows_below(header, draft):
        rows.append(_fitted(row, header))
        if len(rows) > MAX_PLACES and choices.hidden_rows != "skip":
            raise InputError(
                f"the table exceeds the limit of {MAX_PLACES:,} places; split the region or merge places",
                line=row.line,
            )
    if len(rows) > 2 and _is_total(rows, header):
        draft.note("left out", f"line {rows.pop().line} was taken for a row of totals and left out")
    hidden = header.grid.hidden()
    if not keep_hidden([_label(row) for row in rows if row.line in hidden], choices, draft):
        rows = [row for row in rows if row.line not in hidden]
    require_places(len(rows), line=header.line)
    draft.warnings += header.grid.doubts()
    draft.note(
        "rows",
        f"the header is on line {header.line}, and the places on lines {rows[0].line} to {rows[-1].line}",
    )
    return rows


def keep_hidden(names: list[str], choices: Choices, draft: Draft) -> bool:
    """Whether to read the places that the file's own program does not show."""
    if names and choices.hidden_rows == "skip":
        draft.note("left out", f"{len(names)} hidden row(s) were left out: {listed(names)}")
    elif names and choices.hidden_rows is None:
        draft.warnings.append(
            f"{len(names)} row(s) that are hidden or filtered out were read as places: {listed(names)}; "
            "--hidden-rows skip leaves them out, and --hidden-rows keep confirms them"
        )
    return choices.hidden_rows != "skip"


def _rows_below(header: Header, draft: Draft) -> Iterator[Row]:
    """Without remarks, and without the header where it is repeated."""
    remarks: list[int] = []
    unclear: list[Row] = []
    for row in header.grid.rows():
        if row.line < header.rows[0].line:
            unclear += [row] if _is_placed(row, header) else []
        elif any(row.cells == own.cells for own in header.rows):
            continue
        elif not _may_be_remark(row, header):
            yield row
        elif _REMARK.match(text_of(row.cells[0])):
            remarks.append(row.line)
        else:
            unclear.append(row)
    if remarks:
        draft.note("left out", f"{len(remarks)} remark(s) were left out, the first on line {remarks[0]}")
    if unclear:
        why = "stands above the header" if unclear[0].line < header.rows[0].line else "has no data of a place"
        draft.warnings.append(
            f"{len(unclear)} row(s) were left out; the first, {quoted(_label(unclear[0]))} on line "
            f"{unclear[0].line}, {why}"
        )


def _may_be_remark(row: Row, header: Header) -> bool:
    """A row that begins "#3 Camp" is a place, and so is any row that has what a place needs."""
    first, *rest = row.cells
    if set(row.cells) <= {"", UNSAVED}:  # a formula that was filled down, beside the table or in it
        used = [i for i, heading in enumerate(header.headings) if heading.role] + _axis_columns(header)
        return all(row.cell(column) == "" for column in used)
    if isinstance(first, float) or is_failure(first):
        return False
    if not first.startswith("#"):
        return _REMARK.match(first) is not None and not any(rest)
    if any(map(_is_data, rest)):
        return False
    if header.axes.columns:
        return True
    return not re.match(r"#\s?\d", first) and (_REMARK.match(first) is not None or not any(rest))


def _is_data(cell: Cell) -> bool:
    angles = (parse_angle(cell, "NS"), parse_angle(cell, "EW"))
    return is_amount(cell) or is_failure(cell) or is_position(cell) or angles != (None, None)


def _is_placed(row: Row, header: Header) -> bool:
    columns = _axis_columns(header)
    return bool(columns) and all(_is_data(row.cell(column)) for column in columns)


def _axis_columns(header: Header) -> list[int]:
    return [columns[0] for columns in header.axes.columns.values()]


def _label(row: Row) -> str:
    filled = [cell for cell in row.cells if cell != ""]
    return text_of(next((cell for cell in filled if not _is_data(cell)), filled[0]))


def _fitted(row: Row, header: Header) -> Row:
    width = len(header.headings)
    if header.grid.separator == " ":
        row = _join_name(row, header)
    if not header.grid.sheet and any(row.cells[width:]):
        raise InputError(
            f"the row has {len(row.cells)} cells and the header {width}; "
            f"put quotation marks around a name or number that contains {header.grid.separator!r}",
            line=row.line,
        )
    return row


def _join_name(row: Row, header: Header) -> Row:
    """Between spaces, a name of several words takes several cells. A spare number could belong anywhere."""
    spare = len(row.cells) - len(header.headings)
    if spare < 0:
        raise InputError(
            f"the row has {len(row.cells)} cells and the header {len(header.headings)}", line=row.line
        )
    names = [column for column, heading in enumerate(header.headings) if heading.role == "name"]
    if not names or spare == 0:
        return row
    start = min(names, key=lambda column: header.headings[column].rank)
    end = start + spare + 1
    if numbers.is_number(row.cells[end - 1]) or (start > 0 and numbers.is_number(row.cells[start])):
        return row
    name = " ".join(map(text_of, row.cells[start:end]))
    return Row(row.line, [*row.cells[:start], name, *row.cells[end:]])


def _is_total(rows: list[Row], header: Header) -> bool:
    """Whether the last row is called Total, and holds only the sums of the numbers above it, or nothing."""
    *above, last = rows
    if not any(map(says_total, last.cells)) or any(map(is_position, last.cells)):
        return False

    def sums_up(column: int, mark: str) -> bool:
        total = numbers.parse(last.cell(column), mark)
        terms = [numbers.parse(row.cell(column), mark) or 0 for row in above]
        return total is not None and math.isclose(total, sum(terms), rel_tol=1e-4)

    axes = _axis_columns(header)
    if any(
        _is_data(last.cell(i)) and not is_amount(last.cell(i)) and not is_failure(last.cell(i)) for i in axes
    ):
        return False  # degrees and minutes
    amounts = [
        i for i, heading in enumerate(header.headings) if heading.role in ("demand", "weight", "service")
    ]
    figures = [column for column in axes + amounts if numbers.is_number(last.cell(column))]
    return all(sums_up(column, ".") or sums_up(column, ",") for column in figures)
