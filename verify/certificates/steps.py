"""The steps of a proof. Each works on the newest open case; the proof is complete when none is left.

The invariant: every wanted plan lies in some open case. At first there is one case, without conditions.
"""

from typing import Any, NamedTuple

from verify.certificates.model import BIG, Model, Network
from verify.certificates.pool import Route, find_plan, halves, reduced_costs
from verify.certificates.reading import Refusal, items, members, record, shown, whole
from verify.certificates.walks import BITS, HELPERS, MOST_LISTED, TOO_LARGE, TOO_MANY, Prices, Wanted, examine
from verify.certificates.watch import Watch

MOST_OPEN_CASES = 200
MOST_ROWS = 5_000
MOST_REMEMBERED = 62

Sites = frozenset[int]


class Case(NamedTuple):
    #: Before listing: the fewest and the most times that a plan enters some sets of sites.
    entries: dict[Sites, tuple[int, int]]
    #: After listing: each route of a plan is in the pool, at no greater value and cost. The reduced
    #: costs of those routes, none of them negative, add up to at most the gap.
    pool: list[Route] | None = None
    reduced: list[int] = []
    gap: int = 0


class Multipliers(NamedTuple):
    sets: list[tuple[Sites, int]]
    pairs: list[tuple[Sites, int]]
    types: list[int]
    cost: int


class Steps:
    def __init__(self, model: Model, watch: Watch) -> None:
        self._model, self._watch = model, watch
        self._node = {site: node for node, site in enumerate(model.sites)}
        self.open = [Case({})]

    def take(self, step: Any) -> None:
        kinds = {
            "bound": self._bound,
            "list": self._list,
            "search": self._search,
            "branch": self._branch,
            "pair": self._pair,
        }
        kind = step.get("step") if isinstance(step, dict) else step
        if not isinstance(step, dict) or not isinstance(kind, str) or kind not in kinds:
            raise Refusal(f"a step must be an object that names one of {', '.join(kinds)}; got {shown(kind)}")
        if not self.open:
            raise Refusal("no case is left open for it")
        self.open += reversed(kinds[kind](self.open.pop(), step))
        if len(self.open) > MOST_OPEN_CASES:
            raise Refusal(f"more than {MOST_OPEN_CASES} cases are open")

    def _bound(self, case: Case, step: dict[str, Any]) -> list[Case]:
        """The multipliers show that each plan of the case is worth more than the cutoff."""
        multipliers, gap = self._multipliers(case, step)
        if gap >= 0:
            cutoff = self._model.cutoff
            raise Refusal(
                f"its multipliers prove {cutoff - gap:,}, which does not exceed the cutoff {cutoff:,}"
            )
        self._within(case, step, multipliers, gap)
        return []

    def _list(self, case: Case, step: dict[str, Any]) -> list[Case]:
        """A wanted plan has no route whose reduced cost exceeds the gap."""
        if len(self._node) > 2 * BITS:
            raise Refusal(f"routes can be listed for at most {2 * BITS} sites")
        multipliers, gap = self._multipliers(case, step)
        pool, reduced = self._within(case, step, multipliers, gap)
        return [Case({}, pool, reduced, gap)]

    def _search(self, case: Case, step: dict[str, Any]) -> list[Case]:
        record("it", step, ["step"])
        if plan := find_plan(self._model, _listed(case), case.reduced, case.gap, self._watch):
            sets = [[site for site, node in self._node.items() if _serves(route, node)] for route in plan]
            raise Refusal(f"it does not rule out the plan whose routes serve {sets}")
        return []

    def _branch(self, case: Case, step: dict[str, Any]) -> list[Case]:
        """A plan enters a set of sites at most so often, or at least once more."""
        record("it", step, ("step", "sites", "entries"))
        if case.pool is not None:
            raise Refusal("it must come before the routes are listed")
        sites, count = self._sites(step["sites"]), whole("entries", step["entries"], 0, len(self._node))
        fewest, most = self._range(case, sites)
        sides = (fewest, min(most, count)), (max(fewest, count + 1), most)
        return [Case(case.entries | {sites: side}) for side in sides]

    def _pair(self, case: Case, step: dict[str, Any]) -> list[Case]:
        """Two sites share a route, so that none serves just one of them; or they do not."""
        record("it", step, ("step", "sites"))
        one, other = self._sites(items("sites", step["sites"], 2, 2))
        pool = _listed(case)
        served = [_serves(route, one) + _serves(route, other) for route in pool]
        sides = [[at for at, count in enumerate(served) if count != barred] for barred in (1, 2)]
        return [
            Case({}, [pool[at] for at in side], [case.reduced[at] for at in side], case.gap) for side in sides
        ]

    def _sites(self, given: Any, fewest: int = 1) -> Sites:
        return frozenset(self._node[site] for site in members("a set of sites", given, self._node, fewest))

    def _range(self, case: Case, sites: Sites) -> tuple[int, int]:
        """The limits on how often a plan enters the set, or after listing on how many routes visit it."""
        most = self._model.fleet if len(sites) == len(self._node) else len(sites)
        return case.entries.get(sites, (self._model.vehicles_needed(sites), most))

    def _multipliers(self, case: Case, step: dict[str, Any]) -> tuple[Multipliers, int]:
        """The multipliers, and the gap: the cutoff less the least that a plan earns from them."""
        optional = ("sets", "types", "cost", "memories" if case.pool is None else "pairs")
        record("it", step, ("step", "prices"), optional)
        model, n = self._model, len(self._node)

        def rows(name: str, most: int) -> list[tuple[Sites, int]]:
            given = (
                items(f"each of {name}", row, 2, 2) for row in items(name, step.get(name, []), 0, MOST_ROWS)
            )
            return [
                (self._sites(row[0]), whole(f"a multiplier of {name}", row[1], -BIG, most)) for row in given
            ]

        prices = [whole("a price", price, -BIG, BIG) for price in items("prices", step["prices"], n, n)]
        sets = [(frozenset([node]), price) for node, price in enumerate(prices)] + rows("sets", BIG)
        pairs, count = rows("pairs", 0), len(model.counts)
        types = items("types", step.get("types", [0] * count), count, count)
        types = [whole("a multiplier of types", each, -BIG, 0) for each in types]
        cost = whole("the multiplier of cost", step.get("cost", 0), -BIG, 0)
        earned = sum(each * self._range(case, sites)[0 if each > 0 else 1] for sites, each in sets)
        earned += sum(each * (len(sites) // 2) for sites, each in pairs)
        earned += (
            sum(each * most for each, most in zip(types, model.counts, strict=True)) + cost * model.budget
        )
        if model.cutoff - earned > BIG:
            raise Refusal("its multipliers are too large")
        return Multipliers(sets, pairs, types, cost), max(-1, model.cutoff - earned)

    def _within(
        self, case: Case, step: dict[str, Any], by: Multipliers, gap: int
    ) -> tuple[list[Route], list[int]]:
        """See that no reduced cost is negative, and return the routes within the gap with theirs."""
        if case.pool is None:
            pool = self._walk(by, step.get("memories", [[]] * len(self._node)), gap)
            return pool, [0] * len(pool)  # a pool does not know the order of sites, on which these depend
        terms = [*(each for _, each in by.sets), *(each * (len(sites) // 2) for sites, each in by.pairs)]
        if sum(map(abs, terms)) - min(by.types) - by.cost * self._model.budget > 14 * BIG:
            raise Refusal("its multipliers are too large")
        if not case.pool:
            return [], []
        rows = [[*halves(sites), each, 0] for sites, each in by.sets]
        rows += [[*halves(sites), each, 1] for sites, each in by.pairs]
        reduced = self._watch.run(reduced_costs, (), case.pool, rows, by.types, by.cost)
        if min(reduced) < 0:
            raise Refusal(f"a listed route has the negative reduced cost {min(reduced):,}")
        kept = [at for at, each in enumerate(reduced) if each <= gap]
        return [case.pool[at] for at in kept], [reduced[at] for at in kept]

    def _walk(self, by: Multipliers, memories: Any, gap: int) -> list[Route]:
        model, n = self._model, len(self._node)
        remembered = [sorted(self._sites(each, 0)) for each in items("memories", memories, n, n)] + [[], []]
        if (longest := max(map(len, remembered))) > MOST_REMEMBERED:
            raise Refusal(f"a site may remember at most {MOST_REMEMBERED} others")
        bit = [[0] * (n + 2) for _ in remembered]
        for node, sites in enumerate(remembered):
            for place, site in enumerate(sites):
                bit[node][site] = 1 << place
            sites += [-1] * (longest + 1 - len(sites))
        others = max(0, model.fleet - 1)  # a route must leave no more than the other vehicles can take
        least_load = max(0, sum(model.loads) - others * model.most_load)
        wanted = Wanted(
            gap, model.cutoff, model.budget, model.loads, least_load, n - others * model.most_stops
        )
        pool: list[Route] = []
        for index, network in enumerate(model.networks):
            if model.counts[index]:
                prices = Prices(self._legs(network, by, index), remembered, bit)
                ending, least, listed = self._watch.run(examine, HELPERS, network, prices, wanted)
                if ending == TOO_LARGE:
                    raise Refusal("its multipliers are too large")
                if ending == TOO_MANY or len(pool) + len(listed) > MOST_LISTED:
                    raise Refusal("checking it takes more labels or routes than the checker may hold")
                if least < 0:
                    raise Refusal(f"a walk of vehicle type {index} has the negative reduced cost {least:,}")
                pool += [Route._make((*route, index)) for route in listed]
        return pool

    def _legs(self, network: Network, by: Multipliers, index: int) -> list[list[int]]:
        """Each leg's value, less what it earns. A set pays its multiplier on each leg that enters it."""
        legs = []
        for i, (values, costs) in enumerate(zip(network.value, network.cost, strict=True)):
            self._watch.tick()
            for_type = by.types[index] if i == len(self._node) else 0
            row = [value - by.cost * cost - for_type for value, cost in zip(values, costs, strict=True)]
            for sites, each in by.sets:
                for j in () if i in sites else sites:
                    row[j] -= each
            if max(map(abs, row)) > BIG:
                raise Refusal("its multipliers are too large")
            legs.append(row)
        return legs


def _listed(case: Case) -> list[Route]:
    if case.pool is None:
        raise Refusal("it must come after the routes are listed")
    return case.pool


def _serves(route: Route, node: int) -> int:
    return (route.low | route.high << BITS) >> node & 1
