"""A certificate as plain data."""

import math
from typing import Any, NamedTuple

from reliefcore.arrays import Routes
from reliefcore.problem import Problem
from reliefcore.result import plain

FORMAT = 1
#: The checker's limits.
_MOST_PLACES, _MOST_TYPES, _MOST_LEGS = 1_201, 1_000, 3_000_000


class Proof(NamedTuple):
    #: Infinite if there is no plan.
    bound: float
    written: dict[str, Any] | None
    #: Why it ended short of the plan's value, if it did.
    shortfall: str = ""


def too_large(problem: Problem) -> str | None:
    places, types = problem.instance.places, len(problem.kinds)
    if places > _MOST_PLACES:
        return f"one can hold at most {_MOST_PLACES:,} places"
    most = min(_MOST_TYPES, _MOST_LEGS // places**2)
    return f"one of {places:,} places can hold at most {most:,} vehicle types" if types > most else None


def statement(problem: Problem) -> dict[str, Any]:
    """The problem, with every default filled in and null for infinity."""
    instance = problem.instance
    per_place = ("demands", "weights", "service", "earliest", "latest")
    types = [
        {
            "count": kind.most,
            "depot": kind.depot,
            "max_stops": kind.stop_limit,
            **{
                name: _number(getattr(kind, name))
                for name in ("capacity", "max_duration", "fixed_cost", "unit_cost")
            },
        }
        for kind in problem.kinds
    ]
    return {
        "objective": problem.objective,
        "times": [list(map(_number, row)) for row in instance.times.tolist()],
        **{name: list(map(_number, getattr(instance, name).tolist())) for name in per_place},
        "depots": sorted(instance.depots),
        "vehicles": problem.fleet,
        "vehicle_types": types,
        "count_return": problem.count_return,
        "open_routes": problem.open_routes,
        "max_cost": _number(problem.max_cost),
    }


def certificate(
    problem: Problem, routes: Routes, types: list[int], value: float, proof: Proof
) -> dict[str, Any]:
    return {
        "format": FORMAT,
        "value": _number(value),
        "bound": _number(min(proof.bound, value)),
        "routes": [list(route) for route in routes],
        **({"route_types": list(types)} if len(problem.kinds) > 1 else {}),
        "problem": statement(problem),
        "proof": proof.written,
    }


def _number(amount: float) -> float | None:
    return None if amount == math.inf else plain(amount)
