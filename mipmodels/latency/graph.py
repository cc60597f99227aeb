"""Which paths are still in play: the arcs left at each step, and what is remembered there.

A path may visit a site twice, unless every stop between the two visits remembers that site.
"""

from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from typing import NamedTuple, Self

import numpy as np

from mipmodels.latency.scale import Scale
from reliefcore import paths
from reliefcore.arrays import Flags, Ints
from reliefcore.problem import Problem

#: A memory is one word. Two sites share a bit unless some site can remember both.
_BITS = 63
#: A cycle is forbidden this many average stops to either side of where it was seen.
_REACH = 10
#: Each site that is remembered can double the labels, so a site learns only so many in a round.
_LESSONS = 3


class _Cycle(NamedTuple):
    site: int
    #: The stops between the two visits, and their steps.
    between: tuple[int, ...]
    steps: tuple[int, ...]


@dataclass(frozen=True)
class Graph:
    scale: Scale
    #: `arcs[s, i, j]`: a path may go from i to j at forward step s.
    arcs: Flags
    #: `remembers[s, i, j]`: at i at forward step s, a path does not forget j. Each site remembers itself.
    remembers: Flags
    #: The bit of each site.
    colours: Ints

    @classmethod
    def complete(cls, problem: Problem, scale: Scale, neighbours: int) -> Self:
        near = paths.nearest(problem.legs, neighbours) | np.eye(problem.sites + 1, dtype=bool)
        near[0] = False
        colours = _colouring(near)
        if colours is None:
            return cls.complete(problem, scale, neighbours // 2)
        return cls(scale, _all_arcs(problem, scale), np.tile(near, (scale.total + 1, 1, 1)), colours)

    def rescaled(self, problem: Problem, scale: Scale) -> Self:
        """The same routes on another scale: an arc stays wherever the weight that waits could be the same."""
        arcs = _all_arcs(problem, scale)
        for step, (first, end) in enumerate(zip(*scale.spans_in(self.scale), strict=True)):
            arcs[step] &= self.arcs[first:end].any(axis=0)
        alike = np.linspace(0, self.scale.total, scale.total + 1).round().astype(int)
        return replace(self, scale=scale, arcs=arcs, remembers=self.remembers[alike])

    def without_cycles(self, routes: Iterable[Ints], most: int) -> Self:
        """Forbid up to `most` of these paths' cycles, the common, heavy and short first."""
        sizes, counts, seen = self.scale.sizes, Counter[tuple[int, tuple[int, ...]]](), {}
        for cycle in (cycle for route in routes for cycle in self._cycles(route)):
            counts[cycle[:2]] += 1
            seen[cycle[:2]] = cycle
        ranked = sorted(counts, key=lambda key: len(key[1]) / (counts[key] * sizes[key[0]]) ** 0.5)
        reach = _REACH * self.scale.total // (len(sizes) - 1)
        while most:
            remembers, left, lessons = self.remembers.copy(), most, np.zeros(len(sizes), int)
            for site, between, steps in map(seen.__getitem__, ranked):
                learners = np.array(between)[~remembers[steps, between, site]]
                if len(learners) and lessons[learners].max() < _LESSONS:
                    remembers[max(0, steps[0] - reach) : steps[-1] + reach + 1, learners, site] = True
                    lessons[learners] += 1
                    if not (left := left - 1):
                        break
            if (colours := _colouring(remembers.max(axis=0))) is not None:
                return replace(self, remembers=remembers, colours=colours)
            most //= 2
        return self

    def allows(self, route: Ints) -> bool:
        """Whether the path returns only to sites that it has forgotten."""
        return not any(
            self.remembers[steps, between, site].all() for site, between, steps in self._cycles(route)
        )

    def split(self, routes: list[Ints]) -> list[Self]:
        """Two graphs: a site is left by some step, or later. None if no site has a choice of steps.

        The site is the one whose step varies most among these paths.
        """
        possible = self.arcs.max(axis=2)
        possible[:, 0] = False
        use = possible * 1e-3 / possible.sum(axis=0).clip(1)
        for route in routes:
            use[self.scale.steps_of(route), route] += 1
        use, steps = use * possible, np.arange(len(use))[:, None]
        mean = (use * steps).sum(axis=0) / use.sum(axis=0).clip(1e-9)
        spread = (use * abs(steps - mean)).sum(axis=0) * (possible.sum(axis=0) > 1) * self.scale.sizes**0.5
        if not spread.any():
            return []
        site = int(spread.argmax())
        first, *_, last = np.flatnonzero(possible[:, site]).tolist()
        step = min(max(int(mean[site]), first), last - 1)
        early, late = self.arcs.copy(), self.arcs.copy()
        early[step + 1 :, site] = late[: step + 1, site] = False
        return [replace(self, arcs=early), replace(self, arcs=late)]

    def _cycles(self, route: Ints) -> Iterator[_Cycle]:
        stops, steps = route.tolist(), self.scale.steps_of(route).tolist()
        seen: dict[int, int] = {}
        for position, site in enumerate(stops):
            if site in seen:
                between = slice(seen[site] + 1, position)
                yield _Cycle(site, tuple(stops[between]), tuple(steps[between]))
            seen[site] = position


def _all_arcs(problem: Problem, scale: Scale) -> Flags:
    steps, fits = np.arange(scale.total + 1)[:, None], np.isfinite(scale.waiting[::-1, None])
    tails, heads = fits & (steps >= scale.sizes), fits & (steps + scale.sizes <= scale.total)
    heads[:-1, 0] = False
    tails[1:, 0] &= problem.fleet > 1
    return tails[:, :, None] & heads[:, None] & problem.arcs


def _colouring(together: Flags) -> Ints | None:
    """A bit for each site, such that those in any one row differ; None if greed needs too many."""
    clash = together.T @ together
    colours = np.full(len(clash), _BITS)
    for site in np.argsort(-clash.sum(axis=1), kind="stable"):
        colours[site] = np.append(np.bincount(colours[clash[site]], minlength=_BITS)[:_BITS], 0).argmin()
        if colours[site] == _BITS:
            return None
    return colours
