"""The problem in whole numbers. Times, loads and costs are rounded down, and limits are widened.

Call a plan *wanted* if the proof says that it does not exist: its value is at most `exceeds`. Every wanted
plan is a plan of this model whose routes' values add up to at most `cutoff`.

The sites that the proof keeps are the nodes 0 to n - 1. A route runs from the node n to the node n + 1.
"""

from fractions import Fraction
from typing import Any, NamedTuple

from verify.certificates.reading import Refusal, flag, limit, members, record, whole
from verify.certificates.statement import TOLERANCE, Statement, Vehicle
from verify.certificates.watch import Watch

#: Every number that reaches a compiled loop is at most this in size. As the time of a leg it means "never".
BIG = 2**59
#: A longer leg is cut to this, so that no way along real legs is taken for "never".
_LONGEST = 2**48
#: Twice the tolerance, so that the proof also covers plans that fit only by floating-point round-off.
_WIDER = 1 + 2 * TOLERANCE

Table = list[list[int]]


class Network(NamedTuple):
    """The routes of one vehicle type.

    A clock starts at `opens[n]`. From node i to node j it gains `step[i][j]`, then waits for `opens[j]`, and
    may not pass `closes[j]`. The route's value gains `value[i][j] + weight[j] * clock`.
    """

    step: Table
    opens: list[int]
    closes: list[int]
    weight: list[int]
    value: Table
    cost: Table
    load: list[int]
    capacity: int
    #: 1 for a site and 0 for a depot, or all 0 where stops are not counted.
    stop: list[int]
    max_stops: int


class Model:
    def __init__(self, problem: Statement, proof: dict[str, Any], watch: Watch) -> None:
        self._problem, self._watch = problem, watch
        self.sites = members("the proof's sites", proof["sites"], set(problem.sites))
        self.exceeds = limit("exceeds", proof["exceeds"])
        self._counts_stops = flag("count_stops", proof["count_stops"])
        shifts = record("shifts", proof["shifts"], ("time", "load", "cost", "value"))
        self._unit = {name: Fraction(2) ** whole("a shift", by, -1200, 1200) for name, by in shifts.items()}
        self._unit["weight"] = self._unit["value"] / self._unit["time"]
        #: A proof that no plan exists has no use for the objective: every route is worth 0.
        self._objective = None if self.exceeds is None else problem.objective

        self.counts = [each.count for each in problem.types]
        self.fleet = min(problem.vehicles, sum(self.counts), len(self.sites))
        routes_in_the_sum = self.fleet if self._objective == "minmax" else 1
        self.cutoff = self._down(Fraction(self.exceeds or 0) * routes_in_the_sum, "value")
        self.budget = self._widened(problem.max_cost, "cost", 0)
        self.loads = [self._down(problem.demands[site], "load") for site in self.sites]
        if max(self.cutoff, self.budget, sum(self.loads)) >= BIG:
            raise Refusal("the shifts make the numbers too large")
        total = sum(self.loads)
        self._capacities = [min(self._widened(each.capacity, "load", total), total) for each in problem.types]
        self.networks = [self._network(*pair) for pair in zip(problem.types, self._capacities, strict=True)]
        used = [at for at, count in enumerate(self.counts) if count]
        self.most_load = max((self._capacities[at] for at in used), default=0)
        self.most_stops = max((problem.types[at].max_stops for at in used), default=1)

    def vehicles_needed(self, nodes: frozenset[int]) -> int:
        """The fewest routes that can serve these sites."""
        load = sum(self.loads[node] for node in nodes)
        return max(-(-len(nodes) // self.most_stops), -(-load // max(1, self.most_load)))

    def _down(self, number: Fraction | float, unit: str) -> int:
        above, below = number.as_integer_ratio()
        return above * self._unit[unit].numerator // (below * self._unit[unit].denominator)

    def _widened(self, most: Fraction | float | None, unit: str, otherwise: int) -> int:
        """A sum of whole numbers that is within a limit is also within that limit rounded down."""
        return otherwise if most is None else self._down(Fraction(most) * _WIDER, unit)

    def _network(self, vehicle: Vehicle, capacity: int) -> Network:
        problem, n = self._problem, len(self.sites)
        places, nodes = [*self.sites, vehicle.depot, vehicle.depot], range(n + 2)
        step = self._table(vehicle, "time", "elapsed")
        cost = self._table(vehicle, "cost", None if problem.max_cost is None else "cost")
        value = self._table(vehicle, "value", {"cost": "cost", "minmax": "length"}.get(self._objective or ""))
        for i in nodes:
            for j in nodes:
                wanted = value[i][j] <= self.cutoff and cost[i][j] <= self.budget
                if not wanted or i in (j, n + 1) or j == n or (i, j) == (n, n + 1):
                    step[i][j], value[i][j], cost[i][j] = BIG, 0, 0
        weights = [*(problem.weights[site] for site in self.sites), 0, int(problem.count_return)]
        weight = [self._down(each, "weight") if self._objective == "minsum" else 0 for each in weights]
        load = [*self.loads, 0, 0] if capacity < sum(self.loads) else [0] * (n + 2)
        stop = [int(self._counts_stops or vehicle.max_stops < n)] * n + [0, 0]
        max_stops = min(vehicle.max_stops, n)

        opens = [self._down(problem.earliest[place], "time") for place in places]
        dues = [*(problem.latest[site] for site in self.sites), None, problem.end(vehicle)]
        if self._objective in ("minsum", "minmax") or any(due is not None for due in dues):
            closes = self._closes(step, opens, dues, weight)
            opens = self._soonest(step, opens)
        else:  # Time plays no part, so the clock measures the load or the stops, which is faster.
            gains, most = (load, capacity) if any(load) else (stop, max_stops)
            step = [[BIG if row[j] == BIG else gains[j] for j in nodes] for row in step]
            opens, closes = [0] * (n + 2), [most] * n + [0, most]
            load, stop = [0] * (n + 2), stop if any(load) else [0] * (n + 2)
        if max(*closes, *weight) >= BIG:
            raise Refusal("the shifts make the numbers too large")
        return Network(step, opens, closes, weight, value, cost, load, capacity, stop, max_stops)

    def _table(self, vehicle: Vehicle, unit: str, measure: str | None) -> Table:
        """What each leg adds to a measure, by the least way through any sites that are left out."""
        problem, size = self._problem, len(self.sites) + 2
        if measure is None:
            return [[0] * size for _ in range(size)]
        places = [*self.sites, vehicle.depot, vehicle.depot, *sorted(set(problem.sites) - set(self.sites))]
        start, end = size - 2, size - 1
        above, below = (vehicle.unit_cost if measure == "cost" else 1).as_integer_ratio()
        table = []
        for i, here in enumerate(places):
            self._watch.tick()
            if measure == "cost":
                before = vehicle.fixed_cost if i == start else 0
            else:
                before = (
                    problem.earliest[here] if measure == "length" and i == start else problem.service[here]
                )
            legs, extra = [problem.times[here][there] for there in places], self._down(before, unit)
            legs[end] = 0 if problem.open_routes else legs[end]
            row = [BIG if leg is None else extra + self._down(leg, unit) * above // below for leg in legs]
            if measure == "length" and not problem.count_return:
                row[end] = 0
            if measure == "elapsed":
                row = [BIG if leg is None else min(to, _LONGEST) for leg, to in zip(legs, row, strict=True)]
            table.append(row)
        while len(table) > size:
            self._watch.tick()
            onwards = table.pop()
            for row in table:
                there = row.pop()
                row[:] = [min(direct, there + on) for direct, on in zip(row, onwards, strict=False)]
        return table

    def _closes(self, step: Table, opens: list[int], dues: list[Any], weight: list[int]) -> list[int]:
        """No route outlasts the longest leg from each node, and no wanted plan has an arrival worth more."""
        horizon = max(opens) + sum(max((leg for leg in row if leg < BIG), default=0) for row in step)
        closes = [min(horizon, self._widened(due, "time", horizon)) for due in dues]
        for node in range(len(self.sites) + 2 * self._problem.count_return):
            if self._objective == "minmax":
                closes[node] = min(closes[node], self._down(self.exceeds or 0, "time"))
            elif weight[node]:
                closes[node] = min(closes[node], self.cutoff // weight[node])
        closes[-2] = opens[-2]
        return closes

    def _soonest(self, step: Table, opens: list[int]) -> list[int]:
        """The first moment at which any route can be at each node, by Dijkstra's method."""
        soonest, waiting = [BIG] * len(step), set(range(len(step)))
        soonest[-2] = opens[-2]
        while waiting:
            self._watch.tick()
            waiting.remove(i := min(waiting, key=soonest.__getitem__))
            for j in waiting:
                soonest[j] = min(soonest[j], max(soonest[i] + step[i][j], opens[j]))
        return soonest
