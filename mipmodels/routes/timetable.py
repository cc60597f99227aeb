"""Every rule about time, for one kind of vehicle: windows, the shift, and the limit that minmax sets."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from reliefcore import paths
from reliefcore.arrays import Flags, Floats, Ints
from reliefcore.problem import Problem
from reliefcore.run import SUM_SLACK
from reliefcore.vehicles import Kind, tolerated

#: The time to a place that no road reaches.
_NEVER = 1e100


@dataclass(frozen=True)
class Timetable:
    """A route's clock starts at 0, so the arcs from the depot include the wait for it to open."""

    #: What an arc adds to the clock. It is zero throughout if time neither limits a route nor makes it wait.
    elapsed: Floats
    #: By place. `latest[0]` is for the route's end. It errs towards allowing, by `slack`.
    earliest: Floats
    latest: Floats
    slack: float
    #: The earliest that service can start at each place, and the least time from there to the end.
    outward: Floats
    homeward: Floats

    @cached_property
    def waits(self) -> bool:
        return bool(self.earliest.any())

    @cached_property
    def has_deadlines(self) -> bool:
        """Whether a site must be reached sooner than the route's end demands."""
        return bool((self.latest[1:] < self.latest[0]).any())

    @property
    def is_limited(self) -> bool:
        return self.has_deadlines or self.latest[0] < math.inf

    @cached_property
    def horizon(self) -> float:
        """The time from which the clock of a route's end part counts backwards."""
        return float(self.latest[np.isfinite(self.latest)].max(initial=0))

    @cached_property
    def room(self) -> Floats:
        """The latest start at each place from which the route can still end in time."""
        return np.minimum(self.latest, self.latest[0] - self.homeward)

    def admits(self) -> Flags:
        """The arcs that can be driven in time."""
        return np.asarray(self.outward[:, None] + self.elapsed <= self.room)


def among(matrix: Floats, places: Ints, start: float = 0) -> Floats:
    """A depot's and the sites' part of the matrix, with any missing leg as long as the longest."""
    part = matrix[np.ix_(places, places)]
    if part.max() == math.inf:
        part[np.isinf(part)] = part[np.isfinite(part)].max()
    part[0, 1:] += start
    return part


def timetable_of(problem: Problem, kind: Kind, places: Ints, arcs: Flags, last_arrival: float) -> Timetable:
    """`last_arrival` is for minmax alone: the latest that any arrival may be."""
    instance = problem.instance
    elapsed, service = among(problem.elapsed, places, kind.start), instance.service[places]
    whole = elapsed.copy()
    whole[1:, 0] = (among(problem.travel, places)[:, 0] + service)[1:]
    earliest, latest = (
        np.append(0, instance.earliest[places[1:]]),
        np.append(kind.end, instance.latest[places[1:]]),
    )
    # A limit that no route can reach is dropped, or it would widen the slack of those that matter.
    latest[latest > 1.01 * (whole.max(axis=1).sum() + earliest.max())] = math.inf
    slack = 8 * len(places) * np.finfo(float).eps * float(latest[np.isfinite(latest)].max(initial=0))
    latest = tolerated(latest) + slack
    has_end = latest[0] < math.inf
    elapsed = whole if has_end else elapsed
    if (
        not has_end
        and latest[1:].max() < math.inf
        and not (problem.count_return and problem.objective != "cost")
    ):
        elapsed[:, 0], latest[0] = 0, latest[1:].max()  # the clock may as well stop at the last arrival
    if last_arrival < math.inf:
        exact = problem.integral and last_arrival < 2**51
        limit = last_arrival + 0.5 if exact else last_arrival * (1 + SUM_SLACK)
        ends_later = int(has_end and not problem.count_return)
        latest[ends_later:] = np.minimum(latest[ends_later:], limit + slack)

    latest, is_limited = latest.clip(max=latest[0]), np.isfinite(latest).any()
    only_length = problem.objective == "cost" and not earliest.any() and (latest[1:] >= latest[0]).all()
    if has_end and only_length:
        elapsed = _evened(elapsed, service, slack)
    roads = np.where(arcs | np.eye(len(arcs), dtype=bool), elapsed, np.inf)
    outward, homeward = (way(roads).clip(max=_NEVER) for way in (paths.from_depot, paths.to_depot))
    earliest[(earliest <= outward) | (problem.objective == "cost" and not is_limited)] = 0
    if not (is_limited or earliest.any()):
        elapsed = np.zeros_like(elapsed)
    return Timetable(elapsed, earliest, latest, slack, np.maximum(outward, earliest), homeward)


def _evened(elapsed: Floats, service: Floats, slack: float) -> Floats:
    """Split each service between the arcs in and out. No total changes, and two-way legs stay two-way."""
    elapsed = elapsed + (service - service[:, None]) / 2
    is_two_way = np.allclose(elapsed, elapsed.T, rtol=0, atol=slack / len(elapsed))
    return np.minimum(elapsed, elapsed.T) if is_two_way else elapsed
