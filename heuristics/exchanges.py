"""One kind of move, priced in constant time: two stretches of sites trade places.

A stretch may be empty, and may be driven backwards in its new place. That covers relocation, swaps, 2-opt
and the exchange of tails. Each new route is a few old stretches end to end, and the sums in `Plan.visits`
give any stretch's time, weight and value by subtraction (Silva et al. 2012).
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from heuristics.plans import Data, Plan, measure
from reliefcore.compiled import hot, inline, inner


class Stretch(NamedTuple):
    """Positions start..end - 1 of a route. If start equals end, it is the gap before that position."""

    route: int
    start: int
    end: int
    backwards: bool


class Draft(NamedTuple):
    """The beginning of a route, reduced to what pricing needs."""

    last: int
    clock: float
    value: float
    load: float
    size: int


@inline
def reversal(route: int, start: int, end: int) -> tuple[Stretch, Stretch]:
    """The exchange that turns a stretch round where it is."""
    return Stretch(route, start, start, False), Stretch(route, start, end, True)


@inline
def _head(plan: Plan, route: int, end: int) -> Draft:
    """A route as it stands before position `end`. The depot's visit is all zeros."""
    last = plan.stops[route, end - 1]
    visit = plan.visits[last]
    return Draft(last, visit.arrival, visit.value, visit.load, end - 1)


@inline
def _extend(data: Data, plan: Plan, draft: Draft, stretch: Stretch) -> Draft:
    if stretch.start == stretch.end:
        return draft
    first, last = plan.stops[stretch.route, stretch.start], plan.stops[stretch.route, stretch.end - 1]
    low, high = plan.visits[first], plan.visits[last]
    before = plan.visits[plan.stops[stretch.route, stretch.start - 1]]
    weight = high.weight - before.weight
    if stretch.backwards:
        first, last = last, first
        duration = high.back - low.back
        value = weight * high.back - (high.back_value - before.back_value)
    else:
        duration = high.arrival - low.arrival
        value = high.value - before.value - weight * low.arrival
    entry = draft.clock + data.legs[draft.last, first]
    return Draft(
        last,
        entry + duration,
        draft.value + weight * entry + value,
        draft.load + high.load - before.load,
        draft.size + stretch.end - stretch.start,
    )


@inline
def _finish(data: Data, plan: Plan, draft: Draft, route: int, start: int) -> Draft:
    """Add a route's sites from position `start` on, and the return."""
    draft = _extend(data, plan, draft, Stretch(route, start, plan.routes[route].size + 1, False))
    clock = draft.clock + data.legs[draft.last, 0]
    return Draft(draft.last, clock, draft.value + data.weights[0] * clock, draft.load, draft.size)


@inline
def _in_order(one: Stretch, other: Stretch) -> tuple[Stretch, Stretch]:
    return (one, other) if one.end <= other.start else (other, one)


@inline
def within_route(data: Data, plan: Plan, one: Stretch, other: Stretch) -> Draft:
    """What a route becomes if two of its stretches, which do not overlap, trade places."""
    early, late = _in_order(one, other)
    draft = _extend(data, plan, _head(plan, early.route, early.start), late)
    draft = _extend(data, plan, draft, Stretch(early.route, early.end, late.start, False))
    return _finish(data, plan, _extend(data, plan, draft, early), late.route, late.end)


@inline
def replaced(data: Data, plan: Plan, old: Stretch, new: Stretch) -> Draft:
    """What the route of `old` becomes with `new`, from another route, in its place."""
    draft = _extend(data, plan, _head(plan, old.route, old.start), new)
    return _finish(data, plan, draft, old.route, old.end)


@inner
def _write(plan: Plan, stretch: Stretch, row: NDArray[np.uint16], filled: int) -> int:
    for step in range(stretch.end - stretch.start):
        position = stretch.end - 1 - step if stretch.backwards else stretch.start + step
        row[filled + step] = plan.stops[stretch.route, position]
    return filled + stretch.end - stretch.start


@inner
def _write_with_tail(plan: Plan, new: Stretch, old: Stretch, row: NDArray[np.uint16], filled: int) -> int:
    """Write `new`, and then all that follows `old`, the depot included."""
    tail = Stretch(old.route, old.end, plan.routes[old.route].size + 2, False)
    return _write(plan, tail, row, _write(plan, new, row, filled))


@inner
def _overwrite(data: Data, plan: Plan, old: Stretch, row: NDArray[np.uint16], filled: int) -> None:
    for position in range(old.start, filled):
        plan.stops[old.route, position] = row[position]
    plan.routes[old.route].size = filled - 2
    measure(data, plan, old.route)


@hot
def exchange(data: Data, plan: Plan, one: Stretch, other: Stretch, spare: NDArray[np.uint16]) -> None:
    """Make the move and measure its routes. `spare` is two rows of working space, from `spare_rows`."""
    if one.route == other.route:
        early, late = _in_order(one, other)
        filled = _write(plan, late, spare[0], early.start)
        filled = _write(plan, Stretch(early.route, early.end, late.start, False), spare[0], filled)
        _overwrite(data, plan, early, spare[0], _write_with_tail(plan, early, late, spare[0], filled))
    else:
        filled = _write_with_tail(plan, other, one, spare[0], one.start)
        other_filled = _write_with_tail(plan, one, other, spare[1], other.start)
        _overwrite(data, plan, one, spare[0], filled)
        _overwrite(data, plan, other, spare[1], other_filled)


def spare_rows(data: Data) -> NDArray[np.uint16]:
    return np.zeros((2, len(data.legs) + 1), np.uint16)
