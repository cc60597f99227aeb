"""Finding the header of a table of places. It may take several rows, and one more of HXL tags."""

from dataclasses import dataclass
from itertools import islice

from reliefcore.errors import InputError
from reliefroute.formats.choices import Choices
from reliefroute.formats.names import Names
from reliefroute.formats.tables.axes import Axes, find_axes, named
from reliefroute.formats.tables.grid import HEAD_ROWS, Grid, Row, text_of
from reliefroute.formats.tables.headings import Heading, is_tag, is_unit
from reliefroute.formats.tables.leg_cells import is_nothing
from reliefroute.formats.tables.numbers import is_number

_WIDEST = 1_000
_LOOK_AHEAD = 5
_LABEL_WORDS = {"name", "id", "code", "pcode"}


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
    first = last = index
    while first > max(0, index - 2) and _is_upper_tier(top[first - 1], top[first], grid):
        first -= 1
    while last < min(len(top) - 1, index + 2) and _is_lower_tier(top[last], top[last + 1], grid):
        last += 1
    cut = index + 1 if first == index < last else index
    upper, lower = top[first:cut], top[cut : last + 1]
    tags = [row for row in top[last + 1 : last + 2] if _are_tags(row)]
    headings = _headings(*map(_as_one, (upper, lower, tags)))
    below = top[last + 1 + len(tags) :][:_LOOK_AHEAD]
    is_data = grid.separator == " " or any(map(is_number, lower[-1].cells[:200]))
    axes = find_axes(headings, [] if is_data else below, choices.columns)
    return Header(grid, [*upper, *lower, *tags], headings, axes)


def _as_one(rows: list[Row]) -> Row:
    if len(rows) == 1:
        return rows[0]
    columns = range(max((len(row.cells) for row in rows), default=0))
    return Row(0, [" ".join(dict.fromkeys(text_of(row.cell(i)) for row in rows)).strip() for i in columns])


def _headings(upper: Row, lower: Row, tags: Row) -> list[Heading]:
    """A merged cell holds its text in its first row and column, and leaves the rest empty."""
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
    tags = [text for text in texts if is_tag(text)]
    return len(tags) > len(texts) / 2 and (len(tags) > 1 or "+" in tags[0]) and not any(map(is_number, texts))


def _evidence(header: Header, choices: Choices) -> tuple[int, int, int, bool]:
    wanted = choices.place_columns.values()
    has_wanted = sum(bool(named(heading, header.headings)) for heading in wanted) + bool(choices.header_line)
    roles = {heading.role for heading in header.headings} - {""}
    hinted = any(_LABEL_WORDS.intersection(heading.words) for heading in header.headings)
    return header.axes.certainty, has_wanted, len(roles), hinted and not roles


def _likelihood(header: Header, choices: Choices) -> tuple[int, ...]:
    """Words of a title cut at spaces, or a town called Place, must not pass for the header."""
    evidence, has_axes = _evidence(header, choices), bool(header.axes.columns)
    plausible = header.grid.separator != " " and (has_axes or not any(map(is_number, header.rows[-1].cells)))
    return has_axes, plausible and any(evidence[:3]), *evidence, plausible


def _heads_matrix(header: Header) -> bool:
    """Places may be called X and Y, or Site. Then the same labels run down the first column."""
    labels = [heading.own for heading in header.headings[1:]]
    try:
        below = list(
            islice((row for row in header.grid.rows() if row.line > header.rows[-1].line), len(labels) + 1)
        )
    except InputError:
        return False
    if len(labels) > 1 and [text_of(row.cells[0]) for row in below] == labels:
        return True
    index = Names(labels)
    diagonal = [
        row.cell(1 + found[0]) for row in below if (found := index.find(text_of(row.cells[0]) or "?"))
    ]
    return len(diagonal) >= max(3, len(labels) - 2) and all(map(is_nothing, diagonal[:-1]))
