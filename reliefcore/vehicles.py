"""Types of vehicle: as a user describes them, and with every limit worked out."""

from dataclasses import dataclass
from typing import Any, NamedTuple

from reliefcore.errors import InputError
from reliefcore.validation import amount, non_negative, whole_number


@dataclass(frozen=True)
class VehicleType:
    """`count` vehicles that are alike, and start and end at the place `depot`.

    A limit of None takes the problem's. Each one that is used costs `fixed_cost + unit_cost * travel`.
    """

    count: int = 1
    depot: int = 0
    capacity: float | None = None
    max_stops: int | None = None
    max_duration: float | None = None
    fixed_cost: float = 0
    unit_cost: float = 1
    name: str = ""

    def __post_init__(self) -> None:
        capacity, stops, duration = self.capacity, self.max_stops, self.max_duration
        self.__dict__.update(
            count=whole_number("count", self.count, 0),
            depot=whole_number("depot", self.depot, 0),
            capacity=None if capacity is None else non_negative("capacity", capacity),
            max_stops=None if stops is None else whole_number("max_stops", stops, 1),
            max_duration=None if duration is None else non_negative("max_duration", duration),
            fixed_cost=amount("fixed_cost", self.fixed_cost),
            unit_cost=amount("unit_cost", self.unit_cost),
            name=str(self.name),
        )


class Kind(NamedTuple):
    """A vehicle type within one problem. A limit that does not apply is infinite."""

    #: The most routes of this kind in a plan, and the most sites on one.
    most: int
    stop_limit: int
    depot: int
    capacity: float
    max_duration: float
    #: When its routes leave, and by when they must end: by the duration or by the depot's window.
    start: float
    end: float
    fixed_cost: float
    unit_cost: float

    @property
    def load_limit(self) -> float:
        return tolerated(self.capacity)


#: A load, a time or a cost may pass its limit by this share, so that 0.1 + 0.2 fits a limit of 0.3.
TOLERANCE = 1e-12


def tolerated(limit: Any) -> Any:
    """What a sum is compared with: its limit, or an array of limits, and the tolerance."""
    return limit * (1 + TOLERANCE)


def checked_types(types: Any, depots: tuple[int, ...]) -> tuple[VehicleType, ...]:
    """Refuse anything but a list of types that has a vehicle, each of them at one of the depots."""
    listed = tuple(types) if isinstance(types, list | tuple) else ()
    if not listed or not all(isinstance(each, VehicleType) for each in listed):
        raise InputError(f"vehicle_types must be a list of one or more VehicleType; got {types!r:.80}")
    for index, each in enumerate(listed):
        if each.depot not in depots:
            raise InputError(
                f"vehicle_types[{index}] starts at place {each.depot}, which is not among the instance's "
                f"depots {list(depots)}"
            )
    if not any(each.count for each in listed):
        raise InputError("vehicle_types must hold at least one vehicle, but each count is 0")
    return listed
