"""A plan as a file gives it, before anything is checked."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple, Self

from reliefcore.arrays import Routes
from reliefcore.measures import best_types
from reliefcore.problem import Problem


class Claim(NamedTuple):
    """A value that a file states for its plan, and how far off the file's own precision lets it be."""

    #: Empty where the file does not say which it means.
    objective: str
    value: float
    tolerance: float


@dataclass(frozen=True)
class Plan:
    """Routes as a file gives them. Whether they are feasible is for the checker to say."""

    routes: Routes
    claim: Claim | None = None
    warnings: list[str] = field(default_factory=list)
    #: For each route, its index in the problem's `vehicle_types`. None where the file does not say.
    route_types: list[int] | None = None
    #: The depot that is written at each route's ends, if there are several depots and any is written.
    depots: list[int | None] = field(default_factory=list)

    @classmethod
    def as_written(
        cls,
        routes: Routes,
        types: list[int] | None,
        depots: Sequence[int],
        claim: Claim | None,
        warnings: Sequence[str] = (),
    ) -> Self:
        """Some programs write the depot at a route's ends, and an empty route for a vehicle that stays."""
        homes = [next((end for end in route[:1] + route[-1:] if end in depots), None) for route in routes]
        routes = [
            route[route[:1] == [home] : -1 if route[-1:] == [home] else None]
            for route, home in zip(routes, homes, strict=True)
        ]
        used = [at for at, route in enumerate(routes) if route]
        say_depots = len(depots) > 1 and any(homes[at] is not None for at in used)
        return cls(
            [routes[at] for at in used],
            claim,
            list(warnings),
            None if types is None else [types[at] for at in used],
            [homes[at] for at in used] if say_depots else [],
        )

    def mismatches(self, problem: Problem) -> list[str]:
        """The vehicles that the plan names and the problem does not have."""
        kinds, found = problem.kinds, []
        for at in range(len(self.routes)):
            index = None if self.route_types is None else self.route_types[at]
            depot = self.depots[at] if self.depots else None
            if index is not None and index >= len(kinds):
                found.append(
                    f"route {at + 1} has vehicle type {index}, but the last type is {len(kinds) - 1}; "
                    "pass the depots and the fleet that the plan was made with"
                )
            elif depot not in [None, *(kind.depot for kind in (kinds if index is None else [kinds[index]]))]:
                vehicle = "no vehicle" if index is None else f"no vehicle of type {index}"
                found.append(f"route {at + 1} leaves from depot {depot}, which has {vehicle}")
        return found

    def types_in(self, problem: Problem) -> list[int] | None:
        """What to give the checker, if there are no `mismatches`. A route stays at a depot that it names."""
        if self.route_types is not None or not self.depots:
            return self.route_types
        sites = set(problem.instance.site_numbers.tolist())
        if not sites.issuperset(site for route in self.routes for site in route):
            return None  # the checker names the strangers, whatever the types

        def roomiest(depot: int | None) -> int:
            there = [at for at, kind in enumerate(problem.kinds) if depot in (None, kind.depot)]
            return max(there, key=lambda at: (problem.kinds[at].most > 0, problem.kinds[at].capacity))

        return best_types(problem, self.routes, self.depots) or list(map(roomiest, self.depots))
