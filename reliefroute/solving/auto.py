"""The method `auto`: a plan from the search, a proof from the exact method that suits it, and a tidy-up."""

import math
from contextlib import closing

from heuristics.search import run_search
from heuristics.tidy import tidy
from mipmodels.bounds import cheap_bound
from mipmodels.cutting.packing import cannot_be_packed
from reliefcore.result import Status
from reliefcore.run import Run
from reliefroute.solving.packages import CUTTING
from reliefroute.solving.probed_bound import ProbedBound
from reliefroute.solving.provers import prove_over_routes, provers_for
from reliefroute.solving.sharing import Helper, Search, SharedWork
from reliefroute.solving.starts import make_start
from reliefroute.solving.thinned_bound import ThinnedBound

_TURN = 0.25
#: In a race with `routes`: the share of `cuts` while it leads and is this near, and otherwise.
_LEADING_SHARE, _NEAR, _TRAILING_SHARE = 0.5, 0.02, 0.08


def solve_auto(run: Run, cold: bool = False) -> None:
    """`cold` leaves the search out altogether."""
    problem = run.problem
    provers = provers_for(problem)
    run.method = "cuts" if provers == (CUTTING,) else "routes"
    if not cold:
        run_search(run, seconds=0)  # a plan at once, before anything can run out of time
    run.raise_bound(cheap_bound(problem))
    if not cold:
        make_start(run, "search", effort=0.2 if provers == (CUTTING,) else 1)
    if not run.routes and cannot_be_packed(problem):
        run.raise_bound(math.inf)
    helpers: list[Helper] = [] if cold else [Search(run)]
    if problem.objective == "minmax" and provers != (CUTTING,) and not cold:
        helpers.append(ProbedBound(run))
        if problem.fleet > 1 and not problem.rules:
            helpers.append(ThinnedBound(run))
    rival = _Cuts(run) if CUTTING in provers and not run.finished else None
    if rival is not None and len(provers) > 1:
        rival.take_turn(_TURN)
        helpers.append(rival)
    with closing(SharedWork(run, helpers)) as shared:
        while len(provers) == 1 and rival is not None and rival.share and not run.finished:
            rival.take_turn(max(_TURN, run.work / 4))
            shared.pause()
        if not run.finished:  # also where the LPs of `cuts` fell short: `routes` ends with exact sums
            prove_over_routes(run, shared.pause)
            run.method = "cuts" if rival is not None and rival.leads else "routes"
        if not cold and not run.finished:
            run_search(run)  # the proof gave up
    if run.status is Status.OPTIMAL:
        run.warnings[:] = [warning for warning in run.warnings if "too wide" not in warning]  # for one method
    if run.routes:
        run.offer(tidy(problem, run.routes), accept_tie=True)


class _Cuts:
    """Branch and cut, a turn at a time."""

    def __init__(self, run: Run) -> None:
        from mipmodels.cutting.tree import BranchAndCut

        self._run, self._tree = run, BranchAndCut(run)

    @property
    def leads(self) -> bool:
        """Whether the run's bound is this tree's."""
        return self._tree.bound >= self._run.bound

    @property
    def share(self) -> float:
        near = self.leads and self._run.bound >= (1 - _NEAR) * self._run.value
        return 0.0 if self._tree.exhausted else _LEADING_SHARE if near else _TRAILING_SHARE

    def take_turn(self, work: float) -> None:
        self._tree.solve(work)
        self._run.method = "cuts" if self.leads else "routes"
