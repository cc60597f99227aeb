"""The small problems on which a formulation is tried, and the steps that make one simpler still."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from itertools import combinations
from typing import Any

import numpy as np

from reliefcore.generated import random_ruled_problem
from reliefcore.problem import Problem
from reliefroute.ladder.marking.verdict import as_code

#: How often a problem is drawn again for lacking the feature whose turn it is.
_REDRAWS = 30


def _with(problem: Problem, **terms: Any) -> Problem:
    return replace(problem, **terms)


def _places(problem: Problem, **arrays: Any) -> Problem:
    return replace(problem, instance=replace(problem.instance, **arrays))


def _limits(problem: Problem, **limits: Any) -> Problem:
    """With these limits in the problem and in each of its types."""
    types = [replace(each, **limits) for each in problem.vehicle_types]
    return _with(problem, vehicle_types=types if problem.has_types else None, **limits)


def _keeping(problem: Problem, places: Sequence[int]) -> Problem:
    """Vehicles whose depot is not kept move to depot 0."""
    numbers = {place: number for number, place in enumerate(places)}
    types = [replace(each, depot=numbers.get(each.depot, 0)) for each in problem.vehicle_types]
    instance = problem.instance.select(places)
    return _with(problem, instance=instance, vehicle_types=types if problem.has_types else None)


#: What a formulation may claim to model, and how to take each out of a problem.
FEATURES: dict[str, Callable[[Problem], Problem]] = {
    "capacity": lambda p: _places(_limits(p, capacity=None), demands=None),
    "max_stops": lambda p: _limits(p, max_stops=None),
    "weights": lambda p: _places(p, weights=None),
    "service": lambda p: _places(p, service=None),
    "count_return": lambda p: replace(p, count_return=False),
    "missing_legs": lambda p: _places(p, times=np.nan_to_num(p.instance.times, posinf=60)),
    "windows": lambda p: _places(p, earliest=None, latest=None),
    "max_duration": lambda p: _limits(p, max_duration=None),
    "open_routes": lambda p: replace(p, open_routes=False),
    "depots": lambda p: _keeping(p, [0, *p.instance.site_numbers.tolist()]),
    "vehicle_types": lambda p: _with(p, vehicle_types=None),
    "max_cost": lambda p: replace(p, max_cost=math.inf),
}


def drawn_problems(
    objectives: Sequence[str], features: Sequence[str], sizes: Sequence[int], count: int, seed: int
) -> Iterator[Problem]:
    """`count` of each size, without other features. The objectives take turns, as do the features."""
    rng = np.random.default_rng(seed)
    turns = [features[index] for index in rng.permutation(len(features))]
    for number, sites in enumerate(np.repeat(sizes, count).tolist()):
        for _ in range(_REDRAWS):
            problem = random_ruled_problem(
                int(rng.integers(2**31)), sites, objectives[number % len(objectives)]
            )
            for name in FEATURES:
                problem = problem if name in features else FEATURES[name](problem)
            wanted = turns[number // len(objectives) % len(turns)] if turns else None
            if wanted is None or as_code(FEATURES[wanted](problem)) != as_code(problem):
                break
        if not (
            problem.rules or problem.capacitated or problem.max_stops
        ):  # any fleet will do, so try small ones
            problem = replace(problem, vehicles=min(problem.vehicles, int(rng.integers(1, sites + 2))))
        yield _rounded(problem, 0.25)


def simpler(problem: Problem) -> Iterator[Problem]:
    """Problems that are one step simpler, the largest steps first. No chain of steps is endless."""
    code = as_code(problem)
    return (other for other in _steps(problem) if as_code(other) != code)


def _steps(problem: Problem) -> Iterator[Problem]:
    instance = problem.instance
    for site in instance.site_numbers.tolist() if problem.sites > 1 else ():
        yield _keeping(problem, [place for place in range(instance.places) if place != site])
    yield from (without(problem) for without in FEATURES.values())
    yield from (replace(problem, vehicles=vehicles) for vehicles in range(1, problem.vehicles))
    yield _rounded(problem, 1)
    from_depot: Any = (0, slice(None))
    for i, j in [from_depot, *combinations(range(instance.places), 2)]:
        times = instance.times.copy()
        times[i, j] = times[j, i] = 1
        yield _places(problem, times=times)


def _rounded(problem: Problem, step: float) -> Problem:
    """Amounts fall and limits rise to multiples of `step`. No verdict then hangs on a solver's tolerance."""

    def up(limit: Any) -> Any:
        return None if limit is None else np.ceil(limit / step) * step

    def limits(owner: Any) -> dict[str, Any]:
        return {name: up(getattr(owner, name)) for name in ("capacity", "max_duration")}

    instance, amounts = problem.instance, ("times", "demands", "weights", "service", "earliest")
    lowered = {name: np.floor(getattr(instance, name) / step) * step for name in amounts}
    types = [replace(each, **limits(each)) for each in problem.vehicle_types] if problem.has_types else None
    terms = limits(problem) | {"max_cost": up(problem.max_cost), "vehicle_types": types}
    return _places(_with(problem, **terms), latest=up(instance.latest), **lowered)
