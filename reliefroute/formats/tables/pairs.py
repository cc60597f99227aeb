"""Legs from a list with a row for each pair of places, as r5r, QGIS and ArcGIS write them."""

import re
from array import array
from collections.abc import Iterator
from itertools import islice

import numpy as np

from reliefcore.account import Fact
from reliefcore.arrays import Floats, Ints
from reliefcore.errors import InputError
from reliefcore.limits import MAX_PLACES, require_places
from reliefroute.formats.choices import Choices
from reliefroute.formats.legs import Legs
from reliefroute.formats.source import listed, quoted
from reliefroute.formats.tables.grid import Cell, Row, is_failure, says_total, text_of
from reliefroute.formats.tables.leg_cells import LegCells
from reliefroute.formats.tables.pair_columns import PairHeader, leg_rank
from reliefroute.formats.tables.quantities import is_amount

_BATCH = 10_000
_R5 = re.compile(r"travel_time(_p\d+)?")  # r5r and r5py count minutes, and do not say so


class _Pairs:
    """The list as columns, with each place numbered as it first comes up."""

    def __init__(self, header: PairHeader) -> None:
        self.header = header
        self.numbers: dict[str, int] = {}
        #: For each place that is an origin, its first row.
        self.first_rows: dict[int, Row] = {}
        self.origins, self.destinations, self.lines = array("i"), array("i"), array("i")
        self.cells: list[Cell] = []
        self.left_out: list[int] = []
        self._as_written: dict[Cell, int] = {}
        for row in header.grid.rows():
            if row.line > header.line:
                self._add(row)

    def batches(self) -> Iterator[Row]:
        for start in range(0, len(self.cells), _BATCH):
            yield Row(self.lines[start], self.cells[start : start + _BATCH])

    def _add(self, row: Row) -> None:
        header = self.header
        origin, destination = row.cell(header.origins[0]), row.cell(header.destinations[0])
        if header.joined is not None:
            origin, destination = self._halves(str(row.cell(header.joined)))
        i, j = self._as_written.get(origin), self._as_written.get(destination)
        if i is None or j is None:
            if self._is_no_pair(row, origin, destination):
                self.left_out.append(row.line)
                return
            i, j = self._number(origin, row.line), self._number(destination, row.line)
        if (
            len(row.cells) > len(header.headings)
            and not header.grid.sheet
            and any(row.cells[len(header.headings) :])
        ):
            raise InputError(
                f"the row has {len(row.cells)} cells and the header {len(header.headings)}", line=row.line
            )
        self.first_rows.setdefault(i, row)
        self.origins.append(i)
        self.destinations.append(j)
        self.lines.append(row.line)
        self.cells.append(row.cell(header.legs[0]))

    def _halves(self, name: str) -> tuple[str, str]:
        """A name may itself hold " - ". ArcGIS lists each origin with itself first, which makes it known."""
        parts = name.split(" - ")
        if len(parts) == 2:
            return parts[0], parts[1]
        cuts = [(" - ".join(parts[:cut]), " - ".join(parts[cut:])) for cut in range(1, len(parts))]
        return max(
            cuts,
            key=lambda own: (own[0] == own[1], sum(half in self.numbers for half in own)),
            default=("", ""),
        )

    def _is_no_pair(self, row: Row, origin: Cell, destination: Cell) -> bool:
        """A remark, a total or the header again. A leg without both of its ends is an error."""
        if [text_of(cell) for cell in row.cells] == self.header.headings:
            return True
        if "" not in (origin, destination) and not is_failure(origin) and not is_failure(destination):
            return (
                str(origin).startswith("#")
                and not is_amount(row.cell(self.header.legs[0]))
                and str(origin)[1:2] == " "
            )
        if is_amount(row.cell(self.header.legs[0])) and not any(map(says_total, row.cells)):
            raise InputError(
                f"a leg needs two places, got {quoted(origin)} and {quoted(destination)}", line=row.line
            )
        return True

    def _number(self, cell: Cell, line: int) -> int:
        number = self._as_written[cell] = self.numbers.setdefault(text_of(cell), len(self.numbers))
        if number >= MAX_PLACES:
            raise InputError(f"the list names more places than the limit of {MAX_PLACES:,}", line=line)
        return number


def pair_legs(header: PairHeader, choices: Choices) -> Legs:
    pairs = _Pairs(header)
    require_places(len(pairs.numbers), line=header.line or None)
    order = list(
        dict.fromkeys([*pairs.first_rows, *pairs.numbers.values()])
    )  # ArcGIS sorts destinations by time
    as_met, position = list(pairs.numbers), np.argsort(order)
    names, heading = [as_met[place] for place in order], header.headings[header.legs[0]]
    above = [
        " ".join(map(text_of, row.cells)) for row in islice(header.grid.rows(), 10) if row.line < header.line
    ]
    titles = ["min"] if _R5.fullmatch(heading) and header.headings[header.origins[0]] == "from_id" else []
    cells = LegCells(pairs.batches, header.grid, [*titles, heading, *above, header.grid.sheet], choices)
    origins, destinations = position[np.asarray(pairs.origins)], position[np.asarray(pairs.destinations)]
    given = np.concatenate([cells.values(batch.cells) for batch in pairs.batches()])
    values = np.full((len(names), len(names)), np.nan)
    values[origins, destinations] = given
    _require_agreement(pairs, names, origins, destinations, given, values)

    def explain(origin: int, destination: int) -> tuple[str, int | None]:
        found = np.flatnonzero((origins == origin) & (destinations == destination))
        if not found.size:
            return "is not in the list", None
        return cells.why_not(pairs.cells[found[-1]]), pairs.lines[found[-1]]

    legs = Legs(values, explain, [names, *_other_labels(pairs)], heading=header.headings[header.origins[0]])
    legs.is_list = True
    _account_for(legs, pairs, choices)
    return cells.describe(legs)


def _require_agreement(
    pairs: _Pairs, names: list[str], origins: Ints, destinations: Ints, given: Floats, values: Floats
) -> None:
    kept = values[origins, destinations]
    differs = (kept != given) & ~(np.isnan(kept) & np.isnan(given)) & (origins != destinations)
    if differs.any():
        first = int(differs.argmax())
        last = np.flatnonzero((origins == origins[first]) & (destinations == destinations[first]))[-1]
        raise InputError(
            f"the leg from {quoted(names[origins[first]])} to {quoted(names[destinations[first]])} is "
            f"{quoted(text_of(pairs.cells[last]))} here but {quoted(text_of(pairs.cells[first]))} on line "
            f"{pairs.lines[first]}; keep one row for each pair",
            line=pairs.lines[last],
        )


def _other_labels(pairs: _Pairs) -> list[list[str]]:
    """The places by the list's other columns of origins, such as its ids beside its names."""
    if len(pairs.first_rows) < len(pairs.numbers):
        return []
    rows = list(pairs.first_rows.values())
    columns = pairs.header.origins[pairs.header.joined is None :]
    return [[text_of(row.cell(column)) for row in rows] for column in columns]


def _account_for(legs: Legs, pairs: _Pairs, choices: Choices) -> None:
    header = pairs.header
    ends = [header.origins[0], header.destinations[0]] if header.joined is None else [header.joined]
    used, *others = (header.headings[column] for column in header.legs)
    legs.facts += [
        Fact(
            "rows",
            f"the list has {len(pairs.cells):,} pairs of {legs.size:,} places, from line {pairs.lines[0]}",
        ),
        Fact(
            "legs",
            f"legs are the column {used}, for the pairs in {' and '.join(header.headings[i] for i in ends)}",
        ),
    ]
    if pairs.left_out:
        text = f"{len(pairs.left_out)} row(s) of the list are no pairs, the first on line {pairs.left_out[0]}"
        legs.facts.append(Fact("left out", text))
    if rivals := [other for other in others if leg_rank(other, choices) == leg_rank(used, choices)]:
        legs.warnings.append(f"the legs are {quoted(used)}, not {listed(rivals)}; --column time= chooses")
    if len(pairs.first_rows) < legs.size - 1:
        ends_only = [name for name, number in pairs.numbers.items() if number not in pairs.first_rows]
        cause = f"the list has no legs from {listed(ends_only)}; each place must be an origin too"
        legs.incomplete = InputError(f"{cause}. For the links of a road network, use --roads")
