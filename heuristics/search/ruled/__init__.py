"""The search under the rules of the road. Problems without them neither compile nor run any of this.

Start reading at `trips`, which drives a route and prices what it breaks, then `annealing`. The rounds, the
ruin and the exchanges are those of the plain search.
"""

from heuristics.search.ruled.searcher import RuledSearcher, compile_kernels

__all__ = ["RuledSearcher", "compile_kernels"]
