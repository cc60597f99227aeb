"""What identifies a problem: its terms and its instance's numbers. Names and file paths play no part.

A rule of the road appears only where it is set, so a problem without any is identified as it always was.
"""

import hashlib
import json
import math
from collections.abc import Iterator
from dataclasses import asdict
from typing import Any

import numpy as np

from reliefcore.instance import Instance
from reliefcore.problem import Problem


def terms_of(problem: Problem) -> dict[str, Any]:
    """The arguments of `Problem`, ready for `json.dumps`."""
    terms = {
        "objective": problem.objective,
        "vehicles": problem.vehicles,
        "capacity": problem.capacity if math.isfinite(problem.capacity) else None,
        "max_stops": problem.max_stops,
        "count_return": problem.count_return,
    }
    rules = {
        "max_duration": problem.max_duration if math.isfinite(problem.max_duration) else None,
        "open_routes": problem.open_routes or None,
        "vehicle_types": [*map(_type_terms, problem.vehicle_types)] if problem.has_types else None,
        "max_cost": problem.max_cost if math.isfinite(problem.max_cost) else None,
    }
    return terms | {name: rule for name, rule in rules.items() if rule is not None}


def described(problem: Problem) -> dict[str, Any]:
    """What a saved plan says of its problem."""
    return terms_of(problem) | {"digest": digest(problem.instance)}


def _type_terms(vehicle: Any) -> dict[str, Any]:
    """None takes the problem's limit, so a lifted one needs a word of its own."""
    terms = {name: "none" if term == math.inf else term for name, term in asdict(vehicle).items()}
    return {name: term for name, term in terms.items() if name != "name"}


def digest(instance: Instance, terms: dict[str, Any] | None = None) -> str:
    """24 hexadecimal digits of the SHA-256 of the terms, if any are given, and of the instance's numbers."""
    hashed = hashlib.sha256(b"" if terms is None else json.dumps(terms, sort_keys=True).encode())
    for part in _numbers(instance):
        hashed.update(part)
    return hashed.hexdigest()[:24]


def _numbers(instance: Instance) -> Iterator[bytes | memoryview]:
    arrays = [instance.times, instance.demands, instance.weights, instance.service]
    arrays += [instance.earliest, instance.latest] if instance.has_windows else []
    for array in arrays:
        yield np.ascontiguousarray(array, "<f8").data
    if len(instance.depots) > 1:
        yield f"depots {list(instance.depots)}".encode()
