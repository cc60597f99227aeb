"""The method `auto`: a plan from the search, a proof from the exact method that suits it, and a tidy-up."""

import math
from collections.abc import Callable
from contextlib import closing

from heuristics.search import run_search
from heuristics.tidy import tidy
from mipmodels import cutting
from mipmodels.bounds import cheap_bound
from mipmodels.cutting.packing import cannot_be_packed
from mipmodels.cutting.tree import BranchAndCut
from mipmodels.routes import solve_routes
from mipmodels.routes.network import network_of
from reliefcore.result import Status
from reliefcore.run import Run
from reliefroute.solving.sharing import SharedTime
from reliefroute.solving.starts import make_start
from reliefroute.solving.thinned_bound import ThinnedBound

#: With more sites than this on an average route, labelling cannot keep up with cutting on edges.
_LONG_ROUTE = 18
_TURN_SECONDS = 0.25
#: In a race with `routes`, the share of the time for `cuts` while it has the better bound, and otherwise.
_LEADING_SHARE, _TRAILING_SHARE = 0.5, 0.08


def solve_auto(run: Run, cold: bool = False) -> None:
    """`cold` leaves the search out altogether."""
    problem = run.problem
    prove = _choose_proof(run)
    run.method = "routes" if prove is _by_routes else "cuts"
    if not cold:
        run_search(run, seconds=0)  # a plan at once, before anything can run out of time
    run.raise_bound(cheap_bound(problem))
    if not cold:
        make_start(run, "search", effort=0.2 if prove is _by_cuts else 1)
    if not run.routes and cannot_be_packed(problem):
        run.raise_bound(math.inf)
    with closing(SharedTime(run)) as shared:
        if not run.finished:
            prove(run, (lambda: None) if cold else _pause_for(run, shared))
        if not cold and not run.finished:
            run_search(run)  # the proof gave up
    if run.status is Status.OPTIMAL:
        run.warnings[:] = [warning for warning in run.warnings if "too wide" not in warning]  # for one method
    if run.routes:
        run.offer(tidy(problem, run.routes), accept_tie=True)


def _pause_for(run: Run, shared: SharedTime) -> Callable[[], None]:
    """The other work that is done between the steps of a proof."""
    if run.problem.objective != "minmax" or run.problem.fleet == 1:
        return shared.pause
    thinned = ThinnedBound(run)

    def pause() -> None:
        shared.pause()
        thinned.take_turn()

    return pause


def _choose_proof(run: Run) -> Callable[[Run, Callable[[], None]], None]:
    problem = run.problem
    if not cutting.takes(problem):
        return _by_routes
    fewest_routes = 1 if problem.fleet == 1 else network_of(problem).min_routes
    return _by_cuts if fewest_routes == 1 or problem.sites / fewest_routes > _LONG_ROUTE else _by_both


def _by_routes(run: Run, pause: Callable[[], None]) -> None:
    solve_routes(run, pause=pause)


def _by_cuts(run: Run, pause: Callable[[], None]) -> None:
    tree = BranchAndCut(run)
    while not run.finished:
        turn = max(_TURN_SECONDS, run.seconds / 4)
        turn_ends = run.seconds + turn
        tree.solve(turn)
        if run.seconds < turn_ends:  # no node is left
            break
        pause()
    if not run.finished:  # its LPs fell short of a proof; `routes` ends with exact sums instead
        run.method = "routes"
        solve_routes(run, pause=pause)


def _by_both(run: Run, pause: Callable[[], None]) -> None:
    """For cost on short routes they race: `cuts` wins on clustered sites and `routes` on scattered ones."""
    tree, began = BranchAndCut(run), run.seconds
    tree.solve(_TURN_SECONDS)
    spent, bound = run.seconds - began, run.bound

    def take_turns() -> None:
        nonlocal spent, bound
        if run.bound > bound:
            run.method, bound = "routes", run.bound
        pause()
        now = run.seconds
        share = _LEADING_SHARE if run.method == "cuts" else _TRAILING_SHARE
        if spent < share * (now - began) and not run.finished:
            tree.solve(max(_TURN_SECONDS, share * (now - began) / 2))
            spent += run.seconds - now
            if run.bound > bound:
                run.method, bound = "cuts", run.bound

    solve_routes(run, pause=take_turns)
    if run.bound > bound:
        run.method = "routes"
