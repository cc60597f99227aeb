"""An instance together with a fleet and an objective."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from reliefcore.arrays import Flags, Floats
from reliefcore.errors import InputError
from reliefcore.instance import Instance
from reliefcore.validation import non_negative, one_of, whole_number
from reliefcore.vehicles import Kind, VehicleType, checked_types, tolerated

OBJECTIVES = ("cost", "minsum", "minmax")


class _OneForEachDepot(tuple[VehicleType, ...]):
    """The types of a problem that was given none. `dataclasses.replace` must work them out anew."""


@dataclass(frozen=True, eq=False, init=False)
class Problem:
    """Serve each site once with at most `vehicles` routes, each of which ends at the depot where it began.

    - `objective`: "cost" (total travel), "minsum" (weighted sum of arrivals) or "minmax" (latest arrival).
    - `vehicles`: the most routes in all. None takes the sum of the types' counts, or the file's fleet, or 1.
    - `capacity`: the most demand on one route. None takes the file's, if any; `math.inf` lifts it.
    - `max_stops`: the most sites on one route.
    - `count_return`: each used vehicle's return counts as one more arrival, of weight 1.
    - `max_duration`: the most time from leaving to coming back. None and `math.inf` are as for `capacity`.
    - `open_routes`: no vehicle comes back, so a route ends with its last service.
    - `vehicle_types`: None takes the file's, if any. Otherwise there is one type for each depot.
    - `max_cost`: the most that the whole plan may cost, whatever the objective.
    """

    instance: Instance
    objective: str
    vehicles: int
    capacity: float
    max_stops: int | None
    count_return: bool
    max_duration: float
    open_routes: bool
    vehicle_types: tuple[VehicleType, ...]
    max_cost: float

    def __init__(
        self,
        instance: Instance,
        objective: str = "minsum",
        vehicles: int | None = None,
        capacity: float | None = None,
        max_stops: int | None = None,
        count_return: bool = False,
        max_duration: float | None = None,
        open_routes: bool = False,
        vehicle_types: Sequence[VehicleType] | None = None,
        max_cost: float | None = None,
    ) -> None:
        if not isinstance(instance, Instance):
            raise InputError(f"instance must be an Instance, such as read() returns; got {instance!r:.80}")
        for name, flag in (("count_return", count_return), ("open_routes", open_routes)):
            if flag not in (True, False):
                raise InputError(f"{name} must be True or False, got {flag!r}")
        if count_return and open_routes:
            raise InputError("count_return and open_routes exclude each other: an open route has no return")
        if vehicle_types is None or isinstance(vehicle_types, _OneForEachDepot):
            vehicle_types = instance.vehicle_types
        types = () if vehicle_types is None else checked_types(vehicle_types, instance.depots)
        if vehicles is None:
            vehicles = sum(each.count for each in types) or instance.vehicles or 1
        vehicles = whole_number("vehicles", vehicles, 1)
        self.__dict__.update(
            instance=instance,
            objective=one_of("objective", objective, OBJECTIVES),
            vehicles=vehicles,
            capacity=non_negative("capacity", _first(capacity, instance.capacity)),
            max_stops=None if max_stops is None else whole_number("max_stops", max_stops, 1),
            count_return=bool(count_return),
            max_duration=non_negative("max_duration", _first(max_duration, instance.max_duration)),
            open_routes=bool(open_routes),
            vehicle_types=types or _OneForEachDepot(VehicleType(vehicles, at) for at in instance.depots),
            max_cost=non_negative("max_cost", _first(max_cost)),
        )

    @property
    def sites(self) -> int:
        return self.instance.sites

    @property
    def has_types(self) -> bool:
        """Whether the user or the file gave vehicle types."""
        return not isinstance(self.vehicle_types, _OneForEachDepot)

    @property
    def priced(self) -> bool:
        """Whether a plan's cost is anything but its travel."""
        return any(each.fixed_cost != 0 or each.unit_cost != 1 for each in self.vehicle_types)

    @cached_property
    def rules(self) -> tuple[str, ...]:
        """The rules of the road that are set, in words. The paper's problem has none."""
        instance = self.instance
        in_force = {
            "missing legs": instance.has_missing_legs,
            "time windows": instance.has_windows,
            "a route duration": self.max_duration < math.inf,
            "open routes": self.open_routes,
            "several depots": len(instance.depots) > 1,
            "vehicle types": self.has_types,
            "a cost limit": self.max_cost < math.inf,
        }
        return tuple(rule for rule, is_set in in_force.items() if is_set)

    def require_no_rules(self, method: str) -> None:
        """For a method that models only the paper's problem."""
        if self.rules:
            raise InputError(
                f"{method} does not model {' or '.join(self.rules)}; "
                "use the method auto, routes, search, dp, bard or bard-tight"
            )

    @cached_property
    def kinds(self) -> tuple[Kind, ...]:
        """`vehicle_types`, in the same order, with the problem's limits filled in."""
        return tuple(map(self._kind, self.vehicle_types))

    def _kind(self, given: VehicleType) -> Kind:
        start, closing = (float(at[given.depot]) for at in (self.instance.earliest, self.instance.latest))
        duration = _first(given.max_duration, self.max_duration)
        return Kind(
            most=min(given.count, self.vehicles, self.sites),
            stop_limit=min(given.max_stops or self.max_stops or self.sites, self.sites),
            depot=given.depot,
            capacity=_first(given.capacity, self.capacity),
            max_duration=duration,
            start=start,
            end=min(start + duration, math.inf if self.open_routes else closing),
            fixed_cost=given.fixed_cost,
            unit_cost=given.unit_cost,
        )

    @cached_property
    def fleet(self) -> int:
        """The most vehicles that a plan can use."""
        return min(self.vehicles, self.sites, sum(kind.most for kind in self.kinds))

    @cached_property
    def stop_limit(self) -> int:
        """The most sites on any one route, whether or not `max_stops` is set."""
        return max(kind.stop_limit for kind in self.kinds if kind.most)

    @cached_property
    def load_limit(self) -> float:
        """What a route's load is compared with: the largest capacity and its tolerance."""
        return max(kind.load_limit for kind in self.kinds if kind.most)

    @property
    def cost_limit(self) -> float:
        """What a plan's cost is compared with: `max_cost` and its tolerance."""
        return float(tolerated(self.max_cost))

    @property
    def capacitated(self) -> bool:
        """Whether a capacity can forbid a route."""
        return math.fsum(self.instance.demands) > min(kind.load_limit for kind in self.kinds if kind.most)

    @cached_property
    def arcs(self) -> Flags:
        """Whether a route may go from i to j. Like the arrays below, it is not to be changed."""
        arcs, depots = np.isfinite(self.travel), list(self.instance.depots)
        arcs[np.ix_(depots, depots)] = False
        np.fill_diagonal(arcs, False)
        return arcs

    @cached_property
    def travel(self) -> Floats:
        """What is driven from i to j. An open route ends with a leg of 0 to its depot."""
        travel = self.instance.times.copy()
        if self.open_routes:
            travel[:, list(self.instance.depots)] = 0
        return travel

    @cached_property
    def elapsed(self) -> Floats:
        """From one arrival to the next: service and travel. Going home counts if `count_return`."""
        elapsed = self.instance.times + self.instance.service[:, None]
        np.fill_diagonal(elapsed, 0)
        if not self.count_return:
            elapsed[:, list(self.instance.depots)] = 0
        return elapsed

    @property
    def legs(self) -> Floats:
        """What the objective adds up: `travel` for cost, and `elapsed` for minsum and minmax."""
        return self.travel if self.objective == "cost" else self.elapsed

    @cached_property
    def integral(self) -> bool:
        """Whether every plan's value is a whole number, so that a bound may be rounded up."""
        others = {
            "cost": [np.array([(kind.fixed_cost, kind.unit_cost) for kind in self.kinds])],
            "minsum": [self.instance.earliest, self.instance.weights],
            "minmax": [self.instance.earliest],
        }
        return all(bool((row == np.floor(row)).all()) for row in [*self.legs, *others[self.objective]])


def _first(*limits: float | None) -> float:
    """The first limit that is given, or none at all."""
    return next((limit for limit in limits if limit is not None), math.inf)
