"""The places to be served and the travel times between them."""

from collections.abc import Sequence, Sized
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

from reliefcore.account import Account
from reliefcore.arrays import Floats
from reliefcore.distances import euclidean, round_in_place
from reliefcore.errors import InputError
from reliefcore.limits import require_places
from reliefcore.validation import float_array, non_negative, require_amounts, whole_number


@dataclass(frozen=True, eq=False, repr=False)
class Instance:
    """A depot, place 0, and sites 1..n. Build one with `from_matrix`, `from_coordinates` or `read`.

    The arrays are private, read-only copies. The diagonal of `times` and the depot's demand, weight and
    service play no part in any plan and are stored as 0.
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

    def __post_init__(self) -> None:
        times = _square_times(self.times)
        places = len(times)
        checked = {
            "times": times,
            "demands": _per_place("demands", self.demands, places, default=1),
            "weights": _per_place("weights", self.weights, places, default=1),
            "service": _per_place("service", self.service, places, default=0),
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
        **details: Any,
    ) -> Self:
        """`times[i][j]` is the leg from place i to place j; the other sequences list the depot first.

        Demands and weights default to 1 and service times to 0. `details` sets the remaining fields.
        """
        given: tuple[Any, ...] = (times, demands, weights, service, names)  # __post_init__ converts them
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
        **details: Any,
    ) -> Self:
        """Times are straight-line distances, rounded "nearest", "floor" or left "exact"."""
        points = _points(xy, None)
        require_places(len(points))
        times = round_in_place(euclidean(points), rounding)
        return cls.from_matrix(times, demands, weights, service, names, coordinates=points, **details)

    @property
    def sites(self) -> int:
        """The number of sites, n: every place but the depot."""
        return len(self.times) - 1

    def first(self, sites: int) -> Self:
        """The depot and the first `sites` sites."""
        if whole_number("first", sites, 1) > self.sites:
            raise InputError(f"first must be at most the instance's {self.sites} sites, got {sites}")
        return self.select(range(int(sites) + 1))

    def select(self, places: Sequence[int]) -> Self:
        """These places in this order. The first becomes the depot."""
        keep = np.asarray(places)
        return replace(
            self,
            times=self.times[np.ix_(keep, keep)],
            demands=self.demands[keep],
            weights=self.weights[keep],
            service=self.service[keep],
            names=tuple(self.names[place] for place in keep),
            coordinates=None if self.coordinates is None else self.coordinates[keep],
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
    require_amounts("times", times)
    return times


def _per_place(name: str, values: ArrayLike | None, places: int, default: float) -> Floats:
    array = np.full(places, float(default)) if values is None else float_array(name, values)
    if array.shape != (places,):
        raise InputError(f"{name} needs {places} entries, the depot's first, got shape {array.shape}")
    array[0] = 0
    require_amounts(name, array)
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
