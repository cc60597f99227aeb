"""What a solve returns, and its saved form."""

from dataclasses import dataclass, field
from enum import StrEnum
from typing import Any, NamedTuple, Self

from reliefcore import notebook
from reliefcore.arrays import Routes
from reliefcore.display import number, percent, problem_in_words
from reliefcore.errors import InputError
from reliefcore.identity import described
from reliefcore.problem import Problem
from reliefcore.readable import Readable

#: The number in every saved plan. A change of meaning needs a new number and a migration in `from_dict`.
FORMAT = 1


class Status(StrEnum):
    OPTIMAL = "optimal"  # a valid lower bound meets the value
    FEASIBLE = "feasible"  # a plan without that proof
    INFEASIBLE = "infeasible"  # a proof that no plan exists
    UNKNOWN = "unknown"  # neither


class Progress(NamedTuple):
    """The best value and bound at one moment of a solve."""

    seconds: float
    value: float | None
    bound: float | None

    @property
    def gap(self) -> float | None:
        return relative_gap(self.value, self.bound)


@dataclass(frozen=True, repr=False)
class Result:
    """The best plan and bound of a solve. `names` and `arrivals` are indexed by place."""

    status: Status
    objective: str
    method: str
    value: float | None
    bound: float | None
    start_value: float | None
    seconds: float
    routes: Routes
    names: list[str]
    arrivals: list[float] | None
    metrics: dict[str, float] | None
    warnings: list[str]
    #: The fields below describe the run and are not saved.
    interrupted: bool = field(default=False, compare=False)
    trace: list[Progress] = field(default_factory=list, compare=False)
    statistics: dict[str, float] = field(default_factory=dict, compare=False)
    problem: Problem | None = field(default=None, compare=False)
    #: For each route, its index in `problem.vehicle_types`. It is saved.
    route_types: list[int] = field(default_factory=list)
    #: From `solve(certify=True)`: a proof for `verify_certificate`. It is saved apart from the plan.
    certificate: dict[str, Any] | None = field(default=None, compare=False)
    #: The version and the seed that made the result. Both are saved, and None in a plan that lacks them.
    release: str | None = field(default=None, compare=False)
    seed: int | None = field(default=None, compare=False)
    #: What a reopened plan said of its problem: the terms, and a digest of the instance.
    saved_problem: dict[str, Any] | None = field(default=None, compare=False)

    def __post_init__(self) -> None:
        if not self.route_types and isinstance(self.routes, list):  # as in a plan saved with one type alone
            object.__setattr__(self, "route_types", [0] * len(self.routes))

    @property
    def gap(self) -> float | None:
        """(value - bound) / value."""
        return relative_gap(self.value, self.bound)

    def to_dict(self) -> dict[str, Any]:
        """The saved form, ready for `json.dumps`."""
        saved = {key: getattr(self, key) for key in (*_SAVED, "route_types", "release", "seed")}
        posed = self.saved_problem if self.problem is None else described(self.problem)
        return {"format": FORMAT} | saved | {"status": str(self.status), "problem": posed}

    @classmethod
    def from_dict(cls, saved: dict[str, Any], problem: Problem | None = None) -> Self:
        """Open what `to_dict` saved."""
        if saved.get("format") != FORMAT:
            raise InputError(f"this release reads plans of format {FORMAT}, got {saved.get('format')!r}")
        if missing := [key for key in _SAVED if key not in saved]:
            raise InputError(f"the saved plan lacks {', '.join(missing)}")
        if saved["status"] not in list(Status):
            raise InputError(f"status must be one of {', '.join(Status)}; got {saved['status']!r}")
        fields = {key: saved[key] for key in _SAVED if key not in ("status", "gap")}
        fields |= {key: saved[key] for key in ("route_types", "release", "seed") if key in saved}
        return cls(Status(saved["status"]), **fields, problem=problem, saved_problem=saved.get("problem"))

    def __repr__(self) -> str:
        return (
            f"Result({self.status}, {self.objective}={self.value}, bound={self.bound}, "
            f"method={self.method!r}, routes={self.routes})"
        )

    def _repr_html_(self) -> str:
        setting = f"{problem_in_words(self.problem)}; " if self.problem else ""
        parts = [
            notebook.heading_html(headline(self), f"{setting}method {self.method}, {self.seconds:.2f} s"),
            notebook.measures_html(self.metrics, self.problem) if self.metrics else "",
            notebook.routes_html(self.routes, self.names, self.arrivals, self.problem, self.route_types),
            *map(notebook.warning_html, self.warnings),
        ]
        return f"<div>{''.join(parts)}</div>"


_SAVED = (
    *("status", "objective", "method", "value", "bound", "gap", "start_value", "seconds"),
    *("routes", "names", "arrivals", "metrics", "warnings"),
)


def proof_in_words(result: Result) -> str:
    """What is known of the result's value."""
    if result.status == Status.OPTIMAL:
        return "optimal"
    if result.status == Status.INFEASIBLE:
        return "infeasible, no plan exists"
    bound = "no bound" if result.bound is None else f"bound {number(result.bound)}"
    if result.problem is not None and result.bound is not None:
        bound = f"bound {Readable(result.problem).value(result.objective, result.bound)}"
    if result.status == Status.UNKNOWN:
        return f"unknown, no plan found, {bound}"
    return f"feasible, {bound}" + ("" if result.gap is None else f", gap {percent(result.gap)}")


def headline(result: Result) -> str:
    """Such as "minsum 2192: optimal", or with units "latest arrival 4 h 10 min: optimal"."""
    if result.problem is not None:
        return (
            f"{Readable(result.problem).objective(result.objective, result.value)}: {proof_in_words(result)}"
        )
    value = "" if result.value is None else f" {number(result.value)}"
    return f"{result.objective}{value}: {proof_in_words(result)}"


def relative_gap(value: float | None, bound: float | None) -> float | None:
    if value is None or bound is None:
        return None
    return (value - bound) / value if value > 0 else 0.0


def plain(amount: float) -> float:
    """A Python number that prints without ".0" where it is whole."""
    return int(amount) if float(amount).is_integer() and abs(amount) < 2**53 else float(amount)
