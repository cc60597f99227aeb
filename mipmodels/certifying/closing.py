"""The proof among listed routes: cut, drop routes by reduced cost, and search; or else branch on a pair."""

import math
from collections.abc import Callable
from dataclasses import dataclass

from mipmodels.certifying.branching import best_pair
from mipmodels.certifying.cases import Steps
from mipmodels.certifying.cuts import capacity_cuts, triple_cuts
from mipmodels.certifying.generation import State, generate
from mipmodels.certifying.master import Master, Multipliers
from mipmodels.certifying.model import Model
from mipmodels.certifying.options import Options
from mipmodels.certifying.pool import Pool
from mipmodels.certifying.searching import has_no_plan
from reliefcore.run import Run

#: Cutting goes on while two rounds close this share of the gap.
_GOOD_PROGRESS = 0.15
#: A step that drops routes is written down once it leaves at most this share of them.
_WORTH_A_STEP = 0.7
#: The checker allows 200 open cases.
_DEEPEST = 100


@dataclass
class Closer:
    run: Run
    model: Model
    options: Options

    def close(self, pool: Pool, state: State, note: Callable[[Steps, int], None], depth: int = 0) -> Steps:
        """Steps that leave no plan among these routes. `note` gets steps that prove less, and how much."""
        model, options = self.model, self.options
        steps: Steps = []
        gaps: list[int] = []

        def note_bound(best: Multipliers) -> None:
            note([*steps, best.step("bound")], best.earned)

        while len(pool.routes):
            master = Master(model, state.rows, state.columns, listed=True)
            solved = generate(self.run, master, pool, state.centre, 0.02, note_bound)
            best, gap = solved.best, model.cutoff - solved.best.earned
            if gap < 0:
                return [*steps, best.step("bound")]
            gaps.append(gap)
            cuts = capacity_cuts(model, solved.solution, listed=True) + triple_cuts(model, solved.solution)
            cuts = cuts if options.cuts else cuts[:0]
            stalled = not len(cuts) or (len(gaps) > 2 and gap >= (1 - _GOOD_PROGRESS) * gaps[-3])
            state, reduced = solved.state().adding(cuts), pool.reduced(best)
            if not stalled and (reduced <= gap).mean() > _WORTH_A_STEP:
                continue
            steps.append(best.step("list"))
            pool, reduced, known = pool[reduced <= gap], reduced[reduced <= gap], Pool(model, state.columns)
            known = known[known.reduced(best) <= gap]
            state = state._replace(columns=known.routes)
            pair = best_pair(solved) if stalled and depth < _DEEPEST else None
            effort = math.inf if stalled and pair is None else (5 if stalled else 1) * options.searches_early
            if effort and has_no_plan(self.run, model, pool.routes, pool.words, reduced, gap, effort):
                break
            if pair is not None:
                steps.append({"step": "pair", "sites": [model.sites[node] for node in pair]})
                for together in (True, False):
                    side = state._replace(columns=known.with_pair(pair, together).routes)
                    steps += self.close(pool.with_pair(pair, together), side, lambda *_: None, depth + 1)
                return steps
        return [*steps, {"step": "search"}]
