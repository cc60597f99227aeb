"""The inner loop under the rules: change the plan, then keep the change or undo it."""

import math
from typing import Any, NamedTuple

from numpy.typing import NDArray

from heuristics.exchanges import exchange
from heuristics.neighbours import possible
from heuristics.plans import remove
from heuristics.search.annealing import Round
from heuristics.search.descent import random_exchange
from heuristics.search.ruin import remove_string, ruin
from heuristics.search.ruled.insertion import recreate
from heuristics.search.ruled.limits import COST, GAPS, LOAD, STOPS, WARP, judge, review
from heuristics.search.ruled.rules import NO, ONE, Rules
from heuristics.search.ruled.trips import Fines, Fleet, copy_trip, drive, price
from heuristics.search.ruled.vehicles import change_at_random, change_for_the_better, random_free_kind
from heuristics.search.state import Work, below, push, uniform
from reliefcore.compiled import hot, inline

#: How often a ruin takes out a whole route, which alone can save a fixed cost.
_DISBAND_CHANCE = 0.02

#: How often a ruined route gets a random kind of vehicle.
_CHANGE_CHANCE = 0.15

#: How many exchanges a kick tries, in search of one that is not hopeless.
_TRIES = 10

#: The longest string that is ruined where a kick has cut a route.
_MENDED = 4


class Fleets(NamedTuple):
    #: The plan being changed. Between iterations it has been driven and equals `kept`.
    trial: Fleet
    kept: Fleet
    #: The best feasible plan of this round.
    best: Fleet


@hot
def anneal(
    rules: Rules,
    fleets: Fleets,
    work: Work,
    cooling: Round,
    courses: NDArray[Any],
    limits: NDArray[Any],
    span: tuple[int, int],
) -> None:
    """Run this span of a round's iterations. How a round is cut into spans has no effect on its result."""
    course, trial = courses[0], fleets.trial
    for iteration in range(span[0], span[1]):
        temperature = cooling.hot * (cooling.cold / cooling.hot) ** (iteration / cooling.length)
        fines = _fines(cooling, course, limits, 1.0 * rules.is_cost)
        # The cost limit binds only once the last site is back. Until then a price on all cost stands in.
        share = uniform(work) if course.cost <= rules.cost_limit else 0.5 + uniform(work)
        guide = _fines(cooling, course, limits, fines.per_cost + share * limits[COST].price)
        if uniform(work) < cooling.kick_chance:
            _kick(rules, fleets, work, guide, cooling.first_fine * uniform(work))
        else:
            _ruin(rules, trial, work)
        recreate(rules, trial, work, guide, NO)
        for route in range(len(trial.trips) if len(rules.kinds) > 1 else 0):
            if work.touched[route] and trial.trips[route].size:
                change_for_the_better(rules, trial, work, guide, route)
        allowed_rise = -temperature * math.log(1 - uniform(work))
        _keep_or_undo(rules, fleets, work, fines, course, limits[COST].price, allowed_rise)
        review(limits, course.broken, cooling, iteration)


@inline
def _keep_or_undo(
    rules: Rules, fleets: Fleets, work: Work, fines: Fines, course: Any, per_overspent: float, allowed: float
) -> None:
    value, cost, broken = judge(rules, fleets.trial)
    if broken == 0 and value < course.best:
        course.best = value
        for route in range(len(work.touched)):
            copy_trip(fleets.trial, fleets.best, route)
    overspent = max(0.0, cost - rules.cost_limit) - max(0.0, course.cost - rules.cost_limit)
    is_kept = _rise(rules, fleets, work, fines) + per_overspent * overspent <= allowed
    _settle(rules, fleets, work, is_kept)
    if is_kept:
        course.cost, course.broken = cost, broken


@inline
def _fines(cooling: Round, course: Any, limits: NDArray[Any], per_cost: float) -> Fines:
    return Fines(
        limits[LOAD].price,
        limits[STOPS].price,
        limits[WARP].price,
        limits[GAPS].price,
        per_cost,
        course.per_travel,
        cooling.per_lateness,
        course.best * cooling.aim,
    )


@inline
def _ruin(rules: Rules, fleet: Fleet, work: Work) -> None:
    plan = fleet.plan
    ruin(rules.data, plan, work)
    route = plan.visits[work.pending[1]].route
    if uniform(work) < _DISBAND_CHANCE and plan.routes[route].size < 30:
        for position in range(1, plan.routes[route].size + 1):
            push(work, plan.stops[route, position])
        remove(rules.data, plan, route, ONE, plan.routes[route].size)
    _drive_touched(rules, fleet, work)
    if len(rules.kinds) > 1 and uniform(work) < _CHANGE_CHANCE:
        change_at_random(rules, fleet, work, route)


@inline
def _kick(rules: Rules, fleets: Fleets, work: Work, fines: Fines, most_rise: float) -> None:
    """Exchange two long stretches, if any are found that add little enough, and ruin around the cuts."""
    fleet, plan = fleets.trial, fleets.trial.plan
    for _ in range(_TRIES):
        one, other = random_exchange(plan, work)
        if not possible(plan, one, other):
            continue
        if plan.routes[other.route].size == 0:
            fleet.trips[other.route].kind = random_free_kind(rules, fleet, work)
        cuts = (
            plan.stops[one.route, one.start - 1],
            plan.stops[one.route, one.end],
            plan.stops[other.route, other.start - 1],
            plan.stops[other.route, other.end],
        )
        exchange(rules.data, plan, one, other, work.spare)
        work.touched[one.route] = work.touched[other.route] = True
        _drive_touched(rules, fleet, work)
        rise = _rise(rules, fleets, work, fines)
        if rise <= 0:
            return
        if rise < most_rise:
            for site in cuts:
                if 0 < site < len(plan.visits) and not work.is_pending[site] and uniform(work) < 0.5:
                    remove_string(rules.data, plan, work, site, 1 + below(work, _MENDED))
            _drive_touched(rules, fleet, work)
            return
        _settle(rules, fleets, work, NO)


@inline
def _drive_touched(rules: Rules, fleet: Fleet, work: Work) -> None:
    for route in range(len(work.touched)):
        if work.touched[route]:
            drive(rules, fleet, route)


@inline
def _rise(rules: Rules, fleets: Fleets, work: Work, fines: Fines) -> float:
    rise = 0.0
    for route in range(len(work.touched)):
        if work.touched[route]:
            new, old = fleets.trial.trips[route], fleets.kept.trips[route]
            rise += price(fines, new, rules.kinds[new.kind]) - price(fines, old, rules.kinds[old.kind])
    return rise


@inline
def _settle(rules: Rules, fleets: Fleets, work: Work, is_kept: bool) -> None:
    for route in range(len(work.touched)):
        if work.touched[route]:
            work.touched[route] = False
            if is_kept:
                copy_trip(fleets.trial, fleets.kept, route)
            else:
                copy_trip(fleets.kept, fleets.trial, route)
                drive(rules, fleets.trial, route)
