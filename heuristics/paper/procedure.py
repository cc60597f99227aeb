"""The heuristic of the paper's experiments (section 7.3): two starts, each improved, and the better one."""

from collections.abc import Iterator

from heuristics.packing import compile_packing
from heuristics.paper.cheapest_insertion import cheapest_insertion
from heuristics.paper.clarke_wright import clarke_wright
from heuristics.paper.edge_exchange import exchange_edges
from heuristics.paper.minmax_insertion import minmax_insertion
from heuristics.paper.minsum_insertion import minsum_insertion
from heuristics.paper.relocation import relocate_pairs
from heuristics.paper.seeding import choose_seeds
from heuristics.paper.steps import Stopped, Watch, never, with_objective
from heuristics.plans import sample_problem
from reliefcore.arrays import Routes, RoutesLike
from reliefcore.problem import OBJECTIVES, Problem
from reliefcore.run import Run


def paper_plan(problem: Problem) -> Routes | None:
    """The paper's heuristic plan, or None if it finds no feasible one."""
    run = Run(problem)
    run_paper(run)
    return run.routes or None


def run_paper(run: Run) -> None:
    """Offer the paper's plans to the run. If it is finished early, the plan is completed in haste."""

    def stopped() -> bool:
        return run.finished

    starts = []
    for start in _starts(run.problem, stopped):
        if start:
            starts.append(start)
            run.offer(start)
        if run.routes and stopped():
            return
    for start in starts:
        # Under minmax, improvement may shorten the other routes and leave the value as it was.
        run.offer(improve(run.problem, start, stopped=stopped), accept_tie=True)


def _starts(problem: Problem, stopped: Stopped) -> Iterator[Routes | None]:
    if problem.objective == "cost":
        yield cheapest_insertion(problem, stopped=stopped)
        yield clarke_wright(problem, stopped=stopped)
    else:
        insertion = minsum_insertion if problem.objective == "minsum" else minmax_insertion
        yield insertion(problem, stopped=stopped)
        yield insertion(problem, choose_seeds(problem), stopped=stopped)


def improve(problem: Problem, routes: RoutesLike, *, watch: Watch = None, stopped: Stopped = never) -> Routes:
    """Section 6.4: 2-node relocation and 2-edge exchange in turn, until neither improves the plan."""
    while True:
        relocated = relocate_pairs(problem, routes, watch=watch, stopped=stopped)
        routes = exchange_edges(problem, relocated, watch=watch, stopped=stopped)
        if routes == relocated:
            return relocated


def compile_kernels() -> None:
    compile_packing()
    for objective in OBJECTIVES:
        paper_plan(with_objective(sample_problem(), objective))
