"""The limits that a plan may break for a while, and how their prices follow the search."""

from typing import Any

from numpy.typing import NDArray

from heuristics.plans import record
from heuristics.search.annealing import Round
from heuristics.search.ruled.rules import Rules
from heuristics.search.ruled.trips import Fleet, cost_of, warp_of
from reliefcore.compiled import hot, inline

LOAD, STOPS, WARP, GAPS, COST = range(5)

#: `fits` counts the iterations since the last review in which the plan kept the limit.
LIMIT = record("fits", "price first_price")

_REVIEW_EVERY = 25
_PRICE_STEP = 1.3

#: A price stays between these multiples of its first. The ceiling rises from the one to the other as the
#: round goes on: at a price beyond all heat, a plan that breaks the limit could never get out of its corner.
_FLOOR, _FIRST_CEILING, _LAST_CEILING = 1e-4, 10.0, 1e9


@hot
def judge(rules: Rules, fleet: Fleet) -> tuple[float, float, int]:
    """A plan's value, its cost, and a bit for each limit that it breaks."""
    value, cost, broken = 0.0, 0.0, 0
    for route in range(len(fleet.trips)):
        trip = fleet.trips[route]
        if trip.size:
            kind = rules.kinds[trip.kind]
            value = max(value, trip.value) if rules.data.is_minmax else value + trip.value
            cost += cost_of(trip, kind)
            broken |= (trip.load > kind.load_limit) << LOAD | (trip.size > kind.stop_limit) << STOPS
            broken |= (warp_of(trip, kind) > 0) << WARP | (trip.gaps > 0) << GAPS
    return cost if rules.is_cost else value, cost, broken | (cost > rules.cost_limit) << COST


@inline
def review(limits: NDArray[Any], broken: int, cooling: Round, iteration: int) -> None:
    """Raise the price of a limit that the plan mostly breaks, and lower that of one that it mostly keeps."""
    for index in range(len(limits)):
        limit = limits[index]
        limit.fits += 1 - (broken >> index & 1)
        if (iteration + 1) % _REVIEW_EVERY == 0:
            ceiling = _FIRST_CEILING * (_LAST_CEILING / _FIRST_CEILING) ** (iteration / cooling.length) ** 2
            new = limit.price * _PRICE_STEP ** (cooling.wanted_fit - limit.fits / _REVIEW_EVERY)
            limit.price = min(max(new, _FLOOR * limit.first_price), ceiling * limit.first_price)
            limit.fits = 0
