"""One formulation's figures on one problem."""

from dataclasses import dataclass
from typing import Any, Self

from reliefcore.result import Result


@dataclass(frozen=True)
class Rung:
    """None stands for a figure that was not measured in time, or not reported."""

    name: str
    variables: int | None
    rows: int | None
    #: The optimum with fractional x, before the solver's own presolve and cuts.
    lp_bound: float | None
    nodes: int | None
    result: Result

    @classmethod
    def of(cls, result: Result, relaxation: dict[str, Any]) -> Self:
        size = relaxation.get("variables"), relaxation.get("rows")
        nodes = result.statistics.get("nodes")
        return cls(
            result.method, *size, relaxation.get("lp_bound"), None if nodes is None else int(nodes), result
        )

    @property
    def seconds(self) -> float:
        return self.result.seconds

    @property
    def gap(self) -> float | None:
        return self.result.gap
