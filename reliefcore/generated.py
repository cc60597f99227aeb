"""Seeded instances that need no data files."""

import math
import random
from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from reliefcore import measures
from reliefcore.arrays import Floats, Routes
from reliefcore.instance import Instance
from reliefcore.problem import OBJECTIVES, Problem
from reliefcore.vehicles import VehicleType


def uniform(sites: int, seed: int = 0, rounding: str = "nearest") -> Instance:
    """Places spread evenly over a 100 by 100 square, as in Augerat's set A."""
    draw = random.Random(seed)
    points = [(draw.randint(0, 100), draw.randint(0, 100)) for _ in range(sites + 1)]
    return Instance.from_coordinates(points, rounding, name=f"uniform-{sites}-{seed}")


def clustered(sites: int, seed: int = 0, rounding: str = "nearest") -> Instance:
    """Sites in tight groups on a 100 by 100 square and a depot anywhere, as in Augerat's set B."""
    draw = random.Random(seed)
    corners = [(draw.randint(0, 90), draw.randint(0, 90)) for _ in range(max(2, round(math.sqrt(sites))))]
    groups = [corners[site % len(corners)] for site in range(sites)]
    points = [(x + draw.randint(0, 10), y + draw.randint(0, 10)) for x, y in groups]
    depot = (draw.randint(0, 100), draw.randint(0, 100))
    return Instance.from_coordinates([depot, *points], rounding, name=f"clustered-{sites}-{seed}")


def awkward_problem(
    seed: int, most_sites: int = 7, least_sites: int = 1, objective: str | None = None, scale: float = 1
) -> Problem:
    """A random problem of the kinds that break solvers, with times multiplied by `scale`.

    Over many seeds: shared addresses, one-way and non-metric times, fractions, zero demands and weights,
    service times, counted returns, more vehicles than sites, and fleets too small for any plan.
    """
    rng = np.random.default_rng(seed)
    sites = int(rng.integers(least_sites, most_sites + 1))
    whole = bool(rng.random() < 0.65)

    def amounts(most: int, chance: float) -> np.ndarray | None:
        if rng.random() >= chance:
            return None
        values = rng.uniform(0, most, sites + 1) * (rng.random(sites + 1) > 0.15)
        return np.round(values, 0 if whole else 2)

    times, service = _awkward_times(rng, sites + 1, whole) * scale, amounts(10, 0.3)
    instance = Instance.from_matrix(
        times,
        demands=amounts(9, 0.7),
        weights=amounts(6, 0.4),
        service=None if service is None else service * scale,
        name=f"awkward-{seed}",
    )
    vehicles = int(rng.choice([1, 1, 2, 2, 2, 3, 3, 4, sites + 2]))
    share = max(instance.demands.sum() / vehicles * rng.uniform(0.97, 1.5), instance.demands.max())
    drawn = str(rng.choice(OBJECTIVES))
    if seed % 10 == 9:  # just enough room in all, which the demands can seldom be packed into
        share = max(instance.demands.sum() / vehicles, instance.demands.max())
        return Problem(instance, objective or drawn, vehicles, capacity=math.ceil(share))
    return Problem(
        instance,
        objective or drawn,
        vehicles,
        capacity=math.ceil(share) if rng.random() < 0.5 else None,
        max_stops=math.ceil(sites / vehicles) + int(rng.integers(2)) if rng.random() < 0.3 else None,
        count_return=bool(rng.random() < 0.3),
    )


def _awkward_times(rng: np.random.Generator, places: int, whole: bool) -> np.ndarray:
    kind = rng.choice(["plane", "shared addresses", "clusters", "one-way", "shortcuts"])
    if kind in ("one-way", "shortcuts"):
        times = rng.uniform(0, 7, (places, places)) ** 2 * (rng.random((places, places)) > 0.08)
        if kind == "shortcuts":
            times = np.minimum(times, times.T)
    else:
        points = rng.uniform(0, 50, (places, 2))
        if kind != "plane":
            points = points[rng.integers(0, places // 2 + 1, places)]
        if kind == "clusters":
            points = points + rng.uniform(0, 4, (places, 2))
        times = np.linalg.norm(points[:, None] - points, axis=2)
    return np.round(times) if whole else times


_RULES = ("missing legs", "windows", "duration", "open routes", "depots", "types", "cost limit")


def random_ruled_problem(
    seed: int,
    sites: int,
    objective: str | None = None,
    scale: float = 1,
    distort: Callable[[Floats], Floats] = lambda times: times,
) -> Problem:
    """A random problem with one or more rules of the road, on times as awkward as `awkward_problem`'s.

    The limits are drawn around a hidden plan, which meets many of them exactly, so that they bind. In a
    quarter of the problems some limits are tighter than that, and there may be no plan. All times are
    multiplied by `scale`, and the legs pass through `distort`, before the limits are drawn.
    """
    rng = np.random.default_rng([seed, sites])
    count = rng.choice([1, 1, 1, 2, 2, 3, 3, 4, 5, 6, 7])
    rules, whole = set(rng.choice(_RULES, count, replace=False).tolist()), bool(rng.random() < 0.6)
    loose = _without_limits(rng, sites, rules, whole)
    drawn = loose.instance
    scaled = replace(
        drawn,
        times=distort(drawn.times * scale),
        service=drawn.service * scale,
        earliest=drawn.earliest * scale,
    )
    loose = replace(loose, instance=scaled, objective=objective or loose.objective)
    problem = _with_limits(rng, loose, *_hidden_plan(rng, loose), rules, whole and scale >= 1)
    # Among very few places, the draw may have removed no leg and set no window.
    return problem if problem.rules else replace(problem, open_routes=True, count_return=False)


def _without_limits(rng: np.random.Generator, sites: int, rules: set[str], whole: bool) -> Problem:
    """The places, the fleet, and the times at which places open."""
    places = sites + (int(rng.choice([2, 2, 3])) if "depots" in rules else 1)
    depots = [0, *rng.choice(np.arange(1, places), places - sites - 1, replace=False).tolist()]
    rng.shuffle(depots)

    def amounts(most: float, chance: float, zeros: float = 0.15) -> Floats | None:
        values = rng.uniform(0, most, places) * (rng.random(places) > zeros)
        return np.round(values, 0 if whole else 2) if rng.random() < chance else None

    instance = Instance.from_matrix(
        _awkward_times(rng, places, whole),
        demands=amounts(9, 0.7),
        weights=amounts(6, 0.4),
        service=amounts(10, 0.4),
        earliest=amounts(rng.choice([20, 80]), 0.7 * ("windows" in rules), zeros=0.5),
        depots=depots,
        name="ruled",
    )
    vehicles: int | None = int(rng.choice([1, 2, 2, 2, 3, 3, 3, 4, sites + 2]))
    types = None
    if "types" in rules:
        counts = rng.choice([0, 1, 1, 1, 2, 2, sites], rng.choice([1, 2, 2, 2, 3, 3, 4]))
        counts[rng.integers(len(counts))] += not counts.any()
        fixed, unit = [0, 0, 10, 40 if whole else 7.5], [1, 1, 1, 1, 2, 0, 3 if whole else 0.7]
        types = [
            VehicleType(count, rng.choice(depots), fixed_cost=rng.choice(fixed), unit_cost=rng.choice(unit))
            for count in counts
        ]
        vehicles = vehicles if rng.random() < 0.4 else None
    is_open = "open routes" in rules
    return Problem(
        instance,
        str(rng.choice(OBJECTIVES)),
        vehicles,
        count_return=bool(rng.random() < 0.3) and not is_open,
        open_routes=is_open,
        vehicle_types=types,
    )


def _hidden_plan(rng: np.random.Generator, problem: Problem) -> tuple[Routes, list[int]]:
    """A fair plan, by cheapest insertion in a random order, and its routes' types."""
    slots = [index for index, kind in enumerate(problem.kinds) for _ in range(kind.most)]
    used = (
        problem.fleet if problem.fleet <= 4 and rng.random() < 0.7 else rng.integers(problem.fleet) // 2 + 1
    )
    types, order = rng.permutation(slots)[:used].tolist(), rng.permutation(problem.instance.site_numbers)
    routes, legs = [[int(site)] for site in order[:used]], problem.travel
    for site in order[used:].tolist():
        detours = []
        for number, (route, index) in enumerate(zip(routes, types, strict=True)):
            stops = [problem.kinds[index].depot, *route, problem.kinds[index].depot]
            added = legs[stops[:-1], site] + legs[site, stops[1:]] - legs[stops[:-1], stops[1:]]
            detours.append((added.min() + 3 * len(route), number, int(added.argmin())))
        _, number, position = min(detours)
        routes[number].insert(position, site)
    return routes, types


def _with_limits(
    rng: np.random.Generator, loose: Problem, routes: Routes, types: list[int], rules: set[str], whole: bool
) -> Problem:
    instance, squeezed = loose.instance, rng.random() < 0.25

    def around(needed: float) -> float:
        limit = needed * rng.choice([1, 1, rng.uniform(1, 1.3), rng.uniform(0.7, 1) if squeezed else 1.1])
        return float(math.ceil(limit) if whole else limit)

    times, latest = instance.times.copy(), instance.latest.copy()
    if "missing legs" in rules:
        times[rng.random(times.shape) < rng.choice([0.15, 0.4, 0.7])] = math.inf
    needs, back = np.zeros((len(loose.kinds), 3)), dict.fromkeys(instance.depots, 0.0)
    for route, index in zip(routes, types, strict=True):
        kind = loose.kinds[index]
        arrivals = measures.route_arrivals(instance, route, kind.depot)
        end, stops = measures.route_end(loose, route, arrivals), [kind.depot, *route, kind.depot]
        needs[index] = np.maximum(needs[index], (instance.demands[route].sum(), len(route), end - kind.start))
        latest[route], back[kind.depot] = arrivals[:-1], max(back[kind.depot], end)
        if not squeezed or rng.random() < 0.7:
            driven = (stops[:-2], stops[1:-1]) if loose.open_routes else (stops[:-1], stops[1:])
            times[driven] = instance.times[driven]
    latest[list(back)] = [end or 60 for end in back.values()]
    latest = np.maximum([around(due) for due in latest], instance.earliest)
    latest[rng.random(len(latest)) >= rng.choice([0.3, 0.6, 1]) * ("windows" in rules)] = math.inf

    def limits(load: float, stops: float, duration: float, timed: bool) -> dict[str, Any]:
        return {
            "capacity": around(load) if rng.random() < 0.5 else None,
            "max_stops": math.ceil(around(stops)) if rng.random() < 0.25 else None,
            "max_duration": around(duration) if timed else None,
        }

    most, timed = needs.max(axis=0), "duration" in rules
    needs[needs[:, 1] == 0] = np.ceil(0.7 * most)  # for types that the hidden plan does not use
    own = [
        replace(each, **limits(*need, timed=timed and rng.random() < 0.5))  # type: ignore[misc]
        for each, need in zip(loose.vehicle_types, needs, strict=True)
    ]
    cost = measures.value(loose, routes, "cost", types)
    return replace(
        loose,
        instance=replace(instance, times=times, latest=latest),
        vehicle_types=own if loose.has_types else None,  # type: ignore[arg-type]
        max_cost=around(cost) if "cost limit" in rules else math.inf,
        **limits(*most, timed=timed),  # type: ignore[misc]
    )
