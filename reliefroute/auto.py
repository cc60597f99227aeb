"""The method `auto`: a plan from the search, a proof from the exact method that suits the problem, a tidy-up."""

from collections.abc import Callable
from contextlib import closing

from heuristics.search import run_search
from heuristics.tidy import tidy
from mipmodels import cutting, routes
from mipmodels.bounds import cheap_bound
from mipmodels.cutting.tree import BranchAndCut
from mipmodels.routes.network import network_of
from reliefcore.problem import Problem
from reliefcore.run import Run
from reliefroute.sharing import SharedTime
from reliefroute.starts import make_start

#: With more sites than this on an average route, labelling is slower than cutting on edges.
_LONG_ROUTE = 12
_TURN_SECONDS = 0.25


def solve_auto(run: Run, cold: bool = False) -> None:
    """`cold` leaves the search out altogether."""
    problem = run.problem
    run.method = "cuts" if _suits_cuts(problem) else "routes"
    if not cold:
        run_search(run, seconds=0)  # a plan at once, before anything can run out of time
    run.raise_bound(cheap_bound(problem))
    if not cold:
        make_start(run, "search", effort=0.2 if run.method == "cuts" else 1)
    with closing(SharedTime(run)) as shared:
        prove = _prove_by_cuts if run.method == "cuts" else _prove_by_routes
        prove(run, (lambda: None) if cold else shared.pause)
        if not cold and not run.finished:
            run_search(run)  # the proof gave up
    if run.routes:
        run.offer(tidy(problem, run.routes), accept_tie=True)


def _suits_cuts(problem: Problem) -> bool:
    if not cutting.takes(problem):
        return False
    return problem.fleet == 1 or problem.sites / network_of(problem).min_routes > _LONG_ROUTE


def _prove_by_routes(run: Run, pause: Callable[[], None]) -> None:
    routes.solve_routes(run, pause=pause)


def _prove_by_cuts(run: Run, pause: Callable[[], None]) -> None:
    if run.finished:
        return
    tree = BranchAndCut(run)
    while not run.finished:
        turn = max(_TURN_SECONDS, run.seconds / 4)
        turn_ends = run.seconds + turn
        tree.solve(turn)
        if run.seconds < turn_ends:  # no node is left
            return
        pause()
