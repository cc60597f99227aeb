"""A problem's rules one by one, each of which can be lifted. Lifting one never rules out a plan."""

import math
from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from reliefcore import phrases
from reliefcore.display import count
from reliefcore.problem import Problem
from reliefcore.readable import Readable

_MOST_NAMED = 6


class Requirement(NamedTuple):
    #: The field of `Problem` or `Instance` that sets it.
    field: str
    words: str
    #: For one end of a window, its place.
    place: int = -1


def requirements(problem: Problem) -> list[Requirement]:
    """A depot's opening time is not among them: leaving earlier can lengthen a route, by waiting."""
    return [*_limits(problem), *_windows(problem), *_fleet(problem)]


def _limits(problem: Problem) -> Iterator[Requirement]:
    kinds, words = [kind for kind in problem.kinds if kind.most], Readable(problem)

    def limit(field: str, noun: str, amounts: set[Any], show: Callable[[Any], str]) -> Iterator[Requirement]:
        if finite := sorted(amounts - {math.inf}):
            nouns = noun if len(finite) == 1 else f"{noun}s".replace("ys", "ies")
            yield Requirement(field, f"the {nouns} of {phrases.listed([show(each) for each in finite])}")

    stops = {kind.stop_limit for kind in kinds} - {problem.sites}
    yield from limit("max_cost", "cost limit", {problem.max_cost}, lambda each: phrases.cost(problem, each))
    yield from limit("max_stops", "stop limit", stops, str)
    yield from limit(
        "capacity", "capacity", {k.capacity for k in kinds}, lambda at: phrases.load(problem, at)
    )
    yield from limit("max_duration", "duration limit", {kind.max_duration for kind in kinds}, words.span)
    if problem.instance.has_missing_legs:
        yield Requirement("times", "the missing roads")


def _windows(problem: Problem) -> Iterator[Requirement]:
    instance, words = problem.instance, Readable(problem)
    for site in instance.site_numbers[instance.earliest[instance.site_numbers] > 0].tolist():
        opening = words.moment(instance.earliest[site])
        yield Requirement("earliest", f"the opening of {phrases.place(problem, site)} at {opening}", site)
    for place in np.argsort(-instance.latest, kind="stable").tolist():  # late ones are least likely to matter
        if (due := instance.latest[place]) < math.inf:
            noun = "closing" if place in instance.depots else "deadline"
            yield Requirement(
                "latest", f"the {noun} of {phrases.place(problem, place)} at {words.moment(due)}", place
            )


def _fleet(problem: Problem) -> Iterator[Requirement]:
    if any(0 < kind.most < problem.sites for kind in problem.kinds):
        size = min(problem.vehicles, sum(each.count for each in problem.vehicle_types))
        yield Requirement("vehicles", f"the fleet of {count(size, 'vehicle')}")


def keeping(problem: Problem, kept: Collection[Requirement]) -> Problem:
    """The problem with all its other requirements lifted. A missing road that is lifted takes no time."""
    instance, fields = problem.instance, {each.field for each in kept}
    windows = {"earliest": instance.earliest.copy(), "latest": np.full(instance.places, math.inf)}
    windows["earliest"][instance.site_numbers] = 0
    for field, _, place in kept:
        if field in windows:
            windows[field][place] = getattr(instance, field)[place]
    times = instance.times if "times" in fields else np.nan_to_num(instance.times, posinf=0)
    unlimited = {"capacity": math.inf, "max_duration": math.inf, "max_stops": None}
    limits: dict[str, Any] = {field: value for field, value in unlimited.items() if field not in fields}
    sites, free = problem.sites, "vehicles" not in fields
    types = [
        replace(each, count=sites if free and each.count else each.count, **limits)
        for each in problem.vehicle_types
    ]
    return replace(
        problem,
        instance=replace(instance, times=times, earliest=windows["earliest"], latest=windows["latest"]),
        vehicles=sites if free else problem.vehicles,
        vehicle_types=tuple(types) if problem.has_types else problem.vehicle_types,
        max_cost=problem.max_cost if "max_cost" in fields else math.inf,
        **limits,
    )


def in_words(kept: Sequence[Requirement]) -> str:
    """That these cannot hold together. Of many windows, only the earliest deadlines are named."""
    if len(kept) == 1:
        return f"the sites cannot all be served, given {kept[0].words}"
    windows = [each.words for each in reversed(kept) if each.place >= 0]
    if len(windows) > _MOST_NAMED + 1:
        windows[_MOST_NAMED:] = [f"{len(windows) - _MOST_NAMED} more deadlines or opening times"]
    others = [each.words for each in kept if each.place < 0]
    return f"these rules cannot hold together: {'; '.join([*windows, *others])}"
