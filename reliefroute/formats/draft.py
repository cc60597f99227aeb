"""What a parser has understood, on its way to becoming an Instance."""

from dataclasses import dataclass, field
from difflib import get_close_matches
from typing import Any

import numpy as np

from reliefcore.arrays import Floats
from reliefcore.errors import InputError
from reliefcore.instance import Instance
from reliefroute.formats.names import Names
from reliefroute.formats.source import quoted


@dataclass
class Draft:
    """Places in file order. The fields mean what Instance's do."""

    names: list[str]
    depot: int = 0
    name: str = ""
    demands: Floats | None = None
    weights: Floats | None = None
    service: Floats | None = None
    #: The seconds in one unit of `service`, where its heading names the unit.
    service_seconds: int | None = None
    coordinates: Floats | None = None
    geographic: bool = False
    unit: str = ""
    capacity: float | None = None
    vehicles: int | None = None
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    def choose_depot(self, name: str | None) -> None:
        if name is None:
            return
        matches = Names(self.names).find(str(name))
        if len(matches) > 1:
            raise InputError(f"--depot {quoted(name)} fits {len(matches)} places; give them different names")
        if not matches:
            near = get_close_matches(str(name), self.names, cutoff=0.5) or self.names[:3]
            raise InputError(
                f"--depot {quoted(name)} is none of the places, such as {', '.join(map(quoted, near))}"
            )
        self.depot = matches[0]

    def finish(self, times: Floats) -> Instance:
        """Move the depot to the front and keep the sites in order. The Instance takes `times` over."""
        order = [self.depot, *(place for place in range(len(self.names)) if place != self.depot)]
        _move_to_front(times, self.depot)

        def ordered(values: Floats | None) -> Floats | None:
            return None if values is None else values[order]

        return Instance.from_matrix(
            _Handover(times),
            ordered(self.demands),
            ordered(self.weights),
            ordered(self.service),
            [self.names[place] for place in order],
            coordinates=ordered(self.coordinates),
            name=self.name,
            geographic=self.geographic,
            unit=self.unit,
            capacity=self.capacity,
            vehicles=self.vehicles,
            notes=tuple(self.notes),
            warnings=tuple(self.warnings),
        )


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
