from itertools import combinations_with_replacement, product

import numpy as np
import pytest

from heuristics.exchanges import Stretch, exchange, replaced, spare_rows, within_route
from heuristics.neighbours import nearest_sites
from heuristics.plans import data_of, plan_of
from reliefcore import measures
from reliefcore.compiled import hot
from reliefcore.generated import awkward_problem


@hot
def predict(data, plan, one, other):
    if one.route == other.route:
        return within_route(data, plan, one, other)
    return replaced(data, plan, one, other)


def stretches(routes):
    for index, route in enumerate(routes):
        for start, end in combinations_with_replacement(range(1, len(route) + 2), 2):
            yield Stretch(index, start, end, False)
            yield Stretch(index, start, end, True)


def sites_of(routes, stretch):
    return routes[stretch.route][stretch.start - 1 : stretch.end - 1][:: -1 if stretch.backwards else 1]


def plainly_exchanged(routes, one, other):
    changed = [list(route) for route in routes]
    for old, new in sorted([(one, other), (other, one)], reverse=True):
        changed[old.route][old.start - 1 : old.end - 1] = sites_of(routes, new)
    return changed


def test_each_exchange_gives_the_route_and_the_value_that_were_predicted(random_plans):
    for problem, routes in random_plans[:9]:
        data, fleet = data_of(problem), [*routes[:2], []]
        for one, other in product(stretches(fleet), repeat=2):
            if one.route == other.route and one.end > other.start and other.end > one.start:
                continue
            plan, expected = plan_of(data, 3, fleet), plainly_exchanged(fleet, one, other)[one.route]
            draft = predict(data, plan, one, other)
            exchange(data, plan, one, other, spare_rows(data))
            value = measures.value(problem, [expected]) if expected else 0
            assert plan.stops[one.route, : len(expected) + 2].tolist() == [0, *expected, 0]
            found = (draft.value, plan.routes["value"][one.route], draft.load, draft.size)
            assert found == pytest.approx(
                (value, value, data.demands[expected].sum(), len(expected)), abs=1e-9
            )


def test_the_nearest_sites_are_those_that_sorting_gives():
    for seed in range(20):
        data = data_of(awkward_problem(seed, most_sites=25))
        for site, nearest in enumerate(nearest_sites(data, 6)[1:], 1):
            assert len({0, site, *nearest.tolist()}) == len(nearest) + 2
            assert data.legs[site, nearest].tolist() == sorted(np.delete(data.legs[site], [0, site]))[:6]
