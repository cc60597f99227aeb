"""The proof among listed routes: cut, drop routes by reduced cost, and search; or else branch on a pair."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numba.cpython.unsafe.numbers import trailing_zeros

from mipmodels.certifying.columns import BITS, Columns
from mipmodels.certifying.cuts import capacity_cuts, triple_cuts
from mipmodels.certifying.generation import Solved, State, generate
from mipmodels.certifying.master import Master, Multipliers, TooHard
from mipmodels.certifying.model import NEVER, Model
from mipmodels.certifying.searching import has_no_plan
from reliefcore.arrays import Ints
from reliefcore.compiled import kernel
from reliefcore.run import Run

Steps = list[dict[str, Any]]
#: Cutting goes on while two rounds close this share of the gap.
_GOOD_PROGRESS = 0.15
_TRIAL_PAIRS = 8
_DEEPEST = 150


class Pool:
    """Listed routes, with each one's set of sites in two words."""

    efforts = 1

    def __init__(self, model: Model, routes: Columns, words: Ints | None = None) -> None:
        self._model, self.routes = model, routes
        if words is None:
            bits = np.zeros((model.n + 2, 2), np.int64)
            bits[np.arange(model.n), np.arange(model.n) // BITS] = 1 << np.arange(model.n) % BITS
            words = sum((bits[nodes] for nodes in routes.walks.T), np.zeros((len(routes), 2), np.int64))
        self.words = words

    def __getitem__(self, which: Any) -> "Pool":
        return Pool(self._model, self.routes[which], self.words[which])

    def reduced(self, multipliers: Multipliers) -> Ints:
        n, routes, rows = self._model.n, self.routes, multipliers.rows
        if abs(multipliers.sets).astype(float).sum() > NEVER:
            raise TooHard("its multipliers grew too large")
        used = np.flatnonzero(multipliers.sets[n:]) + n
        reduced = routes.value - multipliers.cost * routes.cost - multipliers.types[routes.type]
        rows_of_site = np.zeros((2 * BITS, len(used) // BITS + 1), np.int64)
        for place, row in enumerate(used):
            rows_of_site[:n, place // BITS] |= rows.sets[row, :n].astype(np.int64) << place % BITS
        pairs = np.zeros(len(used) // BITS + 1, np.int64)
        np.bitwise_or.at(pairs, np.arange(len(used)) // BITS, rows.pairs[used] << np.arange(len(used)) % BITS)
        _subtract_earnings(reduced, self.words, multipliers.sets, rows_of_site, pairs, multipliers.sets[used])
        return reduced

    def price(self, multipliers: Multipliers, effort: int, known: Columns) -> tuple[int, Columns]:
        reduced = self.reduced(multipliers)
        best = np.argpartition(reduced, 150)[:150] if len(reduced) > 150 else np.arange(len(reduced))
        return int(reduced.min()), self.routes[best[np.argsort(reduced[best], kind="stable")]]

    def serving(self, site: int) -> Ints:
        return self.words[:, site // BITS] >> site % BITS & 1


@kernel
def _subtract_earnings(reduced: Ints, words: Ints, prices: Ints, rows: Ints, pairs: Ints, each: Ints) -> None:
    """`rows[site]` has a bit for each row that holds the site. A row of pairs has three sites."""
    for route in range(len(reduced)):
        for word in range(len(pairs)):
            once = twice = 0
            for half in range(2):
                rest = words[route, half]
                while rest:
                    site, rest = half * BITS + trailing_zeros(rest), rest & rest - 1
                    once, twice = once | rows[site, word], twice | once & rows[site, word]
                    reduced[route] -= prices[site] if word == 0 else 0
            rest = once & ~pairs[word] | twice & pairs[word]
            while rest:
                reduced[route] -= each[word * BITS + trailing_zeros(rest)]
                rest &= rest - 1


def close_pool(
    run: Run, model: Model, pool: Pool, state: State, note: Callable[[Steps, int], None], depth: int = 0
) -> Steps:
    """Steps that leave no plan among these routes. `note` gets steps that prove less, and how much."""
    steps: Steps = []
    gaps: list[int] = []
    searched = np.inf

    def note_bound(best: Multipliers) -> None:
        note([*steps, best.step("bound")], best.earned)

    while len(pool.routes):
        master = Master(model, state.rows, state.columns, listed=True)
        solved = generate(run, master, pool, state.centre, 0.02, note_bound)
        gaps.append(model.cutoff - solved.best.earned)
        if gaps[-1] < 0:
            return [*steps, solved.best.step("bound")]
        reduced = pool.reduced(solved.best)
        within = reduced <= gaps[-1]
        cuts = capacity_cuts(model, solved.solution, listed=True) + triple_cuts(model, solved.solution)
        stalled = not len(cuts) or (len(gaps) > 2 and gaps[-1] >= (1 - _GOOD_PROGRESS) * gaps[-3])
        state = solved.state()
        if stalled or within.sum() < 0.7 * min(len(within), searched):
            steps.append(solved.best.step("list"))
            pool, reduced, searched = pool[within], reduced[within], within.sum()
            columns = Pool(model, state.columns)
            state = state._replace(columns=state.columns[columns.reduced(solved.best) <= gaps[-1]])
            pair = _best_pair(solved) if stalled and depth < _DEEPEST else None
            effort = 1 if not stalled else 5 if pair is not None else np.inf
            if has_no_plan(run, model, pool.routes, pool.words, reduced, gaps[-1], effort):
                break
            if pair is not None:
                steps.append({"step": "pair", "sites": [model.sites[node] for node in pair]})
                for barred in (1, 2):
                    side, known = (
                        each.serving(pair[0]) + each.serving(pair[1]) != barred
                        for each in (pool, Pool(model, state.columns))
                    )
                    child = state._replace(columns=state.columns[known]).adding(cuts)
                    steps += close_pool(run, model, pool[side], child, lambda *_: None, depth + 1)
                return steps
        state = state.adding(cuts)
    return [*steps, {"step": "search"}]


def _best_pair(solved: Solved) -> tuple[int, int] | None:
    """Of some pairs that share a route in part, the one that raises the LP most on both sides."""
    master, solution, n = solved.master, solved.solution, solved.master.model.n
    visits, every = solution.used.visits(n), master.columns.visits(n)
    together = np.triu((visits.T * solution.shares) @ visits, 1)
    doubt, prices = np.minimum(together, 1 - together), abs(solved.best.sets[:n]) + 1.0
    merit, trials = np.where(doubt > 1e-4, doubt * np.minimum.outer(prices, prices), 0), []
    master.set_box(solved.best.duals, 2.0**13 / n)
    value = master.solve().value
    while len(trials) < _TRIAL_PAIRS and merit.max() > 0:
        one, other = (int(node) for node in np.unravel_index(merit.argmax(), merit.shape))
        merit[one, other] = 0
        merit[[one, other]] /= 2
        merit[:, [one, other]] /= 2
        sides = (
            master.value_without(np.flatnonzero(every[:, one] + every[:, other] == count)) for count in (1, 2)
        )
        trials.append((np.prod([max(1e-3, side - value) for side in sides]), -len(trials), (one, other)))
    return max(trials)[2] if trials else None
