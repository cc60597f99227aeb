"""Strong branching: of a few ways to split a case, the one that raises the LP most on both sides."""

import math
from collections.abc import Iterable

import numpy as np

from mipmodels.certifying.columns import Rows
from mipmodels.certifying.generation import Solved, State
from mipmodels.certifying.master import SIZE, Master
from mipmodels.clusters import nested_clusters
from reliefcore.arrays import Flags, Floats

_TRIALS = 8


def best_set(solved: Solved, state: State, distances: Floats) -> tuple[Rows, int] | None:
    """A set with a fractional number of entries, and that number rounded down."""
    model, used, shares = solved.master.model, solved.solution.used, solved.solution.shares
    n, nodes = model.n, np.arange(model.n)
    ends = np.argwhere(np.triu(used.flows(shares, n)[1:, 1:]) > 1e-4)
    clusters = nested_clusters(np.pad(distances, ((1, 0), (1, 0))))[:, 1:]
    clusters = np.vstack([clusters, state.rows.sets[n:, :n]])

    def fractional(sets: Flags, stakes: Floats) -> list[tuple[Rows, int]]:
        rows = Rows.of(model, np.pad(sets, ((0, 0), (0, 2))))
        entries = shares @ rows.counts(used, listed=False)
        doubt = abs(entries - entries.round())
        order = np.argsort(-doubt * (stakes + 1), kind="stable")
        return [(rows[[at]], math.floor(entries[at])) for at in order[doubt[order] > 1e-3][:_TRIALS]]

    apart = np.array([distances[np.ix_(inside, ~inside)].min(initial=2.0**59) for inside in clusters])
    trials = fractional(clusters, apart)
    trials += fractional((nodes == ends[:, :1]) | (nodes == ends[:, 1:]), distances[tuple(ends.T)])
    if not trials:
        return None
    for rows, _ in trials:
        state = state.adding(rows)
    master = Master(model, state.rows, solved.master.columns, listed=False)
    master.set_box(state.centre, 0.3 * SIZE / n)
    value = master.solve(primal=False).value

    def merit(trial: tuple[Rows, int]) -> float:
        row, entries = state.rows.keys.index(trial[0].keys[0]), trial[1]
        return _merit(value, (master.value_within(row, *limits) for limits in sides_of(entries)))

    return max(trials, key=merit)


def sides_of(entries: int) -> tuple[tuple[float, float], ...]:
    return (-math.inf, entries), (entries + 1, math.inf)


def best_pair(solved: Solved) -> tuple[int, int] | None:
    """Two sites that share a route in part, as Ryan and Foster branch."""
    master, solution, n = solved.master, solved.solution, solved.master.model.n
    visits, every = solution.used.visits(n), master.columns.visits(n)
    together = np.triu((visits.T * solution.shares) @ visits, 1)
    doubt, prices = np.minimum(together, 1 - together), abs(solved.best.sets[:n]) + 1.0
    promise = np.where(doubt > 1e-4, doubt * np.minimum.outer(prices, prices), 0)
    trials: list[tuple[int, int]] = []
    while len(trials) < _TRIALS and promise.max() > 0:
        one, other = divmod(int(promise.argmax()), n)
        trials.append((one, other))
        promise[one, other] = 0
        promise[[one, other]] /= 2  # so that the next pair is elsewhere
        promise[:, [one, other]] /= 2
    master.set_box(solved.best.duals, SIZE / n)
    value = master.solve().value

    def merit(pair: tuple[int, int]) -> float:
        served = every[:, pair].sum(axis=1)
        return _merit(value, (master.value_without(np.flatnonzero(served == barred)) for barred in (1, 2)))

    return max(trials, key=merit, default=None)


def _merit(value: float, sides: Iterable[float]) -> float:
    return math.prod(max(1e-3, side - value) for side in sides)
