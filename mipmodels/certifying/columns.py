"""Routes as the columns of the master, and its rows."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any, Self

import numpy as np

from mipmodels.certifying.model import Model
from reliefcore.arrays import Flags, Floats, Ints

#: A listed set of sites is two words of this many bits.
BITS = 63


@dataclass(frozen=True)
class Columns:
    #: The nodes in order, from the start node on, and padded with the end node.
    walks: np.ndarray
    value: Ints
    cost: Ints
    type: Ints

    @classmethod
    def of(cls, model: Model, index: int, walks: np.ndarray) -> Self:
        """Those of the walks that a vehicle of this type can drive."""
        roads, n = model.roads[index], model.n
        tails, heads = walks[:, :-1], walks[:, 1:]
        steps = np.where(tails > n, 0, roads.step[tails, heads]).astype(float)
        driven = np.cumsum(steps, axis=1)
        clocks = driven + np.maximum.accumulate(
            np.maximum(roads.opens[heads] - driven, roads.opens[n]), axis=1
        )
        value = (roads.value[tails, heads] + (tails <= n) * roads.weight[heads] * clocks).sum(axis=1)
        fits = (clocks <= roads.closes[heads]).all(axis=1) & (value < 2.0**62)
        fits &= roads.load[walks].sum(axis=1) <= roads.capacity
        fits &= roads.stop[walks].sum(axis=1) <= roads.max_stops
        cost = roads.cost[tails, heads].sum(axis=1)
        return cls(walks[fits], value[fits].astype(np.int64), cost[fits], np.full(fits.sum(), index))

    @classmethod
    def none(cls, model: Model) -> Self:
        return cls.of(model, 0, np.zeros((0, 2), np.int16))

    def __len__(self) -> int:
        return len(self.value)

    def __getitem__(self, which: Any) -> "Columns":
        return Columns(self.walks[which], self.value[which], self.cost[which], self.type[which])

    def __add__(self, other: "Columns") -> "Columns":
        if not len(self) or not len(other):
            return self if len(self) else other
        walks = np.full(
            (len(self) + len(other), max(self.walks.shape[1], other.walks.shape[1])), self.walks[0, -1]
        )
        walks[: len(self), : self.walks.shape[1]], walks[len(self) :, : other.walks.shape[1]] = (
            self.walks,
            other.walks,
        )
        rest = (np.append(getattr(self, name), getattr(other, name)) for name in ("value", "cost", "type"))
        return Columns(walks, *rest)

    def visits(self, n: int) -> Floats:
        """How often each route visits each site."""
        cells = np.arange(len(self))[:, None] * (n + 2) + self.walks
        return (
            np.bincount(cells.ravel(), minlength=len(self) * (n + 2)).reshape(-1, n + 2)[:, :n].astype(float)
        )

    def flows(self, shares: Floats, n: int) -> Floats:
        """The flow on each leg."""
        flows = np.zeros((n + 2, n + 2))
        np.add.at(flows, (self.walks[:, :-1], self.walks[:, 1:]), shares[:, None])
        flows[n + 1, n + 1] = 0
        return flows


@dataclass(frozen=True)
class Rows:
    """Sets of sites, a flag for each node: first each site alone, then all sites, then cuts and branches.

    A row counts how often a route enters its set, or once routes are listed, whether it visits the set.
    A row of `pairs` counts half the visits, rounded down. The master adds the vehicle types and the budget.
    """

    sets: Flags
    pairs: Flags
    lower: Floats
    upper: Floats

    @classmethod
    def of(cls, model: Model, sets: Flags, pairs: bool = False) -> Self:
        """With the limits that hold for every plan."""
        sizes, kinds = sets.sum(axis=1), np.full(len(sets), pairs)
        if pairs:
            return cls(sets, kinds, np.full(len(sets), -np.inf), (sizes // 2).astype(float))
        upper = np.where(sizes == model.n, model.fleet, sizes).astype(float)
        return cls(sets, kinds, model.vehicles_needed(sets).astype(float), upper)

    @classmethod
    def first(cls, model: Model) -> Self:
        n = model.n
        return cls.of(model, np.vstack([np.eye(n, n + 2, dtype=bool), np.arange(n + 2) < n]))

    def __len__(self) -> int:
        return len(self.sets)

    def __getitem__(self, which: Any) -> "Rows":
        return Rows(self.sets[which], self.pairs[which], self.lower[which], self.upper[which])

    def __add__(self, other: "Rows") -> "Rows":
        """A row that is there already is not added."""
        known = set(self.keys)
        other = other[list({key: at for at, key in enumerate(other.keys) if key not in known}.values())]
        names = ("sets", "pairs", "lower", "upper")
        return Rows(*(np.concatenate([getattr(self, name), getattr(other, name)]) for name in names))

    @cached_property
    def keys(self) -> list[bytes]:
        return [row.tobytes() for row in np.column_stack([self.sets, self.pairs])]

    def limited(self, row: int, lower: float, upper: float) -> "Rows":
        lowers, uppers = self.lower.copy(), self.upper.copy()
        lowers[row], uppers[row] = max(lowers[row], lower), min(uppers[row], upper)
        return Rows(self.sets, self.pairs, lowers, uppers)

    def entries(self, flows: Floats) -> Floats:
        return ((~self.sets @ flows) * self.sets).sum(axis=1)

    def counts(self, columns: Columns, listed: bool) -> Floats:
        """The coefficients, a line for each route."""
        n = self.sets.shape[1] - 2
        counts = columns.visits(n) @ self.sets[:, :n].T
        if listed:
            return np.where(self.pairs, counts // 2, counts > 0)
        wide = np.flatnonzero(self.sets.sum(axis=1) > 1)
        inside = np.ascontiguousarray(self.sets[wide].T)[columns.walks]
        counts[:, wide] = (inside[:, 1:] > inside[:, :-1]).sum(axis=1)
        return counts
