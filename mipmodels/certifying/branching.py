"""Strong branching: of a few ways to split a case, the one that raises the LP most on both sides."""

import math
from collections.abc import Callable, Iterable

import numpy as np

from mipmodels.certifying.columns import Rows
from mipmodels.certifying.generation import Solved, State
from mipmodels.certifying.master import SIZE, Master
from mipmodels.certifying.model import NEVER, Model
from reliefcore.arrays import Flags, Floats

_TRIALS = 8


def fractional_sets(model: Model, flows: Floats, known: Rows) -> list[tuple[Rows, int]]:
    """Some clusters and pairs with a fractional number of entries, each with that number rounded down."""
    n, nodes, distances = model.n, np.arange(model.n), model.distances
    ends = np.argwhere(np.triu((flows + flows.T)[:n, :n]) > 1e-4)
    clusters = np.vstack([model.clusters, known.sets[n:, :n]])

    def most_in_doubt(sets: Flags, stake: Callable[[Flags], float]) -> list[tuple[Rows, int]]:
        rows = Rows.of(model, np.pad(sets, ((0, 0), (0, 2))))
        entries = rows.entries(flows)
        doubt = abs(entries - entries.round())
        order = sorted(np.flatnonzero(doubt > 1e-3), key=lambda at: -doubt[at] * (stake(sets[at]) + 1))
        return [(rows[[at]], math.floor(entries[at])) for at in order[:_TRIALS]]

    pairs = (nodes == ends[:, :1]) | (nodes == ends[:, 1:])
    return [
        *most_in_doubt(clusters, lambda inside: distances[inside][:, ~inside].min(initial=NEVER)),
        *most_in_doubt(pairs, lambda inside: distances[inside][:, inside].min()),
    ]


def best_set(solved: Solved, state: State) -> tuple[Rows, int] | None:
    model, solution = solved.master.model, solved.solution
    trials = fractional_sets(model, solution.used.flows(solution.shares, model.n), state.rows)
    if not trials:
        return None
    for rows, _ in trials:
        state = state.adding(rows)
    master = Master(model, state.rows, solved.master.columns, listed=False)
    master.set_box(state.centre, 0.3 * SIZE / model.n)
    value = master.solve(primal=False).value

    def trial_merit(trial: tuple[Rows, int]) -> float:
        row, entries = state.rows.keys.index(trial[0].keys[0]), trial[1]
        return merit(value, (master.value_within(row, *limits) for limits in sides_of(entries)))

    return max(trials, key=trial_merit)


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

    def trial_merit(pair: tuple[int, int]) -> float:
        served = every[:, pair].sum(axis=1)
        return merit(value, (master.value_without(np.flatnonzero(served == barred)) for barred in (1, 2)))

    return max(trials, key=trial_merit, default=None)


def merit(value: float, sides: Iterable[float]) -> float:
    return math.prod(max(1e-3, side - value) for side in sides)
