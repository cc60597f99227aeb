"""Seeded instances that need no data files."""

import math
import random

import numpy as np

from reliefcore.instance import Instance
from reliefcore.problem import OBJECTIVES, Problem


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
