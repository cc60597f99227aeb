"""What a parser has understood, on its way to becoming an Instance."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from difflib import get_close_matches
from typing import Any, get_args

import numpy as np

from reliefcore.account import Account, Condition, Doubt, Fact, Topic
from reliefcore.arrays import Floats
from reliefcore.errors import InputError
from reliefcore.instance import Instance
from reliefcore.roads import Roads
from reliefcore.vehicles import VehicleType
from reliefroute.formats.names import Names
from reliefroute.formats.source import quoted


@dataclass
class Draft:
    """Places in file order. The fields mean what Instance's do."""

    names: list[str]
    depots: list[int] = field(default_factory=lambda: [0])
    name: str = ""
    demands: Floats | None = None
    weights: Floats | None = None
    service: Floats | None = None
    #: The unit of `service`, where the file or the user states it.
    service_unit: str = ""
    coordinates: Floats | None = None
    geographic: bool = False
    unit: str = ""
    capacity: float | None = None
    vehicles: int | None = None
    earliest: Floats | None = None
    latest: Floats | None = None
    #: The unit of the windows, where the file states it, and what a message about that unit needs.
    window_unit: str = ""
    windows_in_hours: bool = False
    window_line: int | None = None
    start_time: float | None = None
    max_duration: float | None = None
    roads: Roads | None = None
    #: Whether the legs are distances that a speed has turned into minutes.
    at_one_speed: bool = False
    vehicle_types: list[VehicleType] | None = None
    warnings: list[str] = field(default_factory=list)
    #: Other ways to call the places, by the heading of each: ids, codes, names in another language.
    keys: dict[str, list[str]] = field(default_factory=dict)
    #: Whether `names` only count the rows.
    nameless: bool = False
    #: The parts of the Account.
    facts: list[Fact] = field(default_factory=list)
    columns: dict[str, str] = field(default_factory=dict)
    ignored: list[str] = field(default_factory=list)
    doubts: list[Doubt] = field(default_factory=list)
    no_road: float | None = None
    fleet_from_name: bool = False
    load_unit: str = ""

    @property
    def depot(self) -> int:
        """The depot that becomes place 0."""
        return self.depots[0]

    def note(self, topic: Topic, text: str) -> None:
        self.facts.append(Fact(topic, text))

    def doubt(self, condition: Condition, text: str) -> None:
        self.doubts.append(Doubt(condition, text))

    def find(self, name: str) -> list[int]:
        """The places of this name, or else the one that has it as an id or a code."""
        by_key = (Names(key).find(name) for key in self.keys.values())
        return Names(self.names).find(name) or next((found for found in by_key if len(found) == 1), [])

    def place(self, name: str, what: str, line: int | None = None) -> int:
        """The one place of this name. `what` says who names it, such as "--depot"."""
        matches = self.find(name)
        if len(matches) > 1:
            raise InputError(
                f"{what} {quoted(name)} fits {len(matches)} places; give them different names", line=line
            )
        if not matches:
            near = get_close_matches(name, self.names, cutoff=0.5) or self.names[:3]
            raise InputError(
                f"{what} {quoted(name)} is none of the places, such as {', '.join(map(quoted, near))}",
                line=line,
            )
        return matches[0]

    def choose_depots(self, names: Sequence[str]) -> None:
        if names:
            self.depots = list(dict.fromkeys(self.place(name, "--depot") for name in names))

    def finish(self, times: Floats) -> Instance:
        """Move the first depot to the front and keep the rest in order. The Instance takes `times` over."""
        if len(self.depots) == len(self.names):
            raise InputError("every place is a depot, which leaves no site to serve")
        order = [self.depot, *(place for place in range(len(self.names)) if place != self.depot)]
        _move_to_front(times, self.depot)
        types = self.vehicle_types and [
            replace(own, depot=order.index(own.depot)) for own in self.vehicle_types
        ]

        facts = sorted(
            dict.fromkeys([*self._column_facts(), *self.facts]),
            key=lambda fact: get_args(Topic).index(fact.topic),
        )

        def ordered(values: Floats | None) -> Floats | None:
            return None if values is None else values[order]

        return Instance.from_matrix(
            _Handover(times),
            ordered(self.demands),
            ordered(self.weights),
            ordered(self.service),
            [self.names[place] for place in order],
            ordered(self.earliest),
            ordered(self.latest),
            sorted(map(order.index, self.depots)),
            coordinates=ordered(self.coordinates),
            name=self.name,
            geographic=self.geographic,
            unit=self.unit,
            capacity=self.capacity,
            vehicles=self.vehicles,
            max_duration=self.max_duration,
            vehicle_types=types,
            start_time=self.start_time,
            roads=self.roads and self.roads.select(order),
            notes=tuple(text for topic, text in facts if topic not in ("file", "rows")),
            warnings=tuple(dict.fromkeys(self.warnings)),
            account=Account(
                tuple(facts),
                self.columns,
                tuple(self.doubts),
                self.no_road,
                self.fleet_from_name,
                self.load_unit,
            ),
        )

    def _column_facts(self) -> list[Fact]:
        used = [own if own.lower() == role else f"{own} as {role}" for role, own in self.columns.items()]
        ignored = [heading for heading in self.ignored if heading not in self.columns.values()]
        hint = "" if "weight" in self.columns else " (--weight-column can weight the sites by one)"
        return [
            *([Fact("columns", f"columns used: {', '.join(used)}")] if used else []),
            *([Fact("columns", f"columns ignored: {', '.join(ignored)}{hint}")] if ignored else []),
        ]


class _Handover:
    """Gives NumPy the array itself when it asks for a copy, so that a large matrix is never held twice."""

    def __init__(self, array: Floats) -> None:
        self._array = array

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> Floats:
        return self._array


def _move_to_front(times: Floats, place: int) -> None:
    """Row by row and in place, for the same reason."""
    if place == 0:
        return
    for row in times:
        row[: place + 1] = np.roll(row[: place + 1], 1)
    moved = times[place].copy()
    for i in range(place, 0, -1):
        times[i] = times[i - 1]
    times[0] = moved
