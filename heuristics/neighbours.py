"""The exchanges worth trying: those that put a site next to a place near it."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from heuristics.exchanges import Stretch, reversal
from heuristics.plans import Data, Plan
from reliefcore.arrays import Floats
from reliefcore.compiled import hot, inline


class Link(NamedTuple):
    """A wish to have the site at (route, position) beside the place at (to_route, to_position)."""

    route: int
    position: int
    #: Whether the site keeps its successor and leaves its predecessor, or the other way round.
    ahead: bool
    to_route: int
    to_position: int


#: `candidate` numbers the ways to make a link from 0 up to this. The last ones move long stretches.
CANDIDATES = 11
FIRST_LONG = 8
_SWAP, _REST, _REVERSAL = 3, 4, 5


def nearest_sites(data: Data, count: int) -> NDArray[np.uint16]:
    """For each site, up to `count` other sites, the nearest first."""
    places = len(data.legs)
    nearest = np.zeros((places, min(count, places - 2)), np.uint16)
    if nearest.size:
        _fill_nearest(data.legs, nearest)
    return nearest


@hot
def _fill_nearest(legs: Floats, nearest: NDArray[np.uint16]) -> None:
    width = nearest.shape[1]
    for site in range(1, len(legs)):
        filled, farthest = 0, np.inf
        # Going outwards from the site's own number meets near sites early in a file that is in map order.
        for step in range(2, 2 * len(legs)):
            other = site + step // 2 if step & 1 else site - step // 2
            if other < 1 or other >= len(legs) or legs[site, other] >= farthest:
                continue
            slot = min(filled, width - 1)
            while slot > 0 and legs[site, nearest[site, slot - 1]] > legs[site, other]:
                nearest[site, slot] = nearest[site, slot - 1]
                slot -= 1
            nearest[site, slot] = other
            filled += 1
            if filled >= width:
                farthest = legs[site, nearest[site, width - 1]]


@inline
def idle_route(plan: Plan) -> int:
    """An empty route, or -1."""
    for route in range(len(plan.routes)):
        if plan.routes[route].size == 0:
            return route
    return -1


@inline
def carry(link: Link, length: int, after: bool) -> tuple[Stretch, Stretch]:
    """The site takes `length` sites, itself included, to the gap after or before the other place."""
    start = link.position if link.ahead else link.position + 1 - length
    gap = link.to_position + after
    moved = Stretch(link.route, start, start + length, link.ahead != after)
    return moved, Stretch(link.to_route, gap, gap, False)


@inline
def candidate(plan: Plan, link: Link, number: int) -> tuple[Stretch, Stretch]:
    """One exchange that makes the link. It may not be `possible`.

    On either side of the other place, the site arrives with none, one or two of its followers, or swaps with
    the site that is there, or brings the rest of its route. Or else all between the two is reversed.
    """
    shape, after = number >> 1, number & 1 == 1
    if shape < _SWAP:
        return carry(link, shape + 1, after)
    if shape == _REVERSAL:
        shift = 0 if link.ahead else 1
        low, high = min(link.position, link.to_position), max(link.position, link.to_position)
        return reversal(link.route, low + shift if link.route == link.to_route else 0, high + shift)
    length = taken = 1
    if shape == _REST:
        length = plan.routes[link.route].size + 1 - link.position if link.ahead else link.position
        taken = plan.routes[link.to_route].size - link.to_position if after else link.to_position - 1
        taken *= link.route != link.to_route
    moved, gap = carry(link, length, after)
    start = gap.start if after else gap.start - taken
    return moved, Stretch(gap.route, start, start + taken, moved.backwards)


@inline
def possible(plan: Plan, one: Stretch, other: Stretch) -> bool:
    """Whether both stretches lie within their routes, and apart."""
    return (
        1 <= one.start <= one.end <= plan.routes[one.route].size + 1
        and 1 <= other.start <= other.end <= plan.routes[other.route].size + 1
        and (one.route != other.route or one.end <= other.start or other.end <= one.start)
    )
