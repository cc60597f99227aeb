"""The families of instances on which the paper's bounds are tight, or a ratio has no bound at all.

Our copy of the paper has only the labels of its figures. Each figure is therefore rebuilt from the routes and
lengths that the text states, and a family's `formula` is what the exact optima have to reproduce.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from reliefcore.instance import Instance
from verify.propositions.claims import MM, MS, TSP, Optima

_ROOT_2 = math.sqrt(2)

#: Up to this many sites the dynamic program takes milliseconds.
_MOST_SOLVED = 15


def far_site(m: float) -> Instance:
    """Figure 2: two sites beside the depot and one far away, which the tour visits between them."""
    near = 1 / m
    times = [[0, near, m, near], [near, 0, m, 2 * near], [m, m, 0, m], [near, 2 * near, m, 0]]
    return Instance.from_matrix(times, name="figure-2")


def ladder(rungs: int) -> Instance:
    """Figure 4: with an odd number of rungs, the only path of unit legs zigzags to the far end."""
    sites = [(x, y) for x in range(1, rungs + 1) for y in (0, 1)]
    return Instance.from_coordinates([(0, 0), *sites, (rungs, 2)], name="figure-4")


def two_corridors(m: float) -> Instance:
    """Figure 5: two corridors of length m. Two vehicles drive one each; the tour drives both twice."""
    east = [(1, 1), (1 + m, 1), (1 + m, -1), (1, -1)]
    west = [(-1, -1), (-1 - m, -1), (-1 - m, 1), (-1, 1)]
    return Instance.from_coordinates([(0, 0), *east, *west], name="figure-5")


def town_and_outposts(m: float, town: int = 6) -> Instance:
    """Figure 6: a town of sites 1 apart, and two outposts at m that the tour visits first and last.

    The town is 2 from the depot, where the text has 1: then the text's tour would tie with far better ones.
    """
    times = np.ones((town + 3, town + 3))
    times[0, :] = times[:, 0] = 2
    times[-2:, :] = times[:, -2:] = m
    times[-1, -2] = times[-2, -1] = 2 * m
    return Instance.from_matrix(times, name="figure-6")


def zigzag(m: float, cliques: int = 4) -> Instance:
    """Figure 7: towns on alternate banks, each m times the next in size, so minsum crosses for each.

    Site i stands for the text's clique of m^(i-1) sites at one address, and has that weight.
    """
    width = math.sqrt(m**2 - 1)
    points = [(width * (height % 2), height) for height in range(cliques, 0, -1)]
    weights = [m**power for power in range(cliques)]
    return Instance.from_coordinates([(0, 0), *points], weights=[0, *weights], name="figure-7")


def star(groups: Sequence[int], m: float = 1) -> Instance:
    """Groups of sites, each at one address, m from the depot and 2m from each other."""
    group = np.repeat(np.arange(len(groups) + 1), [1, *groups])
    out = m * (group > 0)
    return Instance.from_matrix((out[:, None] + out) * (group[:, None] != group), name="star")


def far_group(m: float, sites: int = 3) -> Instance:
    """Sites 1 apart and m from the depot: minmax sends a vehicle to each, where one would do."""
    times = np.ones((sites + 1, sites + 1))
    times[0, :] = times[:, 0] = m
    return Instance.from_matrix(times, name="far-group")


def ring_and_outpost(m: float) -> Instance:
    """Not in the paper: the tour leaves a small ring halfway round for one far site, in either direction."""
    return Instance.from_coordinates(
        [(0, 0), (1, 1), (1, 2), (0, m), (-1, 2), (-1, 1)], name="ring-and-outpost"
    )


class Step(NamedTuple):
    size: int
    ratio: float
    #: Whether the ratio comes from exact optima; otherwise the instance is too large and it is the formula's.
    solved: bool


@dataclass(frozen=True)
class Family:
    name: str
    #: The ratio, in the paper's notation, and the name of what grows.
    ratio: str
    parameter: str
    sizes: tuple[int, ...]
    limit: float
    build: Callable[[int], Instance]
    measure: Callable[[Optima], float]
    formula: Callable[[int], float]

    def steps(self) -> list[Step]:
        steps = []
        for size in self.sizes:
            instance = self.build(size)
            solved = instance.sites <= _MOST_SOLVED
            steps.append(Step(size, self.measure(Optima(instance)) if solved else self.formula(size), solved))
        return steps


def _ring_formula(m: float) -> float:
    out = math.hypot(1, m - 2)
    return (5 * _ROOT_2 + 5 + 5 * out) / (5 * _ROOT_2 + 6 + 3 * math.sqrt(5) + out)


_M = (3, 10, 100, 1000)

FAMILIES = (
    Family(
        *("Figure 2 (Proposition 1)", "la(TSP)/la(MM)", "M", _M, 2, far_site),
        measure=lambda o: min(o.either_way(MM)) / o.la(MM),
        formula=lambda m: (1 / m + 2 * m) / (3 / m + m),
    ),
    Family(
        *("Figure 4 (Proposition 2)", "c(MM)/c(TSP)", "N", (3, 5, 7, 51, 201), 1.5, ladder),
        measure=lambda o: o.c(MM) / o.c(TSP),
        formula=lambda n: (2 * n + 1 + math.hypot(n, 2)) / (2 * n + 2 * _ROOT_2),
    ),
    Family(
        *("Star (Proposition 3), k=3", "la(MM)/la(MM)^k", "M", (1, 1000), 5, lambda m: star([1, 1, 1], m)),
        measure=lambda o: o.la(MM) / o.la(MM, 3),
        formula=lambda m: 5,
    ),
    Family(
        *("Figure 5 (Proposition 4), k=2", "la(VRP)^k/la(MM)^k", "M", _M, 4, two_corridors),
        measure=lambda o: min(o.either_way(MM, 2)) / o.la(MM, 2),
        formula=lambda m: (4 * m + 6 + _ROOT_2) / (m + 4 + _ROOT_2),
    ),
    Family(
        *("Far group (Proposition 5), k=3", "c(MM)^k/c(VRP)^k", "M", _M, 3, far_group),
        measure=lambda o: o.c(MM, 3) / o.c(TSP, 3),
        formula=lambda m: 6 * m / (2 * m + 2),
    ),
    Family(
        *("Star (Proposition 6), k=3", "la(MM)/la(MM)^k_Q", "Q", (1, 2, 4), 5, lambda q: star([q, q, q])),
        measure=lambda o: o.la(MM) / o.la(MM, 3, o.n // 3),
        formula=lambda q: 5,
    ),
    Family(
        *("Star (Proposition 7), k=Q=2", "la(MM)^k_Q/la(MM)^k", "M", (1, 1000), 3, lambda m: star([3, 1], m)),
        measure=lambda o: o.la(MM, 2, 2) / o.la(MM, 2),
        formula=lambda m: 3,
    ),
    Family(
        *(
            "Figure 6 (Proposition 8), n=8",
            "sa(TSP)/sa(MS)",
            "M",
            (10, 100, 1000, 10000),
            4,
            town_and_outposts,
        ),
        measure=lambda o: min(o.either_way(MS)) / o.sa(MS),
        formula=lambda m: (16 * m + 20) / (4 * m + 41),
    ),
    Family(
        *("Ring (Proposition 8), n=5", "sa(TSP)/sa(MS)", "M", (10, 100, 1000, 10000), 5, ring_and_outpost),
        measure=lambda o: min(o.either_way(MS)) / o.sa(MS),
        formula=_ring_formula,
    ),
    Family(
        *("Figure 7 (Lemma 1), K=4", "c(MS)/c(TSP)", "M", _M, 2, zigzag),
        measure=lambda o: o.c(MS) / o.c(TSP),
        formula=lambda m: (4 * m + 4) / (2 * m + 6),
    ),
    Family(
        *("Figure 7 (Lemma 1), K=6", "c(MS)/c(TSP)", "M", (3, 10, 30, 100), 3, lambda m: zigzag(m, 6)),
        measure=lambda o: o.c(MS) / o.c(TSP),
        formula=lambda m: (6 * m + 6) / (2 * m + 10),
    ),
)
