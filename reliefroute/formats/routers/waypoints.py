"""What a router's reply says about its places: where it put them, what it calls them, and what it guessed."""

from typing import Any

import numpy as np

from reliefcore.arrays import Floats
from reliefcore.errors import InputError
from reliefroute.formats.geography import fit_the_globe
from reliefroute.formats.legs import Legs
from reliefroute.formats.names import tidy
from reliefroute.formats.routers.elements import ALL_TO_ALL

_NOT_OF_THE_FORM = (TypeError, KeyError, ValueError, OverflowError, AttributeError)
_DIFFER = f"the sources and the destinations differ; {ALL_TO_ALL}"


def add_waypoints(legs: Legs, reply: dict[str, Any]) -> None:
    sources = _locations(reply.get("sources"), legs.size)
    destinations = _locations(reply.get("destinations", reply.get("targets")), legs.size)
    if sources is not None and destinations is not None and not np.allclose(sources, destinations, atol=1e-3):
        raise InputError(_DIFFER)
    legs.locations, legs.moves = sources, _moves(reply.get("sources"), legs.size)
    addresses = reply.get("origin_addresses")
    if addresses != reply.get("destination_addresses", addresses):
        raise InputError(_DIFFER)
    if isinstance(addresses, list) and len(addresses) == legs.size and all(addresses):
        full = [tidy(str(address)) for address in addresses]
        legs.labels, legs.labels_may_differ = [full, [address.split(",")[0] for address in full]], True
    cells = reply.get("fallback_speed_cells")
    for cell in cells if isinstance(cells, list) else []:
        if isinstance(cell, list) and len(cell) == 2 and all(type(index) is int for index in cell):
            legs.guessed.append((cell[0], cell[1]))
    if sources is None and (legs.values.diagonal() > 0).mean() > 0.5:
        legs.warnings.append(f"most places are not 0 from themselves, as if {_DIFFER}")


def _locations(waypoints: Any, size: int) -> Floats | None:
    """Older releases of Valhalla put their list of lat and lon inside another."""
    try:
        waypoints = waypoints[0] if isinstance(waypoints[0], list) else waypoints
        points = np.array([own.get("location") or (own["lon"], own["lat"]) for own in waypoints], dtype=float)
    except (*_NOT_OF_THE_FORM, IndexError):
        return None
    return points if points.shape == (size, 2) and fit_the_globe(points) else None


def _moves(waypoints: Any, size: int) -> Floats | None:
    """OSRM's distance and openrouteservice's snapped_distance are metres."""
    try:
        metres = np.array(
            [own.get("distance", own.get("snapped_distance", 0)) for own in waypoints], dtype=float
        )
    except _NOT_OF_THE_FORM:
        return None
    return np.nan_to_num(metres) / 1000 if metres.shape == (size,) else None
