"""Pricing over ng-walks, what the sites remember, and listing."""

from typing import Any

import numpy as np

from mipmodels.certifying.columns import Columns
from mipmodels.certifying.labelling import FIELDS, NODE, PARENT, TOO_LARGE, Graph, sweep
from mipmodels.certifying.listing import list_routes
from mipmodels.certifying.master import Multipliers, TooHard
from mipmodels.certifying.model import NEVER, Model
from reliefcore.arrays import Flags, Ints
from reliefcore.run import Run

_FIRST_MEMORY, _LARGEST_MEMORY = 4, 24
#: Up to this many sites, each remembers all others from the start.
_TINY = 7
_MOST_LABELS = 3_000_000
#: For each effort: from how many sites a leg to each site is tried, and whether dominance is exact.
_EFFORTS = ((8, False), (8, True), (None, True))


class Overflow(TooHard):
    """One pricing needs too many labels."""


class WalkPricer:
    efforts = len(_EFFORTS)

    def __init__(self, model: Model, run: Run, remembers: bool = True) -> None:
        self._model, self._run, n = model, run, model.n
        #: Whether site i remembers site j.
        self.memories: Flags = np.zeros((n + 2, n + 2), bool)
        nearest = np.argsort(model.distances, axis=1, kind="stable")[:, : n if n <= _TINY else _FIRST_MEMORY]
        self.memories[np.arange(n)[:, None], nearest] = remembers
        np.fill_diagonal(self.memories, False)
        self._useful = np.zeros((n + 2, n + 2), bool)
        self._labels = np.empty((_MOST_LABELS, FIELDS), np.int64)  # only the pages in use take memory
        self._set_bits()
        #: The labels of the last exact pricing, and of all pricings.
        self.last_labels = self.all_labels = 0

    def price(self, multipliers: Multipliers, effort: int, known: Columns) -> tuple[int, Columns]:
        model, least, found = self._model, NEVER, Columns.none(self._model)
        reduced: list[int] = []
        self._useful[known.walks[:, :-1], known.walks[:, 1:]] = True
        for index in np.flatnonzero(model.counts).tolist():
            _, labels, best = self._sweep(multipliers, index, effort)
            best = best[best[:, 0] < NEVER]
            best = best[np.argsort(best[:, 0], kind="stable")[:150]]
            least, at, nodes = min([least, *best[:1, 0].tolist()]), best[:, 1], [np.full(len(best), model.n)]
            while len(nodes) < 2 or (nodes[-1] <= model.n).any():
                nodes.append(labels[at, NODE])
                at = labels[at, PARENT]
            routes = Columns.of(model, index, np.column_stack(nodes).astype(np.int16))
            found, reduced = found + routes, [*reduced, *best[: len(routes), 0]]
        return least, found[np.argsort(reduced, kind="stable")]

    def step(self, multipliers: Multipliers, name: str) -> dict[str, Any]:
        memories = [self._model.places(row) for row in self.memories[: self._model.n]]
        return multipliers.step(name) | {"memories": memories}

    def listed(self, multipliers: Multipliers, most: int) -> Columns | None:
        """The routes within the gap, unless there are too many."""
        model, pool = self._model, Columns.none(self._model)
        for index in np.flatnonzero(model.counts).tolist():
            graph, labels, _ = self._sweep(multipliers, index, self.efforts - 1)
            gap = model.cutoff - multipliers.earned
            if (routes := list_routes(model, index, graph, labels, gap, most, self._run.stop_flag)) is None:
                return None
            pool += routes
        return pool

    def learn(self, used: Columns) -> bool:
        """Let the sites on the walks' shortest circles remember the site that comes twice."""
        n, learnt = self._model.n, False
        for walk in used.walks.tolist():
            seen: dict[int, int] = {}
            circles = []
            for at, site in enumerate(walk):
                if site < n and site in seen:
                    circles.append((at - seen[site], site, walk[seen[site] + 1 : at]))
                seen[site] = at
            for length, site, between in sorted(circles):
                room = (
                    self.memories[between].sum(axis=1) - self.memories[between, site]
                ).max() < _LARGEST_MEMORY
                if room and length <= max(5, min(circles)[0]):
                    self.memories[between, site], learnt = True, True
        self._set_bits()
        return learnt

    def allowed(self, columns: Columns) -> Columns:
        """Those that the present memories allow."""
        memory, fine = np.zeros((len(columns), self._model.n + 2), bool), np.ones(len(columns), bool)
        every = np.arange(len(columns))
        for nodes in columns.walks.T:
            fine &= ~memory[every, nodes] | (nodes >= self._model.n)
            memory &= self.memories[nodes]
            memory[every, nodes] = True
        return columns[fine]

    def _set_bits(self) -> None:
        places = np.cumsum(self.memories, axis=1) - 1
        self._bit = self.memories * (1 << places.clip(min=0))
        order = np.argsort(~self.memories, axis=1, kind="stable")[:, : places.max() + 2]
        self._remembered = np.where(np.take_along_axis(self.memories, order, 1), order, 0)

    def _sweep(self, multipliers: Multipliers, index: int, effort: int) -> tuple[Graph, Ints, Ints]:
        model, roads, n = self._model, self._model.roads[index], self._model.n
        leg = roads.value - multipliers.cost * roads.cost - multipliers.on_legs()
        leg[n] -= multipliers.types[index]
        nearest, exact = _EFFORTS[effort]
        tried = roads.step[:n] < NEVER
        if nearest is not None and n > nearest + 4:
            lengths = roads.step if model.objective == "minsum" else leg
            lengths = np.where(
                tried, lengths[:n] - (model.objective != "minsum") * multipliers.sets[:n, None], np.inf
            )
            near = lengths <= np.partition(lengths, nearest, axis=0)[nearest]
            near[:, n + 1] = True
            tried &= near | self._useful[:n] | self._useful.T[:n]
        order = np.argsort(~tried.T, axis=1, kind="stable")
        sources = np.ascontiguousarray(np.where(np.take_along_axis(tried.T, order, 1), order, -1))
        graph, best = Graph(leg, sources, self._remembered, self._bit), np.full((n + 2, 3, 2), NEVER)
        count = sweep(roads, graph, exact, self._labels, best, self._run.stop_flag)
        if count == TOO_LARGE or abs(leg).max() > NEVER // 2:
            raise Overflow("its reduced costs grew too large")
        if count < 0:
            raise (
                Overflow("its pricing needs too many labels")
                if self._run.seconds_left
                else TooHard("the time ran out")
            )
        self.all_labels += count
        self.last_labels = count if nearest is None else self.last_labels
        return graph, self._labels[:count], best.reshape(-1, 2)
