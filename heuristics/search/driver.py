"""`run_search`: a first plan at once, then a search on each thread."""

from concurrent.futures import ThreadPoolExecutor

from heuristics.packing import compile_packing
from heuristics.plans import sample_problem
from heuristics.scope import is_plain
from heuristics.search.budget import Budget, work_per_iteration
from heuristics.search.plain import PlainSearcher
from heuristics.search.rounds import Searcher
from heuristics.search.ruled import RuledSearcher
from reliefcore.obstacles import obstacle
from reliefcore.run import Run


def run_search(
    run: Run,
    seconds: float | None = None,
    iterations: int | None = None,
    seed: int | None = None,
    threads: int | None = None,
) -> None:
    """Improve the run's plan, or make one, until a limit is reached or the run is finished.

    - `iterations` counts for each thread. Under it, the same seed and threads give the same plan.
    - `seed` picks a stream of random numbers within the run's own seed. By default each call on a run takes
      the next, and so searches elsewhere.
    - `threads` defaults to the run's.
    """
    problem, budget = run.problem, Budget(run, seconds, iterations)
    if obstacle(problem):
        return
    calls = int(run.statistics.get("search_calls", 0))
    seeds = [[run.seed, calls if seed is None else seed, thread] for thread in range(threads or run.threads)]
    searchers = (PlainSearcher if is_plain(problem) else RuledSearcher).team(run, seeds, budget)
    if budget.out_of_time():
        return

    run.statistics["search_calls"] = calls + 1
    budget.start_pace()
    _search_together(searchers, budget)

    # Which of two equal plans reached the run first is a matter of timing; this choice is not.
    best = min(searchers, key=lambda searcher: searcher.value)
    run.offer(best.routes, best.types, accept_tie=True)
    done = sum(searcher.iterations for searcher in searchers)
    run.statistics["search_iterations"] = run.statistics.get("search_iterations", 0) + done
    run.spend(done * work_per_iteration(problem))


def _search_together(searchers: list[Searcher], budget: Budget) -> None:
    with ThreadPoolExecutor(len(searchers)) as pool:
        others = [pool.submit(searcher.search, budget) for searcher in searchers[1:]]
        try:
            searchers[0].search(budget)
            for other in others:
                other.result()
        finally:
            budget.cancelled = True


def compile_kernels() -> None:
    """Those of the plain search. `heuristics.search.ruled` compiles its own."""
    run_search(Run(sample_problem()), iterations=1)
    compile_packing()
