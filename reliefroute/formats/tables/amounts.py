"""From a table's columns to its places' demands, weights and service times."""

import re
from collections.abc import Callable

import numpy as np

from reliefcore.arrays import Floats
from reliefcore.errors import InputError
from reliefcore.limits import MAX_NUMBER
from reliefroute.formats.choices import MARKS, Choices
from reliefroute.formats.draft import Draft
from reliefroute.formats.loads import load_unit_in
from reliefroute.formats.source import listed, quoted
from reliefroute.formats.tables import numbers
from reliefroute.formats.tables.columns import Table
from reliefroute.formats.tables.grid import Cell, text_of
from reliefroute.formats.tables.quantities import parse_quantity
from reliefroute.formats.units import SECONDS

_AMOUNTS = ("demand", "weight", "service")
_ANGLES = ("latitude", "longitude", "position", "lonlat")
_SUFFIX = re.compile(r"(.*\d)\s*([^\W\d]+\.?)")
#: A stop of this many minutes is more likely a time of day, or minutes and seconds.
_LONGEST_STOP = 360


def read_amounts(table: Table, draft: Draft, choices: Choices) -> None:
    values = {}
    for role in _AMOUNTS:
        try:
            if role == "service" and role in table.columns:
                values[role] = _service(table, draft, choices)
            elif role in table.columns:
                values[role] = read_numbers(table, role, draft, choices)
        except InputError as fault:
            if role not in table.tentative:
                raise
            heading = quoted(table.heading(table.columns.pop(role)))
            doubt = f"the column {heading} was not used, because on line {fault.line} {fault.cause}"
            draft.doubt("capacity", doubt) if role == "demand" else draft.warnings.append(doubt)
    draft.demands, draft.weights, draft.service = (values.get(role) for role in _AMOUNTS)
    if draft.demands is not None:
        column = table.columns["demand"]
        units = map(load_unit_in, [*table.texts(column), *table.header.headings[column].forms])
        draft.load_unit = next(filter(None, units), "")
    _doubt_loads(table, draft, choices)


def read_numbers(table: Table, role: str, draft: Draft, choices: Choices) -> Floats:
    mark = choices.mark or decimal_mark(table, role, draft)
    limits = (0 if role in _AMOUNTS else -MAX_NUMBER, MAX_NUMBER)
    return column_values(table, role, draft, lambda cell: numbers.parse(cell, mark), limits, mark)


def column_values(
    table: Table,
    role: str,
    draft: Draft,
    parse: Callable[[Cell], float | None],
    limits: tuple[float, float],
    mark: str = ".",
) -> Floats:
    least, most = limits
    values = []
    for place, (cell, row) in enumerate(zip(_cells(table, role), table.rows, strict=True)):
        value = 0 if role in _AMOUNTS and place in draft.depots and cell in ("", "-") else parse(cell)
        if value is None or not least <= value <= most:
            if cell == "":
                fault = "is empty"
            elif value is not None:
                fault = f"must be from {least:g} to {most:g}, got {quoted(text_of(cell))}"
            else:
                fault = numbers.why_not(cell, mark)
            raise InputError(f"the {role} of {quoted(draft.names[place])} {fault}", line=row.line)
        values.append(value)
    return np.array(values, dtype=float)


def _cells(table: Table, role: str) -> list[Cell]:
    """A load may have its unit in every cell, as in "850 kg", if it is the same in all."""
    cells = table.cells(table.columns[role])
    if role != "demand" and table.columns[role] != table.columns.get("demand"):
        return cells
    split = [_SUFFIX.fullmatch(cell) if isinstance(cell, str) and len(cell) < 40 else None for cell in cells]
    units = {match[2].lower().rstrip(".").removesuffix("s") for match in split if match}
    if len(units) != 1 or units & {"k", "m"} or any(numbers.parse(cell, ".") for cell in cells):
        return cells
    return [match[1] if match else cell for match, cell in zip(split, cells, strict=True)]


def _service(table: Table, draft: Draft, choices: Choices) -> Floats:
    column = table.columns["service"]
    unit = choices.units.get("service") or table.header.headings[column].unit
    draft.service_unit = unit = unit if unit in SECONDS else "min" if unit == "m" else ""
    cells, mark = table.cells(column), choices.mark or decimal_mark(table, "service", draft)
    timed = {cell: parse_quantity(cell, mark, unit == "s") for cell in cells if isinstance(cell, str)}
    minutes = {cell: own.amount for cell, own in timed.items() if own and own.measure != "distance"}
    scale = SECONDS[unit or "min"] / 60 if minutes else 1

    def parse(cell: Cell) -> float | None:
        plain = numbers.parse(cell, mark)
        return minutes.get(str(cell)) if plain is None else plain * scale

    values = column_values(table, "service", draft, parse, (0, MAX_NUMBER), mark)
    if not minutes:
        return values
    draft.service_unit = "min"
    if not unit and (plain := next((cell for cell in cells if numbers.parse(cell, mark)), None)):
        draft.warnings.append(
            f"some service times have a unit and {quoted(text_of(plain))} has none; it was taken for minutes"
        )
    longest = max(minutes, key=lambda cell: minutes[cell])
    if minutes[longest] >= _LONGEST_STOP and "service" not in choices.units:
        draft.warnings.append(
            f"the service time {quoted(longest)} was read as {minutes[longest] / 60:g} hours; "
            "--unit service=s reads 15:00 as minutes and seconds, and --column service=none drops the column"
        )
    return values


def decimal_mark(table: Table, role: str, draft: Draft) -> str:
    """The decimal mark that the column shows, else the one that all other columns agree on."""
    roles = [other for other in table.columns if other in (*_AMOUNTS, *_ANGLES, "x", "y", role)]
    shown = {other: _mark_shown(other, _cells(table, other)) for other in roles}
    if mark := shown[role]:
        return mark
    cells, others = _cells(table, role), {mark for mark in shown.values() if mark}
    separator = table.header.grid.separator if table.header.rows else ","  # a map's file has no locale
    if len(others) == 1:
        mark = others.pop()
    else:
        lines = [row.line for row in table.rows]
        mark, doubts = numbers.mark_by_default(zip(lines, cells, strict=True), separator)
        draft.warnings += [doubt for doubt in doubts if doubt not in draft.warnings]
        if doubts:
            return mark
    return _second_thoughts(cells, mark, separator, role, draft) if role in _AMOUNTS else mark


def _mark_shown(role: str, cells: list[Cell]) -> str | None:
    if role in _ANGLES:
        digits = (re.search(r"\d([.,])\d", cell) for cell in cells if isinstance(cell, str))
        return next((match[1] for match in digits if match), None)
    return numbers.mark_shown(cells)


def _second_thoughts(cells: list[Cell], mark: str, separator: str, role: str, draft: Draft) -> str:
    """Coordinates are pasted from elsewhere, so their mark proves little about an amount such as 1.200."""
    doubtful = [str(cell) for cell in cells if numbers.reads_two_ways(cell) and mark in str(cell)]
    if not doubtful:
        return mark
    plain = [numbers.parse(cell, mark) or 0 for cell in cells if mark not in text_of(cell)]
    # A program that pads 1.2 to 1.200 writes 850 as 850.000.
    thousands = (
        any(plain)
        and any(cell.endswith("0") for cell in doubtful)
        and (separator != "," or max(plain) >= 100)
    )
    taken = mark if not thousands else "," if mark == "." else "."
    other = "point" if taken == "," else "comma"
    doubt = (
        f"the {role} {quoted(doubtful[0])} was read as {numbers.parse(doubtful[0], taken):g}; "
        f"--decimal {other} reads it as {numbers.parse(doubtful[0], MARKS[other]):g}"
    )
    if thousands or max(plain, default=0) >= 100 or (mark == "." and separator != ","):
        draft.warnings += [doubt] * (doubt not in draft.warnings)
    elif role == "demand":
        draft.doubt("idle capacity", f"the capacity limits nothing, and {doubt}")
    return taken


def _doubt_loads(table: Table, draft: Draft, choices: Choices) -> None:
    """What would be wrong with the demands and the weights, under the problems that use them."""
    loads = [i for i, heading in enumerate(table.header.headings) if heading.names_mass]
    if "weight" in table.columns and "weight" not in choices.columns and table.columns["weight"] in loads:
        heading = quoted(table.heading(table.columns["weight"]))
        draft.doubt(
            "weights",
            f"each arrival is weighted by {heading}, which looks like a load; "
            "--column weight=none counts all sites alike, and --weight-column confirms it",
        )
    if "demand" in choices.columns:
        return
    if draft.demands is None:
        figures = [i for i, heading in table.spare() if heading.role != "name"] + [
            table.columns.get("weight")
        ]
        options = [table.heading(i) for i in figures if i is not None and table.holds_amounts(i)]
        advice = f"--column demand= names one, such as {listed(options, 5)}" if options else "add one"
        draft.doubt(
            "no demands", f"no column gives a demand, so the capacity counts sites, not loads; {advice}"
        )
        return
    used = quoted(table.heading(table.columns["demand"]))
    if rivals := [table.heading(i) for i in loads if i != table.columns["demand"] and table.holds_amounts(i)]:
        doubt = f"the capacity limits nothing: it is held against {used}, not {listed(rivals)}"
        draft.doubt("idle capacity", f"{doubt}; --column demand= chooses")
    whole, split = draft.demands[draft.demands % 1 == 0], draft.demands[draft.demands % 1 != 0]
    as_numbers = all(isinstance(cell, float) for cell in table.cells(table.columns["demand"]) if cell)
    if as_numbers and split.size and split.min() > 1 and split.max() < 100 <= whole.max(initial=0) < 1000:
        doubt = f"{used} has {split[0]:g} beside {whole.max():g}"
        draft.doubt(
            "capacity", f"{doubt}; was {split[0] * 1000:g} typed with a point, and taken for a fraction?"
        )
