"""Travel times for a list of places: from their coordinates or a matrix file, and in what unit."""

from pathlib import Path

import numpy as np

from reliefcore.arrays import Floats
from reliefcore.distances import euclidean
from reliefcore.errors import InputError
from reliefroute.formats.contents import Contents
from reliefroute.formats.draft import Draft
from reliefroute.formats.osrm import RoadTable, parse_road_table
from reliefroute.formats.source import quoted
from reliefroute.formats.tables.matrices import table_times
from reliefroute.formats.tables.matrix_excerpt import excerpt
from reliefroute.formats.tables.matrix_layout import find_layout

EARTH_RADIUS_KM = 6371.0088

#: A router moves each place to the nearest road. A move this long suggests a mix-up instead.
_FAR_FROM_ROAD_KM = 10
_SECONDS = {"s": 1, "min": 60}


def from_coordinates(draft: Draft) -> Floats:
    assert draft.coordinates is not None
    if not draft.geographic:
        return euclidean(draft.coordinates)
    draft.unit = "km"
    draft.notes.append("legs are great-circle distances, not roads")
    times = np.empty((len(draft.names), len(draft.names)))
    for i, point in enumerate(
        draft.coordinates
    ):  # half of them, mirrored, so that they are exactly symmetric
        times[i, i:] = times[i:, i] = _great_circle(point, draft.coordinates[i:])
    return times


def from_matrix_file(draft: Draft, matrix: Contents, mark: str | None) -> Floats:
    draft.warnings += [f"{Path(matrix.path).name}: {warning}" for warning in matrix.warnings]
    if matrix.is_json:
        return from_road_table(draft, parse_road_table(matrix.text))
    draft.unit = ""
    try:
        return table_times(find_layout(matrix.grids(), len(draft.names)), draft, mark)
    except InputError:
        if (square := excerpt(matrix.grids(), draft.names)) is None:
            raise
    draft.notes.append("only the matrix's rows and columns that are named as places were read")
    return table_times(square, draft, mark)


def from_road_table(draft: Draft, table: RoadTable) -> Floats:
    times = table.times(draft.names)
    draft.unit = table.unit
    if table.unit == "m":
        times /= 1000
        draft.unit = "km"
    kind = {
        "s": "the router's durations, in seconds",
        "m": "the router's distances, in km",
        "": "the matrix's",
    }
    draft.notes.append(f"legs are {kind[table.unit]}, matched to the places in order")
    if table.locations is not None and draft.coordinates is None:
        draft.coordinates, draft.geographic = table.locations, True
    elif table.locations is not None and draft.coordinates is not None and draft.geographic:
        moves = _great_circle(draft.coordinates, table.locations)
        if moves.max() > _FAR_FROM_ROAD_KM:
            draft.warnings.append(
                f"the router put {quoted(draft.names[int(moves.argmax())])} {moves.max():.0f} km from its "
                "coordinates; was it given the places in this order, longitude first?"
            )
    return times


def convert_units(draft: Draft, times: Floats, speed: float | None) -> None:
    """Turn kilometres into minutes, in place, and bring service times into the unit of the legs."""
    if speed is not None:
        if draft.unit in _SECONDS:
            raise InputError("--speed turns kilometres into minutes, but these legs are times already")
        taken = "" if draft.unit == "km" else ", taking the distances for kilometres"
        draft.notes.append(f"legs are minutes at {speed:g} km/h{taken}")
        times *= 60
        times /= speed
        draft.unit = "min"
    if draft.service is None or not draft.service.any() or not draft.unit:
        return
    if draft.unit == "km":
        draft.warnings.append(
            "service times are added to legs in kilometres; --speed turns those into minutes"
        )
        return
    if draft.service_seconds is not None:
        draft.service = draft.service * draft.service_seconds / _SECONDS[draft.unit]
    how = "taken to be in" if draft.service_seconds is None else "converted to"
    draft.notes.append(f"service times are {how} the unit of the legs, {draft.unit}")


def _great_circle(origins: Floats, destinations: Floats) -> Floats:
    """The haversine formula, on longitude and latitude in degrees."""
    (lon1, lat1), (lon2, lat2) = np.radians(origins).T, np.radians(destinations).T
    haversine = np.sin((lat2 - lat1) / 2) ** 2 + np.cos(lat1) * np.cos(lat2) * np.sin((lon2 - lon1) / 2) ** 2
    return 2 * EARTH_RADIUS_KM * np.arcsin(np.sqrt(np.clip(haversine, 0, 1)))
