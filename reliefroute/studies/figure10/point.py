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
    #: Where the `mip` fields started: "heuristic", or "cold" if the fields below are the same solve.
    mip_start: str
    cold_mip: float | None = None
    cold_mip_bound: float | None = None
    cold_mip_status: str = "unknown"
    cold_mip_seconds: float | None = None

    @property
    def warm_mip(self) -> float | None:
        return None if self.mip_start == "cold" else self.mip

    @property
    def best_mip_bound(self) -> float | None:
        return max(
            (bound for bound in (self.mip_bound, self.cold_mip_bound) if bound is not None), default=None
        )

    @property
    def proven(self) -> bool:
        return self.optimum_status == Status.OPTIMAL

    def above_optimum(self, value: float | None) -> float | None:
        """A value's distance above the proven optimum, as a share of it."""
        return value / self.optimum - 1 if self.proven and self.optimum and value is not None else None
