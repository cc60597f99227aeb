"""2-node relocation (section 6.4): take any two sites out, and put both back in the best way."""

import numpy as np

from heuristics.paper.minsum_insertion import addition
from heuristics.paper.steps import Insertion, Stopped, Watch, insert_and_measure, load_plan, never
from heuristics.plans import Data, Plan, cheapest_position, has_room, insert, remove, routes_of
from reliefcore.arrays import Floats, Ints, Routes, RoutesLike
from reliefcore.compiled import hot, inline, inner
from reliefcore.problem import Problem
from reliefcore.run import ROUND_OFF

#: A pair of sites has about n^2 ways back in. One call to the kernel prices about this many.
_WAYS_PER_CALL = 10_000_000


def relocate_pairs(
    problem: Problem, routes: RoutesLike, *, watch: Watch = None, stopped: Stopped = never
) -> Routes:
    """Relocate pairs of sites until no pair improves the plan. One of the two may go back where it was.

    Under minmax, a plan with the same latest arrival and less travel counts as better.
    """
    data, plan = load_plan(problem, routes)
    offers = (np.zeros(problem.fleet), np.zeros(problem.fleet, np.int64))
    places, batch = problem.sites + 1, 1 if watch else max(1, _WAYS_PER_CALL // problem.sites**2)
    improved = True
    while improved:
        improved = False
        for site in range(1, places):
            for first in range(site + 1, places, batch):
                if stopped():
                    return routes_of(plan)
                if _relocate_with(data, plan, site, (first, min(first + batch, places)), offers):
                    improved = True
                    if watch:
                        watch(routes_of(plan))
    return routes_of(plan)


@hot
def _relocate_with(
    data: Data, plan: Plan, site: int, partners: tuple[int, int], offers: tuple[Floats, Ints]
) -> bool:
    improved = False
    for partner in range(partners[0], partners[1]):
        old = _score(data, plan)
        partner_was, site_was = _take_out(data, plan, partner), _take_out(data, plan, site)
        first, second = _best_way_back(data, plan, site_was, partner_was, offers)
        insert_and_measure(data, plan, first)
        insert_and_measure(data, plan, second)
        # The plan is measured afresh, so round-off in the prices cannot make the search go in circles.
        if _score(data, plan) < old:
            improved = True
        elif first != site_was or second != partner_was:
            _take_out(data, plan, partner)
            _take_out(data, plan, site)
            insert_and_measure(data, plan, site_was)
            insert_and_measure(data, plan, partner_was)
    return improved


@inner
def _take_out(data: Data, plan: Plan, site: int) -> Insertion:
    """Remove a site, and return the insertion that would undo that."""
    undo = Insertion(site, plan.visits[site].route, plan.visits[site].position)
    remove(data, plan, undo.route, undo.position, 1)
    return undo


@inner
def _score(data: Data, plan: Plan) -> tuple[float, float]:
    latest, _, total = _summary(plan)
    return latest if data.is_minmax else total, total


@inline
def _beats(score: tuple[float, float], best: tuple[float, float]) -> bool:
    """Compare predicted scores. Two latest arrivals that differ only by round-off are a tie."""
    if abs(score[0] - best[0]) <= ROUND_OFF * abs(score[0]):
        return score[1] < best[1]
    return score[0] < best[0]


@inline
def _summary(plan: Plan) -> tuple[float, float, float]:
    """The greatest value of a route, the second greatest, and the sum."""
    greatest = second = total = 0.0
    for route in range(len(plan.routes)):
        value = plan.routes[route].value
        greatest, second, total = max(greatest, value), max(second, min(greatest, value)), total + value
    return greatest, second, total


@inner
def _best_way_back(
    data: Data, plan: Plan, first: Insertion, second: Insertion, offers: tuple[Floats, Ints]
) -> tuple[Insertion, Insertion]:
    """Try the first site at every position, and with it the second at its best position on every route.

    `offers` holds what the second site adds to each route and where. Only the first site's route changes.
    """
    site, partner, best = first.site, second.site, (np.inf, np.inf)
    added, positions = offers
    for route in range(len(plan.routes)):
        added[route], positions[route] = cheapest_position(data, plan, partner, route)
    for route in range(len(plan.routes)):
        if not has_room(data, plan, site, route):
            continue
        totals, offer = plan.routes[route], (added[route], positions[route])
        before = (totals.size, totals.value, totals.weight, totals.load)
        for position in range(1, totals.size + 2):
            insert(data, plan, site, route, position, addition(data, plan, site, route, position))
            added[route], positions[route] = cheapest_position(data, plan, partner, route)
            score, target = _best_route(data, plan, partner, added)
            if _beats(score, best):
                best = score
                first, second = (
                    Insertion(site, route, position),
                    Insertion(partner, target, positions[target]),
                )
            for later in range(position, totals.size + 1):
                plan.stops[route, later] = plan.stops[route, later + 1]
            totals.size, totals.value, totals.weight, totals.load = before
        added[route], positions[route] = offer
    return first, second


@inline
def _best_route(data: Data, plan: Plan, site: int, added: Floats) -> tuple[tuple[float, float], int]:
    """The best score of the plan with the site on some route, where it adds `added`, and that route."""
    greatest, second, total = _summary(plan)
    best, chosen = (np.inf, np.inf), 0
    for route in range(len(plan.routes)):
        if has_room(data, plan, site, route):
            value, new_total = plan.routes[route].value, total + added[route]
            latest = max(value + added[route], second if value == greatest else greatest)
            score = (latest if data.is_minmax else new_total, new_total)
            if _beats(score, best):
                best, chosen = score, route
    return best, chosen
