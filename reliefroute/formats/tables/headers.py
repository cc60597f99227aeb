"""Finding the header of a table of places. It may take two rows, and a third of HXL tags."""

from dataclasses import dataclass
from itertools import islice

from reliefcore.errors import InputError
from reliefroute.formats.choices import PLACE_ROLES, Choices
from reliefroute.formats.names import Names
from reliefroute.formats.tables.axes import Axes, find_axes, named
from reliefroute.formats.tables.grid import HEAD_ROWS, Grid, Row, text_of
from reliefroute.formats.tables.headings import Heading, is_tag, is_unit
from reliefroute.formats.tables.numbers import is_number

_WIDEST = 1_000
_LOOK_AHEAD = 5


@dataclass(frozen=True)
class Header:
    grid: Grid
    #: The rows that it takes, from the top. A map's points have none.
    rows: list[Row]
    headings: list[Heading]
    axes: Axes

    @property
    def line(self) -> int | None:
        return self.rows[-1].line if self.rows else None

    @property
    def texts(self) -> list[str]:
        return [heading.text for heading in self.headings if heading.text]


def find_headers(grids: list[Grid], choices: Choices) -> list[Header]:
    """The rows of each grid that look most like a header, the likeliest first."""
    found, faults = [], []
    for grid in grids:
        top: list[Row] = []
        try:
            for row in grid.rows():
                if len(top) == HEAD_ROWS + _LOOK_AHEAD or len(row.cells) > _WIDEST:
                    break
                if row.line >= (choices.header_line or 0) - 1:
                    top.append(row)
        except InputError as fault:  # perhaps only because this is the wrong separator
            faults.append(fault)
        header = _best_header(grid, top, choices)
        if header is not None and any(_evidence(header, choices)) and not _heads_matrix(header):
            found.append(header)
    if faults and not found:
        raise faults[0]
    return sorted(found, key=lambda header: _likelihood(header, choices), reverse=True)


def _best_header(grid: Grid, top: list[Row], choices: Choices) -> Header | None:
    candidates = []
    for index, row in enumerate(top[:HEAD_ROWS]):
        if choices.header_line in (None, row.line):
            candidates.append(_header_at(grid, top, index, choices))
            if candidates[-1].axes.certainty > 1:
                break
    return max(candidates, key=lambda header: _likelihood(header, choices), default=None)


def _header_at(grid: Grid, top: list[Row], index: int, choices: Choices) -> Header:
    rows, tags = [top[index]], Row(0, [])
    if index and _is_upper_tier(top[index - 1], top[index], grid):
        rows.insert(0, top[index - 1])
    elif index + 1 < len(top) and _is_lower_tier(top[index], top[index + 1], grid):
        rows.append(top[index := index + 1])
    if index + 1 < len(top) and _are_tags(top[index + 1]):
        tags = top[index := index + 1]
    headings = _headings(rows, tags)
    below = top[index + 1 : index + 1 + _LOOK_AHEAD]
    is_data = grid.separator == " " or any(map(is_number, rows[-1].cells[:200]))
    axes = find_axes(headings, [] if is_data else below, choices.columns)
    return Header(grid, [*rows, *([tags] if tags.cells else [])], headings, axes)


def _headings(rows: list[Row], tags: Row) -> list[Heading]:
    """A merged cell holds its text in its first row and column, and leaves the rest empty."""
    upper, lower = rows if len(rows) == 2 else (Row(0, []), rows[0])
    headings, group = [], ""
    for column in range(max(len(upper.cells), len(lower.cells), len(tags.cells))):
        over, own = text_of(upper.cell(column)), text_of(lower.cell(column))
        group = over or (group if own else "")
        spans = own and upper.cell(column + 1) == "" and lower.cell(column + 1) != ""
        tiers = (f"{group} {own}" if group and own and group != own else "", "" if spans else over)
        tag = text_of(tags.cell(column))
        if own and is_unit(own) and tiers[0]:
            own = tiers[0]
        headings.append(Heading(own, tag or (own if is_tag(own) else ""), tuple(filter(None, tiers))))
    return headings


def _is_upper_tier(upper: Row, row: Row, grid: Grid) -> bool:
    """A title has one cell, at the left, and a line such as "Date:, 3 March" has a colon or a number."""
    filled = [column for column, cell in enumerate(upper.cells) if cell != ""]
    return (
        grid.separator != " "
        and upper.line == row.line - 1
        and (filled != [0] or row.cell(0) == "")
        and not any(is_number(cell) or text_of(cell).endswith(":") for cell in upper.cells)
        and not any(map(is_number, row.cells))
    )


def _is_lower_tier(row: Row, lower: Row, grid: Grid) -> bool:
    """Units, or the parts of merged cells. A place would have a name of its own."""
    if grid.separator == " " or lower.line != row.line + 1 or any(map(is_number, lower.cells)):
        return False
    names = [column for column, cell in enumerate(row.cells) if Heading(text_of(cell)).role == "name"]
    filled = {column: text_of(cell) for column, cell in enumerate(lower.cells) if cell != ""}
    if lower.cells == row.cells or any(
        filled.get(i, "") not in ("", text_of(row.cell(i))) for i in names or [0]
    ):
        return False
    return all(
        is_unit(text)
        or text == text_of(row.cell(column))
        or not any(map(str.isdigit, text))
        and "" in (row.cell(column), row.cell(column + 1) if column + 1 in filled else None)
        for column, text in filled.items()
    )


def _are_tags(row: Row) -> bool:
    texts = [text_of(cell) for cell in row.cells if cell != ""]
    return all(map(is_tag, texts)) and (len(texts) > 1 or "+" in texts[0])


def _evidence(header: Header, choices: Choices) -> tuple[int, int, int]:
    wanted = [heading for role, heading in choices.columns.items() if heading and role in PLACE_ROLES]
    roles = {heading.role or ("name" if "name" in heading.words else "") for heading in header.headings} - {
        ""
    }
    has_wanted = sum(bool(named(heading, header.headings)) for heading in wanted)
    return header.axes.certainty, has_wanted + bool(choices.header_line), len(roles)


def _likelihood(header: Header, choices: Choices) -> tuple[bool, bool, int, int, int]:
    """Words of a title cut at spaces, or a town called Place, must not pass for the header."""
    axes, wanted, roles = _evidence(header, choices)
    cut_well = header.grid.separator != " "
    plausible = cut_well and not any(map(is_number, header.rows[-1].cells))
    return bool(axes), cut_well if axes else plausible, axes, wanted, roles


def _heads_matrix(header: Header) -> bool:
    """Places may be called X and Y, or Site. Then the same labels run down the first column."""
    labels = [heading.own for heading in header.headings[1:] if heading.own]
    below = (text_of(row.cells[0]) for row in header.grid.rows() if row.line > header.rows[-1].line)
    try:
        index = Names(list(islice(below, len(labels) + 1)))
    except InputError:
        return False
    repeated = sum(bool(index.find(label)) for label in labels)
    return repeated > 1 and repeated >= len(labels) - 2
