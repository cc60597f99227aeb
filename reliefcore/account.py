"""How a file was understood. It travels with the instance, so that each problem can be held against it."""

from dataclasses import dataclass, field
from typing import Literal, NamedTuple, TypeAlias

Topic: TypeAlias = Literal[
    "source",
    "file",
    "sheet",
    "rows",
    "columns",
    "depot",
    "legs",
    "units",
    "matching",
    "fleet",
    "left out",
    "problem",
    "rules",
]

#: What a problem must have for a doubt to matter: a capacity on demands that are all 1, a capacity that
#: no route can reach, any capacity, arrivals that are weighted, or routes that come back.
Condition: TypeAlias = Literal["no demands", "idle capacity", "capacity", "weights", "returns"]


class Fact(NamedTuple):
    topic: Topic
    text: str


class Doubt(NamedTuple):
    condition: Condition
    text: str


@dataclass(frozen=True)
class Account:
    facts: tuple[Fact, ...] = ()
    #: The heading of the column that fills each role, such as "demand".
    columns: dict[str, str] = field(default_factory=dict)
    #: What is harmless in some problems, and becomes a warning in the others.
    doubts: tuple[Doubt, ...] = ()
    #: Legs of this length or more stand for "no road", as 999999 does.
    no_road: float | None = None
    #: Whether the fleet is only the -kN in the file's name.
    fleet_from_name: bool = False
    #: The unit of the demands and the capacities, such as "kg", where the files state one.
    load_unit: str = ""
