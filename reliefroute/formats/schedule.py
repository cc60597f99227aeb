"""A plan as each vehicle's list of stops."""

import math
from typing import NamedTuple

from reliefcore.arrays import RoutesLike
from reliefcore.instance import Instance
from reliefcore.measures import route_arrivals


class Stop(NamedTuple):
    place: int
    name: str
    leg: float
    arrival: float
    departure: float
    demand: float


class Trip(NamedTuple):
    """One vehicle's work: its stops at sites, then its way home."""

    vehicle: int
    stops: list[Stop]
    home: Stop

    @property
    def load(self) -> float:
        return math.fsum(stop.demand for stop in self.stops)

    @property
    def travel(self) -> float:
        return math.fsum(stop.leg for stop in [*self.stops, self.home])


def schedule(instance: Instance, routes: RoutesLike) -> list[Trip]:
    trips = []
    for vehicle, route in enumerate(routes, 1):
        visits = zip([0, *route], [*route, 0], route_arrivals(instance, route), strict=True)
        *stops, home = (
            Stop(
                place=int(place),
                name=instance.names[place],
                leg=float(instance.times[before, place]),
                arrival=float(arrival),
                departure=float(arrival + instance.service[place]),
                demand=float(instance.demands[place]),
            )
            for before, place, arrival in visits
        )
        trips.append(Trip(vehicle, stops, home))
    return trips
