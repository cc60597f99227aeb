"""One problem of Figure 10."""

from dataclasses import dataclass

from reliefcore.result import Status


@dataclass(frozen=True)
class Point:
    """One problem: a row of figure10.csv. `optimum` is only a best plan unless its status says "optimal"."""

    instance: str
    sites: int
    objective: str
    vehicles: int
    heuristic: float | None
    mip: float | None
    mip_bound: float | None
    mip_status: str
    optimum: float | None
    optimum_status: str
    heuristic_seconds: float | None
    mip_seconds: float | None
    optimum_seconds: float | None
    mip_start: str

    @property
    def proven(self) -> bool:
        return self.optimum_status == Status.OPTIMAL

    def above_optimum(self, value: float | None) -> float | None:
        """A value's distance above the proven optimum, as a share of it."""
        return value / self.optimum - 1 if self.proven and self.optimum and value is not None else None
