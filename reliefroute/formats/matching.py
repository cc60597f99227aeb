"""Which row and column of a square of legs belongs to which place."""

from typing import NamedTuple

import numpy as np

from reliefcore.arrays import Floats
from reliefcore.errors import InputError
from reliefroute.formats.choices import Choices
from reliefroute.formats.draft import Draft
from reliefroute.formats.geography import great_circle
from reliefroute.formats.legs import Legs, used_twice
from reliefroute.formats.names import Names, words
from reliefroute.formats.source import listed, quoted

_ID_WORDS = {"id", "fid", "oid", "objectid", "code", "pcode", "no", "nr", "number", "index", "node", "key"}
#: A router's position for a place is as good as any other that is not this much nearer, in km.
_SAME_SPOT = 0.05


class Match(NamedTuple):
    """For each place, its row or column."""

    positions: list[int]
    how: str
    warning: str = ""
    #: The heading of the column that the labels matched, unless it is that of the names.
    key: str = ""


def match(legs: Legs, draft: Draft, choices: Choices) -> tuple[Match, Match]:
    """The places' rows, and their columns."""
    if choices.match == "order":
        return (in_order := _in_order(legs, draft)), in_order
    rows = _by_labels(legs.labels, legs, draft, "row")
    if rows is None:
        rows = _by_position(legs, draft) or _in_order(legs, draft)
    if legs.column_labels is None or legs.column_labels == legs.labels[0]:
        return rows, rows
    columns = _by_labels([legs.column_labels], legs, draft, "column") or rows
    if columns.how == "in order" and not (legs.values.diagonal() > 0).any():
        return rows, rows  # columns that are only counted follow the rows, as the zeros show
    return rows, columns


def _in_order(legs: Legs, draft: Draft) -> Match:
    if legs.size != len(draft.names):
        raise InputError(
            f"the matrix is for {legs.size} places and has no labels to match, "
            f"but {len(draft.names)} are listed"
        )
    return Match(list(range(legs.size)), "in order")


def _by_labels(labellings: list[list[str]], legs: Legs, draft: Draft, side: str) -> Match | None:
    """By the names, else by another column of the places, else by counting. None leaves it to the order."""
    for labels in labellings:
        if found := _by_keys(labels, legs.heading, draft):
            return found
    for labels in [] if "id" in draft.columns else labellings:
        if (positions := _counted(labels, len(draft.names))) is not None:
            return Match(positions, "in order" if positions == sorted(positions) else "by their row numbers")
    if not labellings or legs.labels_may_differ:
        return None
    raise _mismatch(labellings[0], legs, draft, side)


def _by_keys(labels: list[str], heading: str, draft: Draft) -> Match | None:
    index = Names(labels)
    if not draft.nameless and "id" not in draft.columns and (positions := _each_once(index, draft.names)):
        return Match(positions, "by name")
    fits = {key: found for key, values in draft.keys.items() if (found := _each_once(index, values))}
    if not fits:
        return None

    def rank(key: str) -> tuple[bool, bool, bool]:
        own = set(words(key))
        return key == draft.columns.get("id"), bool(own) and own <= set(words(heading)), bool(own & _ID_WORDS)

    best = max(fits, key=rank)
    counted = _counted(labels, len(draft.names))
    rivals = [key for key in fits if fits[key] != fits[best]]
    if not any(rank(best)) and counted not in (None, fits[best]):  # a rank or a priority, perhaps
        advice = "--column id= names the column to match by, and --match order confirms the order"
        return Match(counted or [], "in order", f"the matrix's labels also fit {quoted(best)}; {advice}")
    doubt = f"the matrix was matched by {quoted(best)}, but {listed(rivals)} fits too; --column id= chooses"
    return Match(fits[best], f"by the column {best}", doubt if rivals else "", best)


def _each_once(index: Names, names: list[str]) -> list[int] | None:
    positions = []
    for found in map(index.find, names):
        if len(found) != 1:
            return None
        positions.append(found[0])
    return positions if len(set(positions)) == len(names) else None


def _counted(labels: list[str], places: int) -> list[int] | None:
    """The labels' positions if they are 0, 1, ... or 1, 2, ..., as pandas, R and ArcGIS number rows."""
    position = {label: i for i, label in enumerate(labels)}
    for first in (0, 1):
        numbers = [str(first + i) for i in range(places)]
        if len(labels) == places and position.keys() == set(numbers):
            return [position[number] for number in numbers]
    return None


def _mismatch(labels: list[str], legs: Legs, draft: Draft, side: str) -> InputError:
    """The fault of the column that comes nearest to matching."""
    index = Names(labels)
    keys = [*([] if "id" in draft.columns else [draft.names]), *draft.keys.values()] or [draft.names]
    names = max(keys, key=lambda key: sum(map(bool, map(index.find, key))))
    matches = list(map(index.find, names))
    if all(matches):
        repeated = (i for i, found in enumerate(matches) if len(found) > 1 or matches.count(found) > 1)
        return used_twice(names[next(repeated, 0)])
    missing = names[matches.index([])]
    if Names(legs.rows_only).find(missing):
        side = "column"
    spare = [labels[i] for i in sorted(set(range(len(labels))).difference(*matches))]
    spare += [label for label in legs.rows_only if side == "row"]
    hint = f"; unmatched: {listed(spare)}" if spare else ""
    if not any(matches) and legs.size == len(names):
        hint += "; --match order takes the rows as they come"
    return InputError(f"the matrix has no {side} labelled {quoted(missing)}{hint}")


def _by_position(legs: Legs, draft: Draft) -> Match | None:
    """A router moves a place to the nearest road, so no other place's position can be much nearer to it."""
    places, located = draft.coordinates, legs.locations
    if places is None or located is None or not draft.geographic or len(places) != len(located):
        return None
    nearest = np.array([great_circle(place, located).min() for place in places])
    if _at_home(great_circle(places, located), nearest):
        return None
    from scipy.optimize import linear_sum_assignment

    distances = np.array([great_circle(place, located) for place in places])
    positions = linear_sum_assignment(distances)[1]
    strays = [name for i, name in enumerate(draft.names) if positions[i] != i]
    if strays and _at_home(distances[np.arange(len(places)), positions], nearest):
        return Match(
            positions.tolist(),
            "by their positions",
            f"the router was not given the places in this order: {listed(strays)} were matched to its reply "
            "by their positions; --match order takes the reply as it comes",
        )
    stray = draft.names[int((great_circle(places, located) - 2 * nearest).argmax())]
    doubt = f"the router's position for {quoted(stray)} is not the nearest of its positions"
    return Match(list(range(len(places))), "in order", f"{doubt}; was it given these places, in this order?")


def _at_home(distances: Floats, nearest: Floats) -> bool:
    return bool((distances <= 2 * nearest + _SAME_SPOT).all())
