"""The proof before listing: grow memories, cut, and list the routes within the gap; or else branch."""

import heapq
import math
from dataclasses import dataclass
from itertools import count
from typing import NamedTuple

import numpy as np

from mipmodels.certifying.columns import BITS, Columns, Rows
from mipmodels.certifying.cuts import capacity_cuts
from mipmodels.certifying.generation import Solved, State, generate
from mipmodels.certifying.master import SIZE, Master, Multipliers, TooHard
from mipmodels.certifying.model import Model
from mipmodels.certifying.openings import contradiction, first_state, plain_multipliers
from mipmodels.certifying.pool import Pool, Steps, close_pool
from mipmodels.certifying.pricing import WalkPricer
from mipmodels.clusters import nested_clusters
from reliefcore.run import Run

#: The beginnings that a listing may take: on a first try, and where the other choice is to branch.
_QUICK_LISTING, _LAST_LISTING = 100_000, 1_500_000
#: Memories stop growing once an exact pricing takes this many labels.
_HEAVY_PRICING = 600_000
#: Tightening goes on while three rounds close this share of the gap.
_GOOD_PROGRESS = 0.1
_TRIAL_BRANCHES = 16


class _Known(NamedTuple):
    """The steps show that each plan of a case is worth at least `floor`, or lies in one of the sides."""

    steps: Steps
    floor: float
    sides: tuple["_Case", ...] = ()


@dataclass
class _Case:
    state: State
    known: _Known

    def note(self, steps: Steps, floor: float) -> None:
        if floor > self.known.floor:
            self.known = _Known(steps, floor)


class Tree:
    def __init__(self, run: Run, model: Model) -> None:
        self._run, self._model, self._pricer = run, model, WalkPricer(model, run)
        plain = plain_multipliers(model)
        self._root = _Case(
            first_state(model, run.routes, run.route_types), _Known([plain.step("bound")], plain.earned)
        )
        #: The narrowest gap at which the last listing of a case has failed.
        self._too_wide = math.inf

    def snapshot(self) -> tuple[float, Steps]:
        """What every plan is worth at least, and the steps that show it. Another thread may ask."""
        floor, steps, waiting = math.inf, [], [self._root]
        while waiting:
            known = waiting.pop().known
            floor, steps = min(floor, known.floor), steps + known.steps
            waiting += reversed(known.sides)
        return floor, steps

    def grow(self) -> None:
        """Close every case, the weakest first."""
        order = count()
        waiting = [(self._root.known.floor, next(order), self._root)]
        while waiting and waiting[0][0] <= self._model.cutoff:
            case = heapq.heappop(waiting)[2]
            self._settle(case)
            for side in case.known.sides:
                heapq.heappush(waiting, (side.known.floor, next(order), side))

    def _settle(self, case: _Case) -> None:
        run, model, pricer, state = self._run, self._model, self._pricer, case.state
        gaps: list[int] = []
        tried, radius = math.inf, 0.1 if case is self._root else 0.02

        def note(best: Multipliers) -> None:
            case.note([pricer.step(best, "bound")], best.earned)

        while True:
            if (state.rows.lower > state.rows.upper).any():
                case.note([contradiction(model, state.rows)], math.inf)
                return
            master = Master(model, state.rows, pricer.allowed(state.columns), listed=False)
            solved, radius = generate(run, master, pricer, state.centre, radius, note), 0.02
            gaps.append(gap := model.cutoff - solved.best.earned)
            if gap < 0:
                return
            state, cuts = solved.state(), capacity_cuts(model, solved.solution, listed=False)
            slow = len(gaps) > 3 and gap >= (1 - _GOOD_PROGRESS) * gaps[-4]
            if not slow and gap < 0.6 * tried:
                tried = gap
                if self._list(case, solved, state, _QUICK_LISTING + pricer.last_labels):
                    return
            if slow or not (pricer.last_labels < _HEAVY_PRICING and pricer.learn(solved.solution.used)) | len(
                cuts
            ):
                break
            state = state.adding(cuts)
        if gap < 0.85 * self._too_wide:
            if self._list(case, solved, state, _LAST_LISTING):
                return
            self._too_wide = gap
        if not self._branch(case, solved, state) and not self._list(case, solved, state, 4 * _LAST_LISTING):
            raise TooHard("it has too many routes to list")

    def _list(self, case: _Case, solved: Solved, state: State, most: int) -> bool:
        model = self._model
        if (
            model.n > 2 * BITS
            or (routes := self._pricer.listed(solved.best, most)) is None
            or len(routes) > 1_500_000
        ):
            return False
        first = self._pricer.step(solved.best, "list")

        def note(steps: Steps, floor: float) -> None:
            case.note([first, *steps], floor)

        # The branches so far count entries, which routes without an order no longer have.
        state = State(Rows.of(model, state.rows.sets), Columns.none(model), state.centre)
        note(close_pool(self._run, model, Pool(model, routes), state, note), math.inf)
        return True

    def _branch(self, case: _Case, solved: Solved, state: State) -> bool:
        """Of some sets with a fractional number of entries, take the one that raises the LP most."""
        model, n, solution = self._model, self._model.n, solved.solution
        flows = np.triu(solution.used.flows(solution.shares, n)[1:, 1:])
        ends = np.argwhere(flows > 1e-4)
        pairs = (np.arange(n) == ends[:, :1]) | (np.arange(n) == ends[:, 1:])
        clusters = nested_clusters(np.pad(self._pricer.distances, ((1, 0), (1, 0))))[:, 1:]
        chosen = []
        for sets in (np.vstack([clusters, state.rows.sets[n:, :n]]), pairs):
            rows = Rows.of(model, np.pad(sets, ((0, 0), (0, 2))))
            entries = solution.shares @ rows.counts(solution.used, listed=False)
            doubt = abs(entries - entries.round())
            apart = np.array(
                [
                    self._pricer.distances[np.ix_(s, ~s)].min(initial=2.0**59)
                    if s.sum() > 2
                    else self._pricer.distances[np.ix_(s, s)].min()
                    for s in sets
                ]
            )
            order = np.argsort(-doubt * (apart + 1), kind="stable")
            chosen += [
                (rows[[at]], math.floor(entries[at]))
                for at in order[doubt[order] > 1e-3][: _TRIAL_BRANCHES // 2]
            ]
        if not chosen:
            return False
        wider = state
        for rows, _ in chosen:
            wider = wider.adding(rows)
        master = Master(model, wider.rows, solved.master.columns, listed=False)
        master.set_box(wider.centre, 0.3 * SIZE / n)
        value, scores = master.solve(primal=False).value, []
        for rows, entered in chosen:
            row = wider.rows.keys.index(rows.keys[0])
            sides = master.value_within(row, -np.inf, entered), master.value_within(row, entered + 1, np.inf)
            scores.append(math.prod(max(1e-3, side - value) for side in sides))
        rows, entered = chosen[int(np.argmax(scores))]
        state = state.adding(rows)
        row = state.rows.keys.index(rows.keys[0])
        known = _Known([self._pricer.step(solved.best, "bound")], solved.best.earned)
        limits = (-np.inf, entered), (entered + 1, np.inf)
        cases = tuple(_Case(state._replace(rows=state.rows.limited(row, *each)), known) for each in limits)
        step = {"step": "branch", "sites": model.places(rows.sets[0]), "entries": entered}
        case.known = _Known([step], math.inf, cases)
        return True
