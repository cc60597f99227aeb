"""The proof before listing: grow memories, cut, and list the routes within the gap; or else branch."""

import math

from mipmodels.certifying.branching import best_set, sides_of
from mipmodels.certifying.cases import Case, Cases, Steps
from mipmodels.certifying.closing import Closer
from mipmodels.certifying.columns import BITS, Columns, Rows
from mipmodels.certifying.cuts import capacity_cuts
from mipmodels.certifying.generation import Solved, State, generate
from mipmodels.certifying.master import Master, Multipliers, TooHard
from mipmodels.certifying.model import Model
from mipmodels.certifying.openings import contradiction, first_state
from mipmodels.certifying.options import Options
from mipmodels.certifying.pool import Pool
from mipmodels.certifying.pricing import WalkPricer
from reliefcore.run import Run

#: The beginnings that a listing may take: on a first try, and where the other choice is to branch.
_QUICK_LISTING, _LAST_LISTING = 100_000, 1_500_000
#: Memories stop growing once an exact pricing takes this many labels.
_HEAVY_PRICING = 600_000
#: Tightening goes on while three rounds close this share of the gap.
_GOOD_PROGRESS = 0.1


class RouteTree(Cases[State]):
    def __init__(self, run: Run, model: Model, options: Options) -> None:
        super().__init__(model, first_state(model, run.routes, run.route_types))
        self._run, self._options, self._pricer = run, options, WalkPricer(model, run, options.remembers)
        #: The narrowest gap at which the last listing of a case has failed.
        self._too_wide = math.inf

    def _settle(self, case: Case[State]) -> None:
        run, model, options, pricer = self._run, self._model, self._options, self._pricer
        state = case.start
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
            if options.lists_early and not slow and gap < 0.6 * tried:
                tried = gap
                if self._list(case, solved, state, _QUICK_LISTING + pricer.last_labels):
                    return
            learns = options.remembers and not slow and pricer.last_labels < _HEAVY_PRICING
            learnt = learns and pricer.learn(solved.solution.used)
            if slow or not (learnt or (options.cuts and len(cuts))):
                break
            state = state.adding(cuts)
        if options.lists_early and gap < 0.85 * self._too_wide:
            if self._list(case, solved, state, _LAST_LISTING):
                return
            self._too_wide = gap
        if not self._branch(case, solved, state) and not self._list(case, solved, state, 2 * _LAST_LISTING):
            raise TooHard("it has too many routes to list")

    def _list(self, case: Case[State], solved: Solved, state: State, most: int) -> bool:
        model = self._model
        routes = self._pricer.listed(solved.best, most) if model.n <= 2 * BITS else None
        if routes is None or len(routes) > _LAST_LISTING:
            return False
        first = self._pricer.step(solved.best, "list")

        def note(steps: Steps, floor: float) -> None:
            case.note([first, *steps], floor)

        # The branches so far count entries, which routes without an order no longer have.
        state = State(Rows.of(model, state.rows.sets), Columns.none(model), state.centre)
        note(Closer(self._run, model, self._options).close(Pool(model, routes), state, note), math.inf)
        return True

    def _branch(self, case: Case[State], solved: Solved, state: State) -> bool:
        if (chosen := best_set(solved, state)) is None:
            return False
        rows, entries = chosen
        state = state.adding(rows)
        row = state.rows.keys.index(rows.keys[0])
        sides = [state._replace(rows=state.rows.limited(row, *limits)) for limits in sides_of(entries)]
        case.branch(self._model.places(rows.sets[0]), entries, sides)
        return True
