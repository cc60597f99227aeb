"""A plan as each vehicle's list of stops."""

import math
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from reliefcore.arrays import Floats
from reliefcore.errors import InputError
from reliefcore.instance import Instance
from reliefcore.measures import route_arrivals
from reliefcore.problem import Problem
from reliefcore.result import Result


class Stop(NamedTuple):
    place: int
    name: str
    leg: float
    #: When the service starts. A vehicle that is early has spent `waiting` at the site by then.
    arrival: float
    departure: float
    demand: float
    waiting: float
    #: What the vehicle carries as it leaves.
    aboard: float


class Trip(NamedTuple):
    """One vehicle's work: it leaves its depot, stops at sites, and comes home unless its route is open."""

    vehicle: int
    #: Its index in `Problem.vehicle_types`, and that type's name. The name is empty without types.
    type: int
    type_name: str
    start: Stop
    stops: list[Stop]
    home: Stop | None
    travel: float
    cost: float

    @property
    def title(self) -> str:
        return f"Vehicle {self.vehicle}" + (f" ({self.type_name})" if self.type_name else "")

    @property
    def load(self) -> float:
        return self.start.aboard

    @property
    def arrivals(self) -> list[Stop]:
        """The stops, and the return if there is one."""
        return [*self.stops, self.home] if self.home else self.stops

    @property
    def legs(self) -> list[tuple[int, int]]:
        return list(pairwise(stop.place for stop in [self.start, *self.arrivals]))


def schedule(result: Result) -> list[Trip]:
    if result.problem is None:
        raise InputError("a schedule or a map needs the result's problem; pass it to Result.from_dict")
    driven = enumerate(zip(result.routes, result.route_types, strict=True), 1)
    return [_trip(result.problem, vehicle, route, index) for vehicle, (route, index) in driven]


def leg_path(instance: Instance, origin: int, destination: int) -> Floats:
    """The coordinates along a leg, both ends included: by road if the roads are known, else straight."""
    assert instance.coordinates is not None
    ends = instance.coordinates[[origin, destination], :2]
    if instance.roads is None:
        return ends
    return np.vstack([ends[0], instance.roads.path(origin, destination)[1:-1, :2], ends[1]])


def trip_path(instance: Instance, trip: Trip) -> Floats:
    """The coordinates along all of a trip's legs."""
    first, *others = (leg_path(instance, *leg) for leg in trip.legs)
    return np.vstack([first, *(path[1:] for path in others)])


def _trip(problem: Problem, vehicle: int, route: list[int], index: int) -> Trip:
    instance, kind = problem.instance, problem.kinds[index]
    demands, depot = instance.demands[route].tolist(), kind.depot
    visits = [Stop(depot, instance.names[depot], 0.0, kind.start, kind.start, 0.0, 0.0, math.fsum(demands))]
    places = route if problem.open_routes else [*route, depot]
    for place, arrival in zip(places, route_arrivals(instance, route, depot).tolist(), strict=False):
        leg = float(instance.times[visits[-1].place, place])
        early = float(instance.earliest[place]) - (visits[-1].departure + leg)
        visits.append(
            Stop(
                place=int(place),
                name=instance.names[place],
                leg=leg,
                arrival=arrival,
                departure=arrival + float(instance.service[place]),
                demand=float(instance.demands[place]),
                waiting=early if early > 1e-12 * arrival else 0.0,
                aboard=math.fsum(demands[len(visits) :]),
            )
        )
    travel = math.fsum(stop.leg for stop in visits)
    return Trip(
        vehicle=vehicle,
        type=index,
        type_name=problem.vehicle_types[index].name or (f"type {index}" if problem.has_types else ""),
        start=visits[0],
        stops=visits[1 : len(route) + 1],
        home=None if problem.open_routes else visits[-1],
        travel=travel,
        cost=kind.fixed_cost + kind.unit_cost * travel,
    )
