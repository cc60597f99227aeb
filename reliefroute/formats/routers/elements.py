"""Replies that give an object for each pair: Valhalla's verbose one, and Google's two."""

import math
from array import array
from collections.abc import Callable
from typing import Any

import numpy as np

from reliefcore.arrays import Floats
from reliefcore.errors import InputError
from reliefcore.limits import MAX_PLACES, require_places
from reliefroute.formats.legs import UNREADABLE
from reliefroute.formats.source import quoted

ALL_TO_ALL = "ask for a table from all places to all"


class Elements:
    """The pairs of one reply. Each method takes one item of that reply's array."""

    def __init__(self) -> None:
        self._origins, self._destinations = array("i"), array("i")
        self._times, self._distances = array("d"), array("d")
        self._rows = 0
        #: Whether any time is Google's estimate for the traffic at the hour of departure.
        self.in_traffic = False

    def valhalla_row(self, row: Any) -> None:
        """Seconds, and distances in the reply's units. Both are null where there is no road."""
        for column, pair in enumerate(_objects(row if isinstance(row, list) else [row])):
            origin, destination = pair.get("from_index", self._rows), pair.get("to_index", column)
            self._add(
                origin,
                destination,
                *(math.inf if pair.get(key, 0) is None else pair.get(key) for key in ("time", "distance")),
            )
        self._rows += 1

    def distance_matrix_row(self, row: Any) -> None:
        """Each value is in seconds or metres, whatever the units of its text."""
        for column, pair in enumerate(_objects(_objects([row])[0].get("elements"))):
            found = pair if pair.get("status", "OK") == "OK" else {}
            self.in_traffic |= "duration_in_traffic" in found
            time, distance = found.get("duration_in_traffic", found.get("duration")), found.get("distance")
            if pair.get("status") == "ZERO_RESULTS":
                time = distance = math.inf
            self._add(
                self._rows,
                column,
                *(own.get("value") if isinstance(own, dict) else own for own in (time, distance)),
            )
        self._rows += 1

    def routes_element(self, element: Any) -> None:
        """Elements come in any order, with durations such as "160s". Protocol buffers leave out a 0."""
        pair = {key.replace("_", "").lower(): value for key, value in _objects([element])[0].items()}
        if "error" in pair:
            raise router_error(pair["error"])
        status, time = pair.get("status"), pair.get("duration", pair.get("staticduration"))
        if pair.get("condition") == "ROUTE_NOT_FOUND":
            time = distance = math.inf
        elif isinstance(status, dict) and status.get("code"):
            time = distance = None
        else:
            distance = pair.get("distancemeters", 0 if time == "0s" else None)
        if isinstance(time, str):
            time = _float(time.removesuffix("s"))
        self._add(pair.get("originindex", 0), pair.get("destinationindex", 0), time, distance)

    def matrices(self) -> dict[str, Callable[[], Floats]]:
        """A way to make each matrix that the reply has numbers for."""
        origins, destinations = (
            np.array(self._origins, dtype=np.int64),
            np.array(self._destinations, dtype=np.int64),
        )
        if not origins.size:
            return {}
        size = int(origins.max()) + 1
        if destinations.max() + 1 != size:
            raise InputError(
                f"the reply has {size} origins and {destinations.max() + 1} destinations; {ALL_TO_ALL}"
            )
        if len(np.unique(origins * size + destinations)) < len(origins):
            raise InputError(
                "the reply lists a pair twice; each element needs its origin's and its destination's index"
            )
        require_places(size)

        def maker(given: Floats) -> Callable[[], Floats]:
            def make() -> Floats:
                values = np.full((size, size), np.nan)
                values[origins, destinations] = given
                return values

            return make

        columns = {"durations": np.frombuffer(self._times), "distances": np.frombuffer(self._distances)}
        apart = origins != destinations
        return {kind: maker(own) for kind, own in columns.items() if (own[apart] < math.inf).any()}

    def _add(self, origin: Any, destination: Any, time: Any, distance: Any) -> None:
        for index in (origin, destination):
            if type(index) is not int or not 0 <= index < MAX_PLACES:
                raise InputError(
                    f"a place's index must be from 0 to the limit of {MAX_PLACES:,}, got {quoted(index)}"
                )
        self._origins.append(origin)
        self._destinations.append(destination)
        self._times.append(_float(time))
        self._distances.append(_float(distance))


def router_error(error: Any, message: Any = "") -> InputError:
    if isinstance(error, dict):
        error, message = error.get("status", error.get("code", "an error")), error.get("message", "")
    return InputError(
        f"the router answered {quoted(error)}" + (f": {str(message)[:200]!r}" if message else "")
    )


def _objects(items: Any) -> list[dict[str, Any]]:
    if not isinstance(items, list) or not all(isinstance(item, dict) for item in items):
        raise InputError(f"expected an object for each pair of places, got {quoted(items)}")
    return items


def _float(value: Any) -> float:
    try:
        return math.nan if value is None else UNREADABLE if isinstance(value, bool) else float(value)
    except (TypeError, ValueError, OverflowError):
        return UNREADABLE
