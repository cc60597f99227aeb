"""Which column of a table of places fills which role."""

import re
from dataclasses import dataclass, field

from reliefcore.errors import InputError
from reliefroute.formats.choices import PLACE_ROLES, option_for
from reliefroute.formats.source import listed, quoted
from reliefroute.formats.tables.angles import is_position
from reliefroute.formats.tables.axes import named
from reliefroute.formats.tables.grid import Cell, Row, is_failure, text_of
from reliefroute.formats.tables.headers import Header
from reliefroute.formats.tables.headings import USUAL, Heading
from reliefroute.formats.tables.numbers import is_number
from reliefroute.formats.tables.quantities import is_amount

_DATE_OR_TIME = re.compile(
    r"\d{1,4}([-/.])\d{1,2}\1\d{1,4}(?![\w.])|\d{4}-\d\d-\d\dT|\d{1,2}:\d\d\b"
    r"|(\d{1,2}\w{0,2}[-. ]+[^\W\d]{3,9}\.?|[^\W\d]{3,9}\.? \d{1,2}\w{0,2},)[- ]+\d{2,4}\b"
    r"|\d{1,2}-[^\W\d]{3}$"
)
_NAME_WORDS = {"name", "nom", "nombre", "nome", "naam"}
_PLACE_WORDS = {*USUAL["name"], "loc", "facility", "camp", "settlement", "school", "clinic", "shelter"} - {
    *(*_NAME_WORDS, "id", "code", "no", "ad")
}
_NOT_OF_PLACES = {
    *("enumerator", "contact", "user", "respondent", "focal", "manager", "driver", "interviewer"),
    *("informant", "first", "last", "device", "file", "uuid", "guid"),
}
_DEMAND_WORDS = {"demand", "demande", "demanda", "bedarf", "talep"}
_LOAD_WORDS = {"weight", "weights", "load", "cargo", "quantity", "qty", "gewicht", "poids", "peso"}
_OTHER_SERVICE = re.compile(
    r"(unloading|unload|offloading|dwell|handling|onsite|stop|entlade|service)(time|duration|zeit)?"
    r"|(time|duration)(on|at|per)(site|stop)|(tempsde|tiempode)(service|servicio|dechargement|descarga)"
)


@dataclass
class Table:
    """A table of places, with what has been made of its columns so far."""

    header: Header
    rows: list[Row]
    columns: dict[str, int] = field(default_factory=dict)
    #: The roles whose headings are only a hint. If the cells do not bear it out, the column is dropped.
    tentative: set[str] = field(default_factory=set)

    def cells(self, column: int) -> list[Cell]:
        return [row.cell(column) for row in self.rows]

    def texts(self, column: int) -> list[str]:
        return [text_of(row.cell(column)) for row in self.rows]

    def heading(self, column: int) -> str:
        headings = self.header.headings
        return (headings[column].text if column < len(headings) else "") or f"column {column + 1}"

    def spare(self) -> list[tuple[int, Heading]]:
        """The columns that fill no role."""
        return [
            (i, heading) for i, heading in enumerate(self.header.headings) if i not in self.columns.values()
        ]

    def holds_amounts(self, column: int) -> bool:
        filled = [cell for cell in self.cells(column) if cell != ""]
        return sum(map(is_amount, filled)) > len(filled) / 2


def assign_columns(header: Header, rows: list[Row], chosen: dict[str, str | None]) -> Table:
    table = Table(header, rows)
    for role, wanted in chosen.items():
        if wanted is not None and role in PLACE_ROLES:
            table.columns[role] = _only(role, _named(role, wanted, header), header)
    for role, found in header.axes.columns.items():
        table.columns[role] = _only(role, found, header) if header.axes.certainty > 1 else found[0]
    for role in ("demand", "weight", "service"):
        if role not in chosen and (found := _amounts(role, table)):
            table.columns[role] = _only(role, found, header)
    if "name" not in chosen and (column := _names(table)) is not None:
        table.columns["name"] = column
    return table


def _named(role: str, wanted: str, header: Header) -> list[int]:
    if found := named(wanted, header.headings):
        return found
    raise InputError(
        f"{option_for(role)} names {quoted(wanted)}, but the columns are {listed(header.texts, 30)}",
        line=header.line,
    )


def _only(role: str, found: list[int], header: Header) -> int:
    if len(found) > 1:
        both = " and ".join(quoted(header.headings[column].text) for column in found[:2])
        advice = f"rename one, or choose with --column {role}=HEADING"
        raise InputError(f"the columns {both} both give the {role}; {advice}", line=header.line)
    return found[0]


def _amounts(role: str, table: Table) -> list[int]:
    headings = table.header.headings
    usual = [
        i
        for i, heading in enumerate(headings)
        if heading.role == role and not _is_about_kinds(role, i, table)
    ]
    if role == "weight" and table.columns.get("demand") in usual and "demand" not in table.tentative:
        return []  # the user has said what this weight is
    if usual:
        return [column for column in usual if headings[column].key == role] or usual
    if role == "demand":
        hinted = [i for i, heading in table.spare() if _DEMAND_WORDS.intersection(heading.words)]
        hinted = hinted or [
            i for i, h in enumerate(headings) if h.names_mass and _LOAD_WORDS.intersection(h.words)
        ]
    else:
        hinted = [
            i
            for i, h in table.spare()
            if role == "service" and h.role != "name" and _OTHER_SERVICE.fullmatch(h.key)
        ]
    hinted = [column for column in hinted if table.holds_amounts(column)]
    if len(hinted) == 1:
        table.tentative.add(role)
        return hinted
    return []


def _is_about_kinds(role: str, column: int, table: Table) -> bool:
    """A column Service may hold Maternity and Outpatient, and Load may hold Rice and Tents."""
    heading = table.header.headings[column]
    if role == "weight" or heading.key not in ("service", "load", "demand") or heading.unit:
        return False
    filled = [cell for cell in table.cells(column) if cell not in ("", "-", "0", 0.0)]
    wordy = sum(not (is_failure(cell) or text_of(cell)[:1].isdigit() or is_number(cell)) for cell in filled)
    return wordy > len(filled) / 2


def _names(table: Table) -> int | None:
    """A usual heading, else one that says "name", else text all the way down. Names that differ are best."""
    spare = [(i, heading) for i, heading in table.spare() if not _holds_other_than_names(table.cells(i))]
    usual = sorted((i for i, h in spare if h.role == "name"), key=lambda i: table.header.headings[i].rank)
    words = {i: set(heading.words) for i, heading in spare if not _NOT_OF_PLACES.intersection(heading.words)}
    hinted = [i for i in words if words[i] & _NAME_WORDS or table.header.headings[i].tag[:4] == "#loc"]
    hinted.sort(key=lambda i: (not words[i] & _NAME_WORDS, not words[i] & _PLACE_WORDS))
    texts = [i for i, _ in spare if all(cell != "" and not is_number(cell) for cell in table.cells(i))]
    texts.sort(key=lambda i: (i not in words, not words.get(i, set()) & _PLACE_WORDS))

    def distinct(column: int) -> bool:
        return len(set(table.texts(column)) - {""}) == len(table.rows)

    if usual and (distinct(usual[0]) or table.header.headings[usual[0]].rank < USUAL["name"].index("place")):
        return usual[0]
    better = [column for column in hinted + ([] if usual else texts) if distinct(column)]
    return next(iter(better + usual + hinted + texts), None)


def _holds_other_than_names(cells: list[Cell]) -> bool:
    sample = [text_of(cell) for cell in cells[:20] if cell != ""]
    return sum(bool(_DATE_OR_TIME.match(text)) or is_position(text) for text in sample) > len(sample) / 2
