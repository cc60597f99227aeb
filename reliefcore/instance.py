"""The places to be served and the travel times between them."""

import math
from collections.abc import Iterable, Sequence, Sized
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

from reliefcore.account import Account
from reliefcore.arrays import Floats, Ints
from reliefcore.distances import euclidean, round_in_place
from reliefcore.errors import InputError
from reliefcore.limits import require_places
from reliefcore.roads import Roads
from reliefcore.validation import amount, float_array, non_negative, require_amounts, whole_number
from reliefcore.vehicles import VehicleType, checked_types


@dataclass(frozen=True, eq=False, repr=False)
class Instance:
    """Depots, place 0 among them, and sites. Build one with `from_matrix`, `from_coordinates` or `read`.

    The arrays are private, read-only copies. The diagonal of `times` and a depot's demand, weight and
    service play no part in any plan and are stored as 0. A leg of `math.inf` cannot be driven.
    """

    times: Floats
    demands: Floats
    weights: Floats
    service: Floats
    names: tuple[str, ...]
    name: str = ""
    #: Where to draw each place: x and y, or longitude and latitude if `geographic`.
    coordinates: Floats | None = None
    geographic: bool = False
    #: The unit of `times` where it is known, such as "km" or "min".
    unit: str = ""
    #: The fleet that the file states, if it does.
    capacity: float | None = None
    vehicles: int | None = None
    #: How the file was understood, such as which columns were used.
    notes: tuple[str, ...] = ()
    #: Doubts about the file. Every result for this instance repeats them.
    warnings: tuple[str, ...] = ()
    #: The whole record of the reading, for an instance that comes from a file.
    account: Account | None = None
    #: Each place's window; by default 0 and `math.inf`. A depot's vehicles leave at its `earliest`.
    earliest: Floats = None  # type: ignore[assignment]
    latest: Floats = None  # type: ignore[assignment]
    depots: tuple[int, ...] = (0,)
    #: The rest of the fleet that the file states, if it does.
    max_duration: float | None = None
    vehicle_types: tuple[VehicleType, ...] | None = None
    #: The clock at time 0, in minutes after midnight. With one, `unit` is a unit of time: s, min or h.
    start_time: float | None = None
    #: The roads that the legs follow, and those that are closed.
    roads: Roads | None = None

    def __post_init__(self) -> None:
        times = _square_times(self.times)
        places = len(times)
        depots, duration = _depots(self.depots, places), self.max_duration
        earliest = _per_place("earliest", self.earliest, places, default=0)
        latest = _per_place("latest", self.latest, places, default=math.inf)
        if (earliest > latest).any():
            at = int(np.argmax(earliest > latest))
            raise InputError(f"earliest[{at}] is {earliest[at]:g}, after latest[{at}], {latest[at]:g}")
        checked = {
            "times": times,
            "demands": _per_place("demands", self.demands, places, default=1, zero_at=depots),
            "weights": _per_place("weights", self.weights, places, default=1, zero_at=depots),
            "service": _per_place("service", self.service, places, default=0, zero_at=depots),
            "earliest": earliest,
            "latest": latest,
            "depots": depots,
            "max_duration": None if duration is None else non_negative("max_duration", duration),
            "vehicle_types": None
            if self.vehicle_types is None
            else checked_types(self.vehicle_types, depots),
            "start_time": None if self.start_time is None else amount("start_time", self.start_time),
            "names": _names(self.names, places),
            "coordinates": None if self.coordinates is None else _points(self.coordinates, places),
            "capacity": None if self.capacity is None else non_negative("capacity", self.capacity),
            "vehicles": None if self.vehicles is None else whole_number("vehicles", self.vehicles, 1),
        }
        for field, value in checked.items():
            if isinstance(value, np.ndarray):
                value.flags.writeable = False
            object.__setattr__(self, field, value)

    @classmethod
    def from_matrix(
        cls,
        times: ArrayLike,
        demands: ArrayLike | None = None,
        weights: ArrayLike | None = None,
        service: ArrayLike | None = None,
        names: Sequence[str] | None = None,
        earliest: ArrayLike | None = None,
        latest: ArrayLike | None = None,
        depots: Sequence[int] = (0,),
        **details: Any,
    ) -> Self:
        """`times[i][j]` is the leg from place i to place j; the other sequences have an entry for each place.

        Demands and weights default to 1 and service times to 0. `details` sets the remaining fields.
        """
        given: tuple[Any, ...] = (times, demands, weights, service, names)  # __post_init__ converts them
        details |= {"earliest": earliest, "latest": latest, "depots": depots}
        return cls(*given, **details)

    @classmethod
    def from_coordinates(
        cls,
        xy: ArrayLike,
        rounding: str = "exact",
        demands: ArrayLike | None = None,
        weights: ArrayLike | None = None,
        service: ArrayLike | None = None,
        names: Sequence[str] | None = None,
        earliest: ArrayLike | None = None,
        latest: ArrayLike | None = None,
        depots: Sequence[int] = (0,),
        **details: Any,
    ) -> Self:
        """Times are straight-line distances, rounded "nearest", "floor", "floor-tenth" or left "exact"."""
        points = _points(xy, None)
        require_places(len(points))
        times = round_in_place(euclidean(points), rounding)
        given = (demands, weights, service, names, earliest, latest, depots)
        return cls.from_matrix(times, *given, coordinates=points, **details)

    @property
    def places(self) -> int:
        """The number of depots and sites together."""
        return len(self.times)

    @property
    def sites(self) -> int:
        """The number of sites, n: every place but the depots."""
        return len(self.times) - len(self.depots)

    @cached_property
    def site_numbers(self) -> Ints:
        """The sites' place numbers. With one depot they are 1 to n."""
        return np.delete(np.arange(self.places), self.depots)

    @property
    def has_windows(self) -> bool:
        return bool(self.earliest.any() or np.isfinite(self.latest).any())

    @cached_property
    def has_missing_legs(self) -> bool:
        return bool(self.times.max() == math.inf)

    def first(self, sites: int) -> Self:
        """The depots and the first `sites` sites."""
        if whole_number("first", sites, 1) > self.sites:
            raise InputError(f"first must be at most the instance's {self.sites} sites, got {sites}")
        return self.select(sorted([*self.depots, *self.site_numbers[: int(sites)]]))

    def select(self, places: Sequence[int]) -> Self:
        """These places in this order. The first becomes depot 0, and any other depot stays one."""
        keep = np.asarray(places)
        numbers = {int(old): new for new, old in enumerate(keep) if new == 0 or old in self.depots}
        types = self.vehicle_types
        if types is not None:
            # A site that takes the place of depot 0 takes its vehicles.
            homes = numbers if keep[0] in self.depots else {0: 0} | numbers
            types = tuple(replace(each, depot=homes[each.depot]) for each in types if each.depot in homes)
        return replace(
            self,
            times=self.times[np.ix_(keep, keep)],
            demands=self.demands[keep],
            weights=self.weights[keep],
            service=self.service[keep],
            names=tuple(self.names[place] for place in keep),
            coordinates=None if self.coordinates is None else self.coordinates[keep],
            earliest=self.earliest[keep],
            latest=self.latest[keep],
            depots=tuple(numbers.values()),
            vehicle_types=types,
            roads=None if self.roads is None else self.roads.select(keep),
        )

    def __setstate__(self, state: dict[str, Any]) -> None:
        # Unpickled arrays are writable, and Numba would compile every kernel again for them.
        self.__dict__.update(state)
        self.__post_init__()

    def __repr__(self) -> str:
        return f"Instance({self.name!r}, sites={self.sites})"


def _square_times(values: ArrayLike) -> Floats:
    if isinstance(values, Sized) and getattr(values, "ndim", 1) > 0:
        require_places(len(values))
    times = float_array("times", values)
    if times.ndim != 2 or times.shape[0] != times.shape[1]:
        raise InputError(f"times must be a square matrix, got shape {times.shape}")
    np.fill_diagonal(times, 0)
    require_amounts("times", times, or_infinite=True)
    return times


def _depots(depots: Any, places: int) -> tuple[int, ...]:
    if isinstance(depots, str) or not isinstance(depots, Iterable):
        raise InputError(f"depots must be a list of place numbers, such as (0, 4); got {depots!r:.80}")
    numbers = tuple(whole_number("each of depots", depot, 0) for depot in depots)
    if 0 not in numbers or max(numbers) >= places or len(set(numbers)) < len(numbers):
        raise InputError(
            f"depots must be different places from 0 to {places - 1}, 0 among them; got {list(numbers)}"
        )
    if len(numbers) == places:
        raise InputError(f"an instance needs at least one site, but all {places} places are depots")
    return numbers


def _per_place(
    name: str, values: ArrayLike | None, places: int, default: float, zero_at: tuple[int, ...] = ()
) -> Floats:
    array = np.full(places, float(default)) if values is None else float_array(name, values)
    if array.shape != (places,):
        raise InputError(f"{name} needs {places} entries, the depot's first, got shape {array.shape}")
    array[list(zero_at)] = 0
    require_amounts(name, array, or_infinite=default == math.inf)
    return array


def _names(names: Sequence[str] | None, places: int) -> tuple[str, ...]:
    if names is None:
        return tuple(str(place) for place in range(places))
    if isinstance(names, str) or not isinstance(names, Sized) or len(names) != places:
        raise InputError(f"names needs {places} entries, the depot's first, got {names!r:.80}")
    return tuple(str(name) for name in names)


def _points(values: ArrayLike, places: int | None) -> Floats:
    points = float_array("coordinates", values)
    if points.ndim != 2 or points.shape[1] not in (2, 3) or places not in (None, len(points)):
        raise InputError(f"coordinates need an (x, y) pair for each place, got shape {points.shape}")
    if not np.isfinite(points).all():
        place = int(np.argmin(np.isfinite(points).all(axis=1)))
        raise InputError(f"coordinates[{place}] must be finite, got {points[place].tolist()}")
    return points
