"""The inner loop: change the plan, then keep the change or undo it."""

import math
from typing import Any, NamedTuple

from numpy.typing import NDArray

from heuristics.plans import Data, Plan, copy_route, measure, record
from heuristics.search.descent import kick_and_descend
from heuristics.search.recreate import recreate
from heuristics.search.ruin import ruin
from heuristics.search.state import Prices, Work, price, uniform
from reliefcore.compiled import hot, inline


class Plans(NamedTuple):
    #: The plan being changed. Between iterations it is measured and equals `kept`.
    trial: Plan
    kept: Plan
    #: The best feasible plan of this round.
    best: Plan


class Round(NamedTuple):
    """One cooling, from `hot` to `cold` in `length` iterations."""

    length: int
    hot: float
    cold: float
    kick_chance: float
    #: The first price of one site too many on a route.
    first_fine: float
    #: Prices settle where the plan keeps a limit for this share of the iterations.
    wanted_fit: float
    per_lateness: float
    #: The target for minmax, as a share of the best value.
    aim: float


#: What changes during a round. `loads_fit` and `stops_fit` count iterations since the last review of prices.
COURSE = record("loads_fit stops_fit", "best per_load per_stop")

_REVIEW_EVERY = 25
_PRICE_STEP = 1.3


@hot
def anneal(
    data: Data, plans: Plans, work: Work, cooling: Round, courses: NDArray[Any], span: tuple[int, int]
) -> None:
    """Run this span of a round's iterations. How a round is cut into spans has no effect on its result."""
    course = courses[0]
    for iteration in range(span[0], span[1]):
        temperature = cooling.hot * (cooling.cold / cooling.hot) ** (iteration / cooling.length)
        target = course.best * cooling.aim
        prices = Prices(course.per_load, course.per_stop, cooling.per_lateness, target)
        if uniform(work) < cooling.kick_chance:
            kick_and_descend(data, plans.trial, work, prices)
        else:
            ruin(data, plans.trial, work)
            recreate(data, plans.trial, work, prices)
        _note_if_best(data, plans, course)
        _keep_or_undo(data, plans, work, prices, -temperature * math.log(1 - uniform(work)))
        _review_prices(data, plans.kept, course, cooling, iteration)


@inline
def _note_if_best(data: Data, plans: Plans, course: Any) -> None:
    value = 0.0
    for route in range(len(plans.trial.routes)):
        totals = plans.trial.routes[route]
        if totals.load > data.load_limit or totals.size > data.stop_limit:
            return
        value = max(value, totals.value) if data.is_minmax else value + totals.value
    if value < course.best:
        course.best = value
        for route in range(len(plans.trial.routes)):
            copy_route(plans.trial, plans.best, route)


@inline
def _keep_or_undo(data: Data, plans: Plans, work: Work, prices: Prices, allowed_rise: float) -> None:
    rise = 0.0
    for route in range(len(work.touched)):
        if work.touched[route]:
            rise += price(data, prices, plans.trial.routes[route])
            rise -= price(data, prices, plans.kept.routes[route])
    for route in range(len(work.touched)):
        if work.touched[route]:
            work.touched[route] = False
            if rise <= allowed_rise:
                copy_route(plans.trial, plans.kept, route)
            else:
                copy_route(plans.kept, plans.trial, route)
                measure(data, plans.trial, route)


@inline
def _review_prices(data: Data, plan: Plan, course: Any, cooling: Round, iteration: int) -> None:
    """Raise the price of a limit that the plan mostly breaks, and lower that of one that it mostly keeps."""
    loads_fit = stops_fit = True
    for route in range(len(plan.routes)):
        loads_fit &= plan.routes[route].load <= data.load_limit
        stops_fit &= plan.routes[route].size <= data.stop_limit
    course.loads_fit += loads_fit
    course.stops_fit += stops_fit
    if (iteration + 1) % _REVIEW_EVERY == 0:
        course.per_load = _reviewed(course.per_load, course.loads_fit, cooling)
        course.per_stop = _reviewed(course.per_stop, course.stops_fit, cooling)
        course.loads_fit = course.stops_fit = 0


@inline
def _reviewed(old: float, fits: int, cooling: Round) -> float:
    new = old * _PRICE_STEP ** (cooling.wanted_fit - fits / _REVIEW_EVERY)
    return min(max(new, 1e-6 * cooling.cold), 1e9 * cooling.hot)
