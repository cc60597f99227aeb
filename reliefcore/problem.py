"""An instance together with a fleet and an objective."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from reliefcore.arrays import Flags, Floats
from reliefcore.errors import InputError
from reliefcore.instance import Instance
from reliefcore.validation import non_negative, one_of, whole_number

OBJECTIVES = ("cost", "minsum", "minmax")

#: A load may pass the capacity by this share, so that demands of 0.1 and 0.2 fit a capacity of 0.3.
LOAD_TOLERANCE = 1e-12


@dataclass(frozen=True, eq=False, init=False)
class Problem:
    """Serve each site once with at most `vehicles` routes that leave the depot at time 0.

    - `objective`: "cost" (total travel), "minsum" (weighted sum of arrivals) or "minmax" (latest arrival).
    - `vehicles`: None takes the file's fleet, else 1.
    - `capacity`: the most demand on one route. None takes the file's, if any; `math.inf` lifts it.
    - `max_stops`: the most sites on one route.
    - `count_return`: each used vehicle's return counts as one more arrival, of weight 1.
    """

    instance: Instance
    objective: str
    vehicles: int
    capacity: float
    max_stops: int | None
    count_return: bool

    def __init__(
        self,
        instance: Instance,
        objective: str = "minsum",
        vehicles: int | None = None,
        capacity: float | None = None,
        max_stops: int | None = None,
        count_return: bool = False,
    ) -> None:
        if not isinstance(instance, Instance):
            raise InputError(f"instance must be an Instance, such as read() returns; got {instance!r:.80}")
        if count_return not in (True, False):
            raise InputError(f"count_return must be True or False, got {count_return!r}")
        if vehicles is None:
            vehicles = instance.vehicles or 1
        if capacity is None:
            capacity = math.inf if instance.capacity is None else instance.capacity
        self.__dict__.update(
            instance=instance,
            objective=one_of("objective", objective, OBJECTIVES),
            vehicles=whole_number("vehicles", vehicles, 1),
            capacity=non_negative("capacity", capacity),
            max_stops=None if max_stops is None else whole_number("max_stops", max_stops, 1),
            count_return=bool(count_return),
        )

    @property
    def sites(self) -> int:
        return self.instance.sites

    @property
    def fleet(self) -> int:
        """The most vehicles that a plan can use."""
        return min(self.vehicles, self.sites)

    @property
    def stop_limit(self) -> int:
        """The most sites on one route, whether or not `max_stops` is set."""
        return min(self.max_stops or self.sites, self.sites)

    @property
    def load_limit(self) -> float:
        """What a route's load is compared with: the capacity and its tolerance."""
        return self.capacity * (1 + LOAD_TOLERANCE)

    @property
    def capacitated(self) -> bool:
        """Whether the capacity can forbid a route."""
        return math.fsum(self.instance.demands) > self.load_limit

    @cached_property
    def arcs(self) -> Flags:
        """Whether a route may drive from i to j. Like the arrays below, it is not to be changed."""
        return ~np.eye(self.sites + 1, dtype=bool)

    @cached_property
    def travel(self) -> Floats:
        """What driving from i to j adds to the cost."""
        return self.instance.times.copy()

    @cached_property
    def elapsed(self) -> Floats:
        """The time from one arrival to the next: service and travel. Going home counts if `count_return`."""
        elapsed = self.instance.times + self.instance.service[:, None]
        np.fill_diagonal(elapsed, 0)
        if not self.count_return:
            elapsed[:, 0] = 0
        return elapsed

    @property
    def legs(self) -> Floats:
        """What the objective adds up: `travel` for cost, and `elapsed` for minsum and minmax."""
        return self.travel if self.objective == "cost" else self.elapsed

    @cached_property
    def integral(self) -> bool:
        """Whether every plan's value is a whole number, so that a bound may be rounded up."""
        used = [*self.legs, self.instance.weights] if self.objective == "minsum" else self.legs
        return all(bool((row == np.floor(row)).all()) for row in used)

    def obstacle(self) -> str | None:
        """Why no plan can exist, if simple counting shows it."""
        demands, fleet = self.instance.demands, self.fleet
        heaviest = int(demands.argmax())
        if demands[heaviest] > self.load_limit:
            name = self.instance.names[heaviest]
            return f"site {name} needs {demands[heaviest]:g}, more than the capacity of {self.capacity:g}"
        if math.fsum(demands) > fleet * self.load_limit * (1 + LOAD_TOLERANCE):
            return f"{fleet} vehicle(s) of capacity {self.capacity:g} cannot carry {demands.sum():g} in all"
        if self.sites > fleet * self.stop_limit:
            return f"{fleet} vehicle(s) with {self.stop_limit} stop(s) each cannot visit {self.sites} sites"
        return None
