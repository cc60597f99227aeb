"""A pool of listed routes: their reduced costs, and the exhaustive search for a plan among them."""

from bisect import bisect_right
from collections.abc import Iterator
from typing import NamedTuple

from verify.certificates.model import Model, Table
from verify.certificates.walks import BITS
from verify.certificates.watch import Watch


class Route(NamedTuple):
    """A set of sites in two halves, which a vehicle of this type can serve at this value and cost."""

    low: int
    high: int
    value: int
    cost: int
    type: int


def halves(nodes: frozenset[int]) -> tuple[int, int]:
    high, low = divmod(sum(1 << node for node in nodes), 1 << BITS)
    return low, high


def reduced_costs(pool: Table, rows: Table, types: list[int], cost: int, halt: bytearray) -> list[int]:
    """A row is the halves of a set, its multiplier, and whether it counts pairs of visits, or any visit.

    The caller has bounded the sum of all terms, so that it does not overflow.
    """
    reduced = []
    for route in pool:
        if halt[0]:
            break
        total = route[2] - cost * route[3] - types[route[4]]
        for row in rows:
            low, high, visits = route[0] & row[0], route[1] & row[1], 0
            while low:
                low, visits = low & low - 1, visits + 1
            while high:
                high, visits = high & high - 1, visits + 1
            total -= row[2] * (visits // 2 if row[3] else min(visits, 1))
        reduced.append(total)
    return reduced


def find_plan(
    model: Model, pool: list[Route], reduced: list[int], gap: int, watch: Watch
) -> list[Route] | None:
    """Routes that serve each site once, within the fleet, the cutoff, the budget and the gap.

    The routes are put in rising order of reduced cost. A set of routes is a number with a bit for each.
    """
    order = sorted(range(len(pool)), key=reduced.__getitem__)
    pool, reduced = [pool[at] for at in order], [reduced[at] for at in order]
    sets, n = [route.low | route.high << BITS for route in pool], len(model.sites)
    digits = "".join(f"{sites:0{n}b}" for sites in sets)[::-1]
    serving = [int(digits[site::n] or "0", 2) for site in range(n)]
    exactly: dict[int, list[int]] = {}
    for at, sites in enumerate(sets):
        exactly.setdefault(sites, []).append(at)

    def complete(plan: list[Route], unserved: int, allowed: int, gap: int) -> list[Route] | None:
        """`allowed` has at least the routes that share no site with those before the last of `plan`."""
        watch.tick()
        if unserved == 0:
            return plan
        if len(plan) + 1 >= model.fleet:
            choices = exactly.get(unserved, []) if len(plan) < model.fleet else []
        else:
            allowed &= (1 << bisect_right(reduced, gap)) - 1
            for site in _ones(plan[-1].low | plan[-1].high << BITS if plan else 0):
                allowed ^= allowed & serving[site]
            choices = list(
                _ones(min((allowed & serving[site] for site in _ones(unserved)), key=int.bit_count))
            )
        for at in choices:
            longer = [*plan, pool[at]]
            if (
                reduced[at] <= gap
                and sum(route.value for route in longer) <= model.cutoff
                and sum(route.cost for route in longer) <= model.budget
                and sum(route.type == pool[at].type for route in longer) <= model.counts[pool[at].type]
                and (found := complete(longer, unserved ^ sets[at], allowed, gap - reduced[at]))
            ):
                return found
        return None

    return complete([], (1 << n) - 1, (1 << len(pool)) - 1, gap)


def _ones(number: int) -> Iterator[int]:
    """The positions of the bits that are set."""
    digits, at = f"{number:b}"[::-1], -1
    while (at := digits.find("1", at + 1)) >= 0:
        yield at
