"""The options of `read` that overrule its guesses, checked once."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

from reliefcore.errors import InputError
from reliefcore.validation import non_negative, one_of, whole_number
from reliefroute.formats.source import FilePath
from reliefroute.formats.units import KILOMETRES, SECONDS, symbol

MARKS = {"point": ".", "comma": ","}

#: In order of trust: a tab is hardly ever part of a cell, and a space often is.
SEPARATOR_NAMES = {"tab": "\t", "semicolon": ";", "bar": "|", "comma": ",", "space": " "}

WINDOW_ROLES = ("earliest", "latest", "window")
PLACE_ROLES = (
    *("name", "id", "latitude", "longitude", "position", "lonlat", "x", "y"),
    *("demand", "weight", "service", "depot", *WINDOW_ROLES, "unsupported"),
)
PAIR_ROLES = ("from", "to", "time")
_UNITS = {
    "coordinates": ("degrees", *KILOMETRES, "plain"),
    "legs": (*SECONDS, *KILOMETRES),
    "service": tuple(SECONDS),
    "windows": tuple(SECONDS),
}


@dataclass(frozen=True)
class Choices:
    depots: tuple[str, ...]
    fleet: FilePath | None
    speed: float | None
    ignore_unsupported: bool
    encoding: str | None
    #: The decimal mark and the separator, as characters.
    mark: str | None
    separator: str | None
    #: The heading for each role. None says that no column has the role.
    columns: dict[str, str | None]
    units: dict[str, str]
    header_line: int | None
    hidden_rows: str | None
    match: str | None
    #: In minutes after midnight.
    start_time: float | None
    closed: tuple[tuple[str, str], ...]
    open_routes: bool

    @property
    def place_columns(self) -> dict[str, str]:
        """The headings that the user has named in the table of places."""
        return {role: own for role, own in self.columns.items() if own is not None and role in PLACE_ROLES}

    def __post_init__(self) -> None:
        if self.speed is not None and not 0 < non_negative("speed", self.speed) < math.inf:
            raise InputError(f"speed must be a finite number above 0, got {self.speed!r}")
        if self.header_line is not None:
            whole_number("header_line", self.header_line, 1)
        if self.hidden_rows is not None:
            one_of("hidden_rows", self.hidden_rows, ("keep", "skip"))
        if self.match is not None:
            one_of("match", self.match, ("order",))


def option_for(role: str) -> str:
    return "--weight-column" if role == "weight" else f"--column {role}="


def character(option: str, choice: str | None) -> str | None:
    """The decimal mark or the separator, from its name or from itself."""
    names = MARKS if option == "decimal" else SEPARATOR_NAMES
    return choice if choice is None or choice in names.values() else names[one_of(option, choice, names)]


def chosen_columns(
    columns: Mapping[str, str | None] | None, weight_column: str | None
) -> dict[str, str | None]:
    chosen: dict[str, str | None] = {} if weight_column is None else {"weight": weight_column}
    for role, heading in _mapping("columns", columns, '{"demand": "Food kits"}').items():
        role = "latest" if role == "deadline" else role
        if one_of("a column's role", role, (*PLACE_ROLES, *PAIR_ROLES)) in chosen:
            both = "--weight-column" if role == "weight" else "--column deadline="
            raise InputError(f"a column is named twice, by {both} and by --column {role}=")
        chosen[role] = None if heading is None or str(heading).lower() in ("", "none") else str(heading)
    if chosen.get("unsupported") is not None:
        raise InputError("--column unsupported= takes only none, which goes on without such columns")
    return chosen


def chosen_depots(depot: object) -> tuple[str, ...]:
    """One name, or several. A place's number serves as its name."""
    if isinstance(depot, Iterable) and not isinstance(depot, str):
        return tuple(map(str, depot))
    return () if depot is None else (str(depot),)


def chosen_closures(closed: object) -> tuple[tuple[str, str], ...]:
    if closed is None:
        return ()
    pairs: list[Any] = list(closed) if isinstance(closed, Iterable) else [closed]
    if not all(isinstance(pair, list | tuple) and len(pair) == 2 for pair in pairs):
        raise InputError(
            f'closed must be a list of pairs of names, such as [("Hub", "Elm")]; got {closed!r:.80}'
        )
    return tuple((str(one), str(other)) for one, other in pairs)


def chosen_units(units: Mapping[str, str] | None) -> dict[str, str]:
    chosen = {}
    for what, unit in _mapping("units", units, '{"legs": "min"}').items():
        allowed = _UNITS[one_of("what a unit is for", what, _UNITS)]
        chosen[what] = one_of(f"the unit of the {what}", symbol(str(unit)) or unit, allowed)
    return chosen


def _mapping(name: str, given: object, example: str) -> Mapping[str, str | None]:
    if given is not None and not isinstance(given, Mapping):
        raise InputError(f"{name} must be a dict such as {example}, got {given!r:.80}")
    return given or {}
