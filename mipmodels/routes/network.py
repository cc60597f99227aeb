"""One kind of vehicle as the route master sees it: what a route costs and what limits it.

One description serves all three objectives. A route's value is the sum over its arcs of
`toll + pace * (weight still to be served)`: cost and minmax have only tolls, and minsum only pace. Waiting
comes on top. What the master minimises is its `Aim`.
"""

import math
from dataclasses import dataclass
from enum import Enum, auto
from functools import cached_property

import numpy as np

from mipmodels.routes.timetable import Timetable, among, timetable_of
from mipmodels.routes.walks import Walks, ends_of, sum_arcs
from reliefcore.arrays import Flags, Floats
from reliefcore.problem import Problem
from reliefcore.run import ROUND_OFF, SUM_SLACK


class Aim(Enum):
    #: The objective itself; for minmax, the routes' total time.
    VALUE = auto()
    #: For minmax: the number of routes, or their cost.
    ROUTES = auto()
    COST = auto()
    #: minsum, and the cost at a price.
    BLEND = auto()


@dataclass(frozen=True)
class Network:
    #: Its index in the problem's types, and the most routes that it may have.
    vehicle_type: int
    most: int
    objective: str
    toll: Floats
    pace: Floats
    #: What an arc costs in the master, besides its pace.
    fare: Floats
    #: What an arc takes of the cost limit. It is zero where that plays no part in the master.
    spend: Floats
    #: Zero unless the objective is minsum. The depot's entry is the weight of the return.
    weights: Floats
    #: Zero unless the capacity binds.
    demands: Floats
    #: The checker's limit on a load, and one that errs towards allowing.
    strict_load_limit: float
    load_limit: float
    arcs: Flags
    timetable: Timetable
    #: The most stops on a route, and on an ng-route. They are equal if the problem itself limits the stops.
    max_stops: int
    longest_walk: int
    #: The fewest stops on a route, since the other vehicles could not serve the rest; 0 if that is slack.
    min_stops: int = 0

    @property
    def places(self) -> int:
        return len(self.toll)

    @cached_property
    def legs(self) -> Floats:
        return self.toll + self.pace

    @property
    def waiting_counts(self) -> bool:
        """Whether waiting can change a route's value."""
        return self.timetable.waits and self.objective != "cost"

    @cached_property
    def reversible(self) -> bool:
        """Whether each route is as good backwards as forwards."""
        table = self.timetable
        if self.weights.any() or table.waits or table.has_deadlines:
            return False
        there_and_back = (self.toll, table.elapsed, self.arcs, self.spend)
        return all((matrix == matrix.T).all() for matrix in there_and_back)

    def costs(self, walks: Walks, prices: Floats | None = None) -> Floats:
        """In the master, or with other prices in the place of the fares."""
        prices = self.fare if prices is None else prices
        return sum_arcs(walks, prices, self.pace, self.weights, self.timetable.earliest)

    def values(self, walks: Walks) -> Floats:
        """Under the objective."""
        if self.objective != "minmax":
            return self.costs(walks, self.toll)
        return ends_of(walks, self.arcs, self.toll, self.timetable.earliest, np.full(self.places, np.inf))

    def spending(self, walks: Walks) -> Floats:
        return sum_arcs(walks, self.spend, self.pace, 0 * self.weights, self.timetable.earliest)

    def allows(self, walks: Walks) -> Flags:
        table, stops = self.timetable, np.count_nonzero(walks, axis=1)
        return (
            (self.min_stops <= stops)
            & (stops <= self.longest_walk)
            & (self.demands[walks].sum(axis=1) <= self.load_limit)
            & (ends_of(walks, self.arcs, table.elapsed, table.earliest, table.latest) < np.inf)
        )

    def surely_fit(self, walks: Walks) -> Flags:
        """`load_limit` errs towards allowing. Where that matters, this adds a load as the checker does."""
        fit, limit = np.ones(len(walks), bool), self.strict_load_limit
        if self.demands.any():
            for row in np.flatnonzero(self.demands[walks].sum(axis=1) > limit * (1 - ROUND_OFF / 2)):
                fit[row] = math.fsum(self.demands[walks[row]]) <= limit
        return fit


def network_of(problem: Problem, vehicle_type: int, last_arrival: float, aim: Aim, price: float) -> Network:
    """`last_arrival` is for minmax alone: the latest that any arrival may be."""
    instance, kind, objective = problem.instance, problem.kinds[vehicle_type], problem.objective
    places = np.append(kind.depot, instance.site_numbers)
    arcs, nothing = problem.arcs[np.ix_(places, places)], np.zeros((len(places),) * 2)
    money = kind.unit_cost * among(problem.travel, places)
    money[0, 1:] += kind.fixed_cost / 2  # half at each end, so that a route costs the same both ways
    money[1:, 0] += kind.fixed_cost / 2
    legs = money if objective == "cost" else among(problem.elapsed, places, kind.start)
    toll, pace, weights = legs, nothing, np.zeros(len(places))
    if objective == "minsum":
        weights = np.append(float(problem.count_return), instance.weights[places[1:]])
        toll, pace = (
            nothing,
            legs if weights.any() else nothing,
        )  # labels have slopes only if there are weights
    fare = money if aim is Aim.COST else price * money if aim is Aim.BLEND else toll
    if aim is Aim.ROUTES:
        fare = nothing.copy()
        fare[0, 1:] = 1
    spend = (
        money
        if aim in (Aim.COST, Aim.BLEND) or (objective != "cost" and problem.max_cost < math.inf)
        else nothing
    )

    capacitated = math.fsum(instance.demands) > kind.load_limit
    demands = instance.demands[places] * capacitated
    load_limit = kind.load_limit * (1 + SUM_SLACK) if capacitated else math.inf
    table = timetable_of(problem, kind, places, arcs, last_arrival)
    if problem.rules and table.is_limited:
        usable = table.admits()
        only_length = not (table.waits or table.has_deadlines) and (table.elapsed == table.elapsed.T).all()
        arcs &= usable | usable.T if only_length else usable  # round-off must not favour one direction
    shortest_entries = np.where(arcs, table.elapsed, np.inf).min(axis=0)
    implied = min(_most_within(demands, load_limit), _most_within(shortest_entries, table.latest[0]))
    max_stops = min(kind.stop_limit, implied)
    return Network(
        *(vehicle_type, kind.most, objective, toll, pace, fare, spend, weights, demands),
        strict_load_limit=kind.load_limit,
        load_limit=load_limit,
        arcs=arcs,
        timetable=table,
        max_stops=max_stops,
        longest_walk=max_stops if max_stops < implied else 2 * max_stops,
    )


def _most_within(amounts: Floats, limit: float) -> int:
    """How many sites' amounts can fit the limit together; at least 1."""
    return max(1, int((np.cumsum(np.sort(amounts[1:])) <= limit).sum()))
