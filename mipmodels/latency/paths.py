"""Shortest ng-paths of a graph under multipliers: to bound, and to drop arcs."""

from collections.abc import Callable
from concurrent.futures import Executor

import numpy as np
from numpy.typing import NDArray

from mipmodels.cores import side_by_side
from mipmodels.goal import Unresolved
from mipmodels.latency.graph import Graph
from mipmodels.latency.labelling import Direction, Labels, Pruning, join, label, room_for, trace
from mipmodels.latency.multipliers import Charges, charge, hierarchy_of
from mipmodels.latency.options import Options
from mipmodels.latency.scale import Scale
from reliefcore.arrays import Flags, Floats, Ints
from reliefcore.run import Run

_SECONDS_PER_WORK, _SECONDS_PER_CALL, _SECONDS_PER_CELL = 2.7e-9, 2e-4, 4e-8
#: A second thread is worth waking for this much work.
_WORTH_A_THREAD = 100_000
_NO_MARKS = np.zeros((0, 0, 0), bool)


class Paths:
    """Pairs are (forward, backward)."""

    def __init__(
        self, run: Run, scale: Scale, options: Options, pool: Executor | None, check: Callable[[], None]
    ) -> None:
        self.run, self.scale, self.options, self.pool, self._check = run, scale, options, pool, check
        self.hierarchy = hierarchy_of(run.problem.legs, scale.sizes, options.window_rows)
        #: See `Pruning`.
        self.crowd = options.crowd
        cells = (scale.total + 1, len(scale.sizes))
        self.labels = room_for(options.labels, cells), room_for(options.labels, cells)
        self._no_rest, self._sums = np.zeros(cells), np.zeros((cells[0], len(self.hierarchy.size)))
        #: For each cell of one direction, that of the same stop in the other.
        self._opposite = (
            (scale.total - np.arange(cells[0])[:, None] + scale.sizes).clip(0, scale.total),
            range(cells[1]),
        )
        #: The work of the latest labelling, by direction.
        self.work = np.zeros(2, np.int64)
        self._middle = (scale.total + 1) // 2

    def use(self, graph: Graph) -> None:
        legs, own, ever = self.run.problem.legs, 1 << graph.colours, graph.remembers.any(axis=0)
        shared, kept = (ever * own) @ ever.T, np.einsum("sij,j->si", graph.remembers, own)
        waiting, sizes, common = (
            np.nan_to_num(self.scale.waiting, posinf=0),
            self.scale.sizes,
            self.hierarchy.common,
        )

        def direction(arcs: Flags, legs: Floats, waiting: Floats, kept: Ints) -> Direction:
            return Direction(
                *_lists(arcs, legs), legs.copy(), waiting.copy(), sizes, shared, kept.copy(), own, common
            )

        self.graph = graph
        self.ways = (
            direction(graph.arcs.transpose(0, 2, 1), legs.T, waiting[::-1], kept),
            direction(graph.arcs[::-1], legs, waiting, kept[self._opposite]),
        )
        self.run.spend(2e-8 * graph.arcs.size + 1e-3)

    def shortest(self, duals: Floats) -> tuple[float, Ints]:
        """The cost and the sites of a shortest path, as charged. The cost is infinite if there is none."""
        ahead = Charges(np.zeros_like(self._no_rest), np.zeros_like(self._sums))
        charge(self.hierarchy, duals, self._sums, ahead)
        self.charges = ahead, Charges(ahead.stops[self._opposite].copy(), ahead.arcs[::-1].copy())
        self.work = self._label({0: self._middle, 1: self.scale.total - self._middle}, self._no_rest, np.inf)
        cost, start, end = join(self.ways[0], ahead, *self.labels, self._middle, np.inf, _NO_MARKS)
        starts, ends = np.zeros((2, self.scale.total), np.int64)
        halves = (
            starts[: trace(self.labels[0], start, starts)][::-1],
            ends[: trace(self.labels[1], end, ends)],
        )
        self.run.spend(_SECONDS_PER_CALL + _SECONDS_PER_CELL * self._no_rest.size)
        return cost, np.concatenate(halves)

    def prune(self, bar: float) -> Flags:
        """Straight after `shortest`: label to the far ends, and return the arcs of the paths below `bar`."""
        self._label({1: self.scale.total}, self._no_rest, np.inf)
        self._label({0: self.scale.total}, self.labels[1].least[self._opposite] + self.charges[0].stops, bar)
        used = np.zeros_like(self.graph.arcs)
        join(self.ways[0], self.charges[0], *self.labels, 0, bar, used)
        self.run.spend(2e-8 * len(self.ways[0].sources))
        return used

    def label_shifted(self, shift: Floats, step: int, room: Labels) -> int:
        """After `shortest`: label back to this forward step, with each site earning its shift more.

        Return the work, negated if memory or time ran out.
        """
        charges = Charges(self.charges[1].stops + shift, self.charges[1].arcs)
        pruning = Pruning(self._no_rest, np.inf, self.scale.total - step + 1, self.crowd, self.run.stop_flag)
        return label(self.ways[1], charges, pruning, room)

    def rebalance(self) -> None:
        """Move the step where the directions meet towards equal work."""
        total = self.scale.total
        shift = round(0.12 * total * (self.work[1] - self.work[0]) / max(1, self.work.sum()))
        self._middle = min(max(1, self._middle + shift), total)

    def _label(self, reaches: dict[int, int], rest: Floats, bar: float) -> Ints:
        def one(side: int) -> int:
            pruning = Pruning(np.ascontiguousarray(rest), bar, reaches[side], self.crowd, self.run.stop_flag)
            return label(self.ways[side], self.charges[side], pruning, self.labels[side])

        if len(reaches) == 2 and self.pool is not None and self.work.min() > _WORTH_A_THREAD:
            work = np.array(side_by_side(self.run, self.pool, one, 0, 1))
        else:
            work = np.array([one(side) for side in reaches])
        self.run.spend(_SECONDS_PER_WORK * int(abs(work).sum()))
        if work.min() < 0:
            self._check()
            raise Unresolved("labelling needs more memory than its budget")
        return work


def _lists(arcs: Flags, legs: Floats) -> tuple[NDArray[np.uint32], NDArray[np.uint8]]:
    """`Direction.starts` and `sources`, from arcs indexed [step, site, the place before]."""
    order = np.argsort(legs, axis=1, kind="stable").astype(np.uint8)
    ranked = arcs[:, np.arange(len(legs))[:, None], order]
    starts = np.append(0, np.count_nonzero(ranked, axis=2).cumsum()).astype(np.uint32)
    return starts, np.broadcast_to(order, ranked.shape)[ranked]
