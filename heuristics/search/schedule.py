"""The length and the temperatures of each round."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from heuristics.search.annealing import Round
from reliefcore.arrays import Floats


class Scale(NamedTuple):
    """What the temperatures need to know of a plan."""

    sites: int
    routes: int
    #: Its value per site, and what a short leg adds to its value.
    per_site: float
    per_leg: float
    #: Whether the objective is minmax over several vehicles.
    is_balanced: bool


class _Style(NamedTuple):
    #: The first temperature, as a share of the plan's value per site.
    heat: float
    #: Scales the share of iterations that are kicks.
    kicks: float
    #: For minmax, the target as a share of the best value.
    aim: float
    #: The share of iterations in which the plan should keep its limits.
    fit: float


#: No one setting suits every problem, so the rounds take these in turn.
_STYLES = (
    _Style(heat=0.4, kicks=1, aim=0.99, fit=0.5),
    _Style(heat=1.0, kicks=2, aim=0.99, fit=0.35),
    _Style(heat=0.2, kicks=1, aim=0.997, fit=0.65),
    _Style(heat=3.0, kicks=1, aim=0.9999, fit=0.35),
)

#: The last temperature, as a share of what a short leg adds to the value.
_CHILL = 0.08

#: Under minmax a unit of lateness costs as much as this many of length, and the temperatures follow.
_PER_LATENESS = 100.0
_MINMAX_HEAT = 16.0

#: A round with fewer iterations per site could not recover from the full heat, and starts cooler.
_ITERATIONS_TO_RECOVER = 300


def round_length(number: int, sites: int) -> int:
    """Round 0 is a quick descent. Then short rounds find a good plan soon, and long ones what those miss."""
    if number == 0:
        return 10 * sites
    return int(4 * sites**2 * 1.4 ** min(number - 1, 30))


def plan_round(plan: Scale, turn: int, length: int) -> Round:
    """A round of this length that starts from the plan, in the style whose turn it is."""
    style, sites, per_site = _STYLES[turn % len(_STYLES)], plan.sites, plan.per_site
    per_leg = min(per_site, plan.per_leg or per_site)
    scale = _MINMAX_HEAT if plan.is_balanced else 1.0
    # Heat keeps a little disorder at every site, so a large plan must end colder to be at its best at once.
    cold = scale * _CHILL * per_leg * min(1.0, 100 / sites)
    hot = scale * style.heat * per_site * min(1.0, length / sites / max(_ITERATIONS_TO_RECOVER, sites))
    return Round(
        length=length,
        hot=hot,
        cold=min(hot, cold),
        # Kicks cost several times as much as ruin and recreate, and earn it on few, long routes.
        kick_chance=min(0.75, style.kicks * max(0.07, sites / plan.routes**2 / 100)),
        first_fine=3 * scale * per_site,
        wanted_fit=style.fit,
        per_lateness=_PER_LATENESS if plan.is_balanced else 0.0,
        aim=style.aim,
    )


def short_leg(legs: Floats, nearest: NDArray[np.uint16], no_road: float = np.inf) -> float:
    """The mean leg from a site to its nearest few. Unlike the plan's legs, it ignores a distant depot."""
    legs = np.take_along_axis(legs[1 : len(nearest)], nearest[1:, :5], axis=1)
    legs = legs[legs < no_road]
    return float(legs.mean()) if legs.size else 0.0
