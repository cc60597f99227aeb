"""Our strongest heuristic: simulated annealing over two kinds of step, in rounds of growing length.

Start reading at `driver`, then `annealing`. The steps are `ruin` with `recreate`, and `descent`.
"""

from heuristics.search.budget import work_per_iteration
from heuristics.search.driver import compile_kernels, run_search

__all__ = ["compile_kernels", "run_search", "work_per_iteration"]
