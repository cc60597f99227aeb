"""Distances on the globe, and telling degrees from other coordinates."""

import numpy as np

from reliefcore.arrays import Floats
from reliefcore.distances import euclidean
from reliefroute.formats.draft import Draft

EARTH_RADIUS_KM = 6371.0088

#: No two places lie farther apart than this many kilometres.
_HALF_THE_GLOBE = 20_040
#: The region of one relief effort spans fewer degrees than this.
_WIDEST_REGION = 25


def great_circle(origins: Floats, destinations: Floats) -> Floats:
    """The haversine formula, on longitude and latitude in degrees."""
    (lon1, lat1), (lon2, lat2) = np.radians(origins).T, np.radians(destinations).T
    haversine = np.sin((lat2 - lat1) / 2) ** 2 + np.cos(lat1) * np.cos(lat2) * np.sin((lon2 - lon1) / 2) ** 2
    return 2 * EARTH_RADIUS_KM * np.arcsin(np.sqrt(np.clip(haversine, 0, 1)))


def straight_legs(draft: Draft) -> Floats:
    assert draft.coordinates is not None
    if not draft.geographic:
        draft.note("file", "the legs are straight lines between its coordinates")
        return euclidean(draft.coordinates)
    draft.unit = "km"
    draft.note("legs", "legs are great-circle distances, not roads")
    times = np.empty((len(draft.names), len(draft.names)))
    for i, point in enumerate(
        draft.coordinates
    ):  # half of them, mirrored, so that they are exactly symmetric
        times[i, i:] = times[i:, i] = great_circle(point, draft.coordinates[i:])
    return times


def fit_the_globe(points: Floats) -> bool:
    return bool(((points >= (-180, -90)) & (points <= (360, 90))).all())


def settle_plane(draft: Draft, speed: float | None) -> str | None:
    """Decide what x and y are, where neither their headings nor the user says. Return any doubt."""
    assert draft.coordinates is not None
    points = draft.coordinates
    if not fit_the_globe(points) and fit_the_globe(points[:, ::-1]):
        points, axes = points[:, ::-1], "latitude and longitude"
    else:
        axes = "longitude and latitude"
    likeness = _likeness_to_degrees(points)
    if likeness >= 2:
        draft.coordinates, draft.geographic = points, True
        return (
            f"x and y look like degrees and were read as {axes}; "
            "--unit coordinates=degrees confirms that, and --unit coordinates=km keeps them on a plane"
        )
    if likeness >= 1.3:
        return (
            "x and y may be degrees, but were read as points on a plane; "
            "say which with --unit coordinates=degrees or --unit coordinates=km"
        )
    if speed is not None and np.abs(points).max() > _HALF_THE_GLOBE:
        draft.unit = "m"
        return (
            "x and y are too large for kilometres and were read as metres; "
            "--unit coordinates=m confirms that, or names another unit"
        )
    return None


def _likeness_to_degrees(points: Floats) -> float:
    """Degrees are fractions that huddle far from the origin, where a drawn grid starts at it.

    This is the distance of the huddle in units of its width. Few decimals count for less.
    """
    points = points[points.any(axis=1)]  # 0, 0 may be a position that is missing
    if len(points) < 2 or not fit_the_globe(points) or (points % 1 != 0).mean() < 0.5:
        return 0
    width, away = float(np.ptp(points, axis=0).max()), float(np.hypot(*np.median(points, axis=0)))
    if not 0 < width <= _WIDEST_REGION or away < 3:
        return 0
    if (np.abs(points - points.round(2)) > 1e-9).mean() >= 0.5:
        return away / width
    return away / width / 4 if away > 5 * width else 0
