"""The seven fleets of section 7.3."""

import math
from typing import NamedTuple

from reliefcore.instance import Instance
from reliefcore.problem import Problem

TIGHT, HALFWAY, UNLIMITED = 1, 2, 3


class Fleet(NamedTuple):
    vehicles: int
    #: The paper's C: how loose the stop limit is.
    level: int

    def max_stops(self, sites: int) -> int:
        """The paper's Q."""
        tight = math.ceil(sites / self.vehicles)
        return {TIGHT: tight, HALFWAY: math.ceil((tight + sites) / 2), UNLIMITED: sites}[self.level]

    def problem(self, instance: Instance, objective: str) -> Problem:
        stops = self.max_stops(instance.sites)
        return Problem(
            instance, objective, self.vehicles, math.inf, stops if stops < instance.sites else None
        )

    def __str__(self) -> str:
        return "k=1" if self.vehicles == 1 else f"k={self.vehicles}, C={self.level}"


ONE_VEHICLE = Fleet(1, TIGHT)

#: In the order of solving: each comes after every fleet that allows all its plans, whose proof may settle it.
FLEETS = (
    *(Fleet(10, UNLIMITED), Fleet(5, UNLIMITED), ONE_VEHICLE),
    *(Fleet(10, HALFWAY), Fleet(5, HALFWAY), Fleet(10, TIGHT), Fleet(5, TIGHT)),
)
