"""The propositions on many random metric instances."""

import math
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from reliefcore.instance import Instance
from verify.propositions.claims import PROPOSITIONS, Optima, Proposition


class Finding(NamedTuple):
    proposition: Proposition
    #: The number of cases to which it applied.
    cases: int
    #: The largest share of the bound that any of them used.
    closest: float
    broken_by: list[Optima]


def metric_case(seed: int, most_sites: int = 8) -> Optima:
    """A metric instance and a fleet. Even spreads come nowhere near the bounds, so most are lopsided."""
    rng = np.random.default_rng(seed)
    sites = int(rng.integers(2, most_sites + 1))
    kind, name = rng.choice(["even", "near and far", "shared addresses", "roads"]), f"metric-{seed}"
    if kind == "roads":
        instance = Instance.from_matrix(_road_times(rng, sites + 1), name=name)
    else:
        points = rng.uniform(-1, 1, (sites + 1, 2))
        if kind == "near and far":
            points *= 10 ** rng.uniform(0, 3, (sites + 1, 1))
        elif kind == "shared addresses":
            points = points[rng.integers(0, sites // 2 + 2, sites + 1)]
        instance = Instance.from_coordinates(points, name=name)
    k = int(rng.integers(1, 5))
    return Optima(instance, k, math.ceil(sites / k) + int(rng.integers(2)))


def survey(cases: Iterable[Optima], propositions: Iterable[Proposition] = PROPOSITIONS) -> list[Finding]:
    cases, findings = list(cases), []
    for proposition in propositions:
        checked = [(case, proposition.sides(case)) for case in cases if proposition.applies(case)]
        closest = max((sides.share for _, sides in checked), default=0.0)
        broken_by = [case for case, sides in checked if not sides.holds]
        findings.append(Finding(proposition, len(checked), closest, broken_by))
    return findings


def _road_times(rng: np.random.Generator, places: int) -> np.ndarray:
    """Shortest paths through a random network, which need not fit in a plane."""
    times = np.round(10 ** rng.uniform(0, 2, (places, places)))
    times = np.minimum(times, times.T)
    for via in range(places):
        times = np.minimum(times, times[:, via, None] + times[via])
    return times
