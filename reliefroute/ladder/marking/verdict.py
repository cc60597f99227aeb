"""What `check_formulation` returns, and how it reads."""

import math
from dataclasses import dataclass, fields
from typing import Any

import numpy as np

from reliefcore.arrays import Routes
from reliefcore.display import number
from reliefcore.problem import Problem
from reliefcore.vehicles import VehicleType


@dataclass(frozen=True, repr=False)
class Mistake:
    problem: Problem
    cause: str
    #: By the dynamic program. None, and no routes, if there is no plan.
    optimum: float | None
    routes: Routes
    #: The model's own optimum, and the arcs whose x is not 0 there.
    model_value: float | None
    x: dict[tuple[int, int], float]

    def __repr__(self) -> str:
        truth = "there is no plan" if self.optimum is None else f"{number(self.optimum)}, by {self.routes}"
        lines = [f"On this problem {self.cause}.", "", as_code(self.problem), "", f"the optimum: {truth}"]
        if self.x:
            arcs = (
                f"{i}>{j}" + f" ({share:.3g})" * (abs(share - 1) > 1e-4) for (i, j), share in self.x.items()
            )
            lines.append(f"the model:   {number(self.model_value)}, with the arcs {', '.join(arcs)}")
        return "\n".join(lines)


@dataclass(frozen=True, repr=False)
class FormulationCheck:
    """True if the formulation passed. That is evidence, and no proof, that it is right."""

    name: str
    #: What kind of problems were tried.
    scope: str
    tried: int
    #: How many more the formulation refused.
    refused: int
    #: False if the time ran out first.
    complete: bool
    #: The smallest problem found that it gets wrong.
    mistake: Mistake | None

    @property
    def passed(self) -> bool:
        return self.complete and self.mistake is None

    def __bool__(self) -> bool:
        return self.passed

    def __repr__(self) -> str:
        if self.mistake is not None:
            return f"{self.name} is wrong. {self.mistake}"
        refused = f" It refused {self.refused} more." * bool(self.refused)
        late = " The time ran out before the rest were tried, so it has not passed." * (not self.complete)
        return f"{self.name} is right on {self.tried} problems ({self.scope}).{refused}{late}"


def as_code(problem: Problem) -> str:
    """Python that poses the problem again, without the arguments that have their defaults."""
    instance, sites = problem.instance, problem.instance.site_numbers
    places = [_literal(instance.times)]
    for name, default in (
        ("demands", 1),
        ("weights", 1),
        ("service", 0),
        ("earliest", 0),
        ("latest", math.inf),
    ):
        amounts = getattr(instance, name)
        if ((amounts[sites] if default == 1 else amounts) != default).any():
            places.append(f"{name}={_literal(amounts)}")
    places += [f"depots={list(instance.depots)}"] * (len(instance.depots) > 1)
    terms = [f'"{problem.objective}"', f"vehicles={problem.vehicles}"]
    for name in ("capacity", "max_stops", "count_return", "max_duration", "open_routes", "max_cost"):
        if (value := getattr(problem, name)) is not False and value not in (None, math.inf):
            terms.append(f"{name}={_literal(value)}")
    terms += [f"vehicle_types={_literal(problem.vehicle_types)}"] * problem.has_types
    return (
        f"    instance = rr.Instance.from_matrix({', '.join(places)})\n"
        f"    problem = rr.Problem(instance, {', '.join(terms)})"
    )


def _literal(value: Any) -> str:
    if isinstance(value, VehicleType):
        given = [field.name for field in fields(value) if getattr(value, field.name) != field.default]
        return f"rr.VehicleType({', '.join(f'{name}={_literal(getattr(value, name))}' for name in given)})"
    if isinstance(value, np.ndarray | tuple):
        return f"[{', '.join(map(_literal, value))}]"
    if isinstance(value, float):
        return (
            'float("inf")' if value == math.inf else repr(int(value) if value.is_integer() else float(value))
        )
    return repr(value)
