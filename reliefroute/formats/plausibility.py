"""Data that can be read, but is unlikely to be what was meant. Each check adds a warning at most."""

import re

import numpy as np

from reliefcore.arrays import Floats
from reliefroute.formats.draft import Draft
from reliefroute.formats.geography import great_circle
from reliefroute.formats.legs import Legs
from reliefroute.formats.source import listed, quoted

#: A router moves each place to the nearest road. A move this long suggests a mix-up instead.
_FAR_FROM_ROAD_KM = 10
#: No land is nearer than this to latitude 0, longitude 0.
_NULL_ISLAND_KM = 500
#: 999, 99999.9, 1000000 and the like, and the largest integers of 16 and 32 bits.
_STAND_IN = re.compile(r"9{3,}(\.9+)?|([1-8])\2{4,}|10{4,}|[2-9]0{5,}|32767|65535|2147483647|4294967295")


def of_positions(draft: Draft) -> None:
    """A place at 0, 0, or a few that lie far from all the others."""
    assert draft.coordinates is not None
    points, places = draft.coordinates, np.arange(len(draft.names))
    null = ~points.any(axis=1)
    offshore = draft.geographic and (great_circle(np.zeros(2), points[~null]) > _NULL_ISLAND_KM).all()
    if null.any() and offshore:
        names = listed(draft.names[place] for place in places[null])
        draft.warnings.append(f"the position of {names} is 0, 0, which usually stands for a missing one")
        points, places = points[~null], places[~null]
    if len(points) < 4:
        return
    if draft.geographic:
        around = points.copy()  # so that a region on the date line stays in one piece
        around[:, 0] -= 360 * np.round((points[:, 0] - points[0, 0]) / 360)
        away = great_circle(np.median(around, axis=0), points)
    else:
        away = np.hypot(*(points - np.median(points, axis=0)).T)
    order = np.argsort(away)
    for first in range(max(3, len(away) - max(2, len(away) // 10)), len(away)):
        inner, outer = away[order[first - 1]], away[order[first]]
        leeway = 5 if places[order[first:]].tolist() == [draft.depot] else 1  # supplies may come from afar
        if (outer > max(6 * inner, 100 * leeway)) if draft.geographic else (outer > 30 * leeway * inner > 0):
            unit = " km" if draft.geographic else ""
            names = listed(draft.names[place] for place in places[order[first:]])
            draft.warnings.append(
                f"far from all other places: {names}, "
                f"{outer:,.0f}{unit} from their middle where the others are within {inner:,.0f}{unit}; "
                "is a sign or a digit wrong, or are the coordinates swapped?"
            )
            return


def of_degrees_and_minutes(draft: Draft, points: Floats) -> None:
    """TSPLIB's GEO writes minutes after the point. A few of its own files have a stray value above 59."""
    minutes = np.abs(points) % 1 * 100
    too_many, too_fine = minutes > 59.999, np.abs(minutes - minutes.round()) > 1e-6
    if too_many.mean() > 0.02 or too_fine.mean() > 0.5:
        example = points[too_many if too_many.any() else too_fine][0]
        draft.warnings.append(
            f"GEO reads 38.24 as 38 degrees 24 minutes, but values such as {example:.10g} look like decimal "
            "degrees; if they are, list the places in a table with columns latitude and longitude"
        )


def of_matrix(draft: Draft, times: Floats, zeros_are_usual: bool = False) -> None:
    """Zeros where legs should be, and the long legs that stand for no road."""
    draft.no_road = least_stand_in(times)
    if draft.no_road is not None:
        draft.note("legs", f"legs of {draft.no_road:.15g} count as long, not as closed; Inf closes a leg")
    if doubt := _zeros(times, draft.names, zeros_are_usual):
        draft.warnings.append(doubt)


def of_router(draft: Draft, legs: Legs, rows: list[int]) -> None:
    """`rows` gives each place's row in the reply."""
    moves = None if legs.moves is None else legs.moves[rows]
    if legs.locations is not None and draft.coordinates is not None and draft.geographic:
        own = great_circle(draft.coordinates, legs.locations[rows])
        moves = own if moves is None else np.maximum(own, moves)
    if moves is not None and moves.max() > _FAR_FROM_ROAD_KM:
        draft.warnings.append(
            f"the router put {quoted(draft.names[int(moves.argmax())])} {moves.max():,.0f} km from its "
            "coordinates; does its map cover them, and was it given the places in this order, "
            "longitude first?"
        )
    names = dict(zip(rows, draft.names, strict=True))
    if guessed := [(names[i], names[j]) for i, j in legs.guessed if i != j and i in names and j in names]:
        draft.warnings.append(
            f"the router found no road for {len(guessed):,} leg(s), such as from {quoted(guessed[0][0])} to "
            f"{quoted(guessed[0][1])}, and guessed them from the straight line (fallback_speed_cells)"
        )


def of_order(draft: Draft, times: Floats) -> None:
    """Where only the order ties legs to places, they should still grow with the straight line."""
    if draft.coordinates is None or len(times) < 5:
        return
    sample = np.unique(np.linspace(0, len(times) - 1, 200).astype(int))
    points = draft.coordinates[sample]
    lines = np.array(
        [great_circle(p, points) if draft.geographic else np.hypot(*(points - p).T[:2]) for p in points]
    )
    legs = times[np.ix_(sample, sample)]
    real = (lines > 0) & (legs > 0) & (legs < (draft.no_road or np.inf))
    if real.sum() < 16 or np.ptp(legs[real]) == 0 or np.ptp(lines[real]) == 0:
        return
    if np.corrcoef(np.log(legs[real]), np.log(lines[real]))[0, 1] < 0.4:
        draft.warnings.append(
            "the legs bear little relation to the places' coordinates; is the matrix for these places, in "
            "this order? --match order confirms it"
        )


def _zeros(times: Floats, names: list[str], are_usual: bool) -> str | None:
    """Places may share an address, but then they are 0 apart both ways, and not from everywhere."""
    zero = times == 0
    np.fill_diagonal(zero, False)
    others, one_way = len(times) - 1, zero & ~zero.T
    if zero.sum() == len(times) * others:
        return "every leg is 0, so all plans are equally good"
    if others < 2:
        return None
    if one_way.sum() > 0.4 * len(times) * others:
        return (
            "one triangle of the matrix is 0, which makes those legs free; "
            "if they are to be the same both ways, leave those cells empty"
        )
    for side, axis in (("from", 1), ("to", 0)):
        if (free := np.flatnonzero(zero.sum(axis=axis) == others)).size:
            return f"every leg {side} {listed(names[place] for place in free)} is 0; are those times missing?"
    if are_usual or not one_way.any():
        return None
    origins, destinations = np.nonzero(one_way)
    back = times[destinations, origins]
    if back.max() < 0.2 * times.mean(where=np.isfinite(times)):
        return None
    origin, destination = names[origins[back.argmax()]], names[destinations[back.argmax()]]
    return f"the leg from {quoted(origin)} to {quoted(destination)} is 0, but the way back is {back.max():g}"


def least_stand_in(times: Floats) -> float | None:
    """Peel off the longest legs while they look like stand-ins. They count if far above the rest."""
    longest, found = _longest_below(times, np.inf), None
    for _ in range(4):
        if not (_STAND_IN.fullmatch(f"{longest:.15g}") or longest >= 1e12):
            break
        shorter = _longest_below(times, longest)
        if longest > (2 if str(longest).startswith("999") else 5) * shorter > 0:
            found = longest
        longest = shorter
    return found


def _longest_below(times: Floats, limit: float) -> float:
    return max(float(row.max(where=row < limit, initial=0)) for row in times)
