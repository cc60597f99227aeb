"""`run_search`: a first plan at once, then a search on each thread."""

from concurrent.futures import ThreadPoolExecutor

from heuristics.neighbours import nearest_sites
from heuristics.packing import compile_packing, complete
from heuristics.plans import data_of, plan_of, routes_of, sample_problem
from heuristics.search.budget import Budget, work_per_iteration
from heuristics.search.rounds import Searcher
from heuristics.tidy import tidy
from reliefcore.obstacles import obstacle
from reliefcore.run import Run

_NEAR_SITES = 64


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
    data, start = data_of(problem), run.routes
    if not start:
        plan = plan_of(data, problem.fleet)
        complete(data, plan, budget.out_of_time)
        start = routes_of(plan)
        run.offer(start)
    if budget.out_of_time():
        return

    calls = int(run.statistics.get("search_calls", 0))
    run.statistics["search_calls"] = calls + 1
    nearest, stream = nearest_sites(data, _NEAR_SITES), [run.seed, calls if seed is None else seed]
    searchers = [
        Searcher(run, data, nearest, start, [*stream, thread]) for thread in range(threads or run.threads)
    ]
    budget.start_pace()
    _search_together(searchers, budget)

    # Which of two equal plans reached the run first is a matter of timing; this choice is not.
    run.offer(min(searchers, key=lambda searcher: searcher.value).routes, accept_tie=True)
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
    run = Run(sample_problem())
    run_search(run, iterations=1)
    tidy(run.problem, run.routes)
    compile_packing()
