"""The problem that a certificate is about, and the value of a plan for it in exact fractions."""

import math
from collections.abc import Iterable
from fractions import Fraction
from typing import Any, NamedTuple

from verify.certificates.reading import Refusal, amount, flag, items, limit, members, record, shown, whole

MOST_PLACES = 1_201
#: The most legs, counted once for each vehicle type.
MOST_LEGS = 3_000_000
#: A plan may pass a limit on load, time or cost by this share, so that 0.1 + 0.2 fits a limit of 0.3.
TOLERANCE = Fraction(1, 10**12)

_FIELDS = (
    *("objective", "times", "demands", "weights", "service", "earliest", "latest", "depots"),
    *("vehicles", "vehicle_types", "count_return", "open_routes", "max_cost"),
)


class Vehicle(NamedTuple):
    count: int  # type: ignore[assignment]
    depot: int
    capacity: float | None
    max_stops: int
    max_duration: float | None
    fixed_cost: float
    unit_cost: float


class Statement:
    """None stands for infinity: a missing leg, or no limit."""

    def __init__(self, given: Any) -> None:
        given = record("problem", given, _FIELDS)
        self.objective = given["objective"]
        if self.objective not in ("cost", "minsum", "minmax"):
            raise Refusal(f"objective must be cost, minsum or minmax, got {shown(self.objective)}")
        places = len(items("times", given["times"], 2, MOST_PLACES))

        def row(name: str, numbers: Any, read: Any = amount) -> list[Any]:
            label = f"each of {name}"
            return [read(label, number) for number in items(name, numbers, places, places)]

        self.times = [row(f"times[{at}]", legs, limit) for at, legs in enumerate(given["times"])]
        self.demands, self.weights, self.service, self.earliest = (
            row(name, given[name]) for name in ("demands", "weights", "service", "earliest")
        )
        self.latest = row("latest", given["latest"], limit)
        self.depots = members("depots", given["depots"], range(places))
        self.sites = sorted(set(range(places)) - set(self.depots))
        if not self.sites:
            raise Refusal("the problem has no site")
        if any(self.demands[depot] or self.weights[depot] or self.service[depot] for depot in self.depots):
            raise Refusal("a depot's demand, weight and service must be 0")
        self.vehicles = whole("vehicles", given["vehicles"], 1, places)
        types = items("vehicle_types", given["vehicle_types"], 1, min(1_000, MOST_LEGS // places**2))
        self.types = [self._vehicle(each) for each in types]
        self.count_return = flag("count_return", given["count_return"])
        self.open_routes = flag("open_routes", given["open_routes"])
        if self.count_return and self.open_routes:
            raise Refusal("count_return and open_routes exclude each other")
        self.max_cost = limit("max_cost", given["max_cost"])

    def _vehicle(self, given: Any) -> Vehicle:
        given = record("a vehicle type", given, Vehicle._fields)
        return Vehicle(
            whole("count", given["count"], 0, len(self.times)),
            members("a vehicle type's depot", [given["depot"]], self.depots)[0],
            limit("capacity", given["capacity"]),
            whole("max_stops", given["max_stops"], 1, len(self.times)),
            limit("max_duration", given["max_duration"]),
            amount("fixed_cost", given["fixed_cost"]),
            amount("unit_cost", given["unit_cost"]),
        )

    def end(self, vehicle: Vehicle) -> Fraction | None:
        """By when a route must be over."""
        ends = []
        if vehicle.max_duration is not None:
            ends.append(Fraction(self.earliest[vehicle.depot]) + Fraction(vehicle.max_duration))
        if not self.open_routes and self.latest[vehicle.depot] is not None:
            ends.append(Fraction(self.latest[vehicle.depot]))
        return min(ends, default=None)

    def value(self, routes: list[list[int]], types: list[int]) -> Fraction:
        """The value of a plan. Routes that break a rule are refused."""
        if sorted(site for route in routes for site in route) != self.sites:
            raise Refusal("the routes do not visit each site exactly once")
        if len(routes) > self.vehicles or any(types.count(at) > self.types[at].count for at in types):
            raise Refusal("the routes need more vehicles than there are")
        drives = [self._drive(route, self.types[at]) for route, at in zip(routes, types, strict=True)]
        cost = sum(cost for cost, _ in drives)
        _require(cost, self.max_cost, "the plan costs more than max_cost")
        arrivals = [arrival for _, arrivals in drives for arrival in arrivals]
        if self.objective == "minmax":
            return max(time for time, _ in arrivals)
        return Fraction(cost if self.objective == "cost" else sum(time * weight for time, weight in arrivals))

    def _drive(self, route: list[int], vehicle: Vehicle) -> tuple[Fraction, list[tuple[Fraction, Fraction]]]:
        """A route's cost, and each arrival that counts with its weight."""
        name = f"the route that starts with site {route[0]}"
        _require(len(route), vehicle.max_stops, f"{name} has too many stops")
        _require(
            sum(Fraction(self.demands[site]) for site in route), vehicle.capacity, f"{name} is overloaded"
        )
        here, clock = vehicle.depot, Fraction(self.earliest[vehicle.depot])
        travel, arrivals = Fraction(0), []
        for there in [*route, vehicle.depot]:
            home = there == vehicle.depot
            leg = 0 if home and self.open_routes else self.times[here][there]
            if leg is None:
                raise Refusal(f"{name} drives the missing leg from {here} to {there}")
            travel += Fraction(leg)
            clock = max(clock + Fraction(self.service[here]) + Fraction(leg), Fraction(self.earliest[there]))
            _require(clock, self.end(vehicle) if home else self.latest[there], f"{name} is late at {there}")
            if self.count_return or not home:
                arrivals.append((clock, Fraction(1 if home else self.weights[there])))
            here = there
        return Fraction(vehicle.fixed_cost) + Fraction(vehicle.unit_cost) * travel, arrivals

    def grain(self) -> Fraction:
        """A number of which every plan's value is a whole multiple. On whole numbers it is at least 1."""
        legs = _divisor({leg for row in self.times for leg in row if leg is not None})
        if self.objective == "cost":
            parts = [(each.fixed_cost, Fraction(each.unit_cost) * legs) for each in self.types]
            grain = _divisor(part for pair in parts for part in pair)
        else:
            grain = _divisor([legs, *self.service, *self.earliest])
        if self.objective == "minsum":
            grain *= _divisor([*self.weights, int(self.count_return)])
        return grain or Fraction(1)


def _require(total: Fraction | int, most: Fraction | float | None, fault: str) -> None:
    if most is not None and total > Fraction(most) * (1 + TOLERANCE):
        raise Refusal(fault)


def _divisor(numbers: Iterable[Fraction | float]) -> Fraction:
    """The greatest common divisor of fractions in lowest terms."""
    above, below = 0, 1
    for number in numbers:
        numerator, denominator = number.as_integer_ratio()
        above, below = math.gcd(above, numerator), math.lcm(below, denominator)
    return Fraction(above, below)
