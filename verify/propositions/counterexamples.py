"""Where a claim of the paper fails as printed, and its Figure 8, where a rule for tours fails for minsum."""

from typing import NamedTuple

from reliefcore.instance import Instance
from verify.propositions.claims import MM, MS, TSP, Optima, Sides
from verify.propositions.worst_cases import star

#: Figure 8's two orders. The first crosses itself; a 2-edge exchange turns it into the second.
CROSSED, UNCROSSED = [1, 4, 3, 2, 5], [1, 2, 3, 4, 5]


class Counterexample(NamedTuple):
    claim: str
    instance: Instance
    description: str
    #: The two sides of the claim, which does not hold.
    sides: Sides


def crossing() -> Instance:
    """Figure 8, rebuilt from the text: the best minsum route crosses itself.

    The lengths in our copy (1, sqrt 2, 3 sqrt 3 and 3 sqrt 7) fit no plane: the leg C2-C3 would be longer
    than the way round by C1 and C4. These points are ours.
    """
    return Instance.from_coordinates([(3, 5), (3, 3), (8, 6), (6, 3), (4, 2), (0, 0)], name="figure-8")


def counterexamples() -> list[Counterexample]:
    return [_tied_fleet(), _one_vehicle(), *_worse_direction(), _shortcut(), _uncrossing()]


def _tied_fleet() -> Counterexample:
    o = Optima(star([1, 1]))
    cheapest = [plan for plan in ([[1, 2]], [[1], [2]]) if o.measure("cost", plan) == o.c(TSP, 2)]
    return Counterexample(
        "Proposition 4's equality la(TSP) = la(VRP)^k",
        o.instance,
        "the depot lies between two sites, so two vehicles cost no more than one",
        Sides(o.la(TSP), min(o.measure(MM, plan) for plan in cheapest)),
    )


def _one_vehicle() -> Counterexample:
    o = Optima(
        Instance.from_matrix([[0, 1, 4, 1], [1, 0, 4, 2], [4, 4, 0, 4], [1, 2, 4, 0]], name="figure-1a")
    )
    return Counterexample(
        "Proposition 5 with k = 1: c(MM) <= c(TSP)",
        o.instance,
        "the paper's own Figure 1(a)",
        Sides(o.c(MM), o.c(TSP)),
    )


def _worse_direction() -> list[Counterexample]:
    o = Optima(Instance.from_coordinates([(0, 0), (0, 1), (10, 0)], name="near-and-far"))
    sides = Sides(max(o.either_way(MS)), o.n * o.sa(MS))
    return [
        Counterexample(
            f"Proposition {which} in the tour's worse direction: sa(TSP) <= n sa(MS)",
            o.instance,
            "one site near and one far; the tour serves the far one first",
            sides,
        )
        for which in ("8", "11 with k = 1")
    ]


def _shortcut() -> Counterexample:
    times = [[0, 1, 10, 100], [1, 0, 1, 10], [10, 1, 0, 1], [100, 10, 1, 0]]
    o = Optima(Instance.from_matrix(times, name="no-way-home"))
    return Counterexample(
        "Proposition 1 without the triangle inequality, which the paper assumes",
        o.instance,
        "a quick chain of sites with a very slow way home",
        Sides(min(o.either_way(MM)), 2 * o.la(MM)),
    )


def _uncrossing() -> Counterexample:
    o = Optima(crossing())
    return Counterexample(
        "Uncrossing never makes minsum worse, which the paper's Figure 8 refutes",
        o.instance,
        "the sums of arrivals of the uncrossed and the crossed route",
        Sides(o.measure(MS, [UNCROSSED]), o.measure(MS, [CROSSED])),
    )
