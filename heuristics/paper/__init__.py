"""The heuristics of Campbell, Vandenbussche and Hermann (2008), section 6, one to a file.

Each takes a `Problem` and returns routes. `paper_plan` combines them as the paper's experiments do.
"""

from heuristics.paper.cheapest_insertion import cheapest_insertion
from heuristics.paper.clarke_wright import clarke_wright
from heuristics.paper.edge_exchange import exchange_edges
from heuristics.paper.minmax_insertion import minmax_insertion
from heuristics.paper.minsum_insertion import minsum_insertion
from heuristics.paper.procedure import compile_kernels, improve, paper_plan, run_paper
from heuristics.paper.relocation import relocate_pairs
from heuristics.paper.seeding import choose_seeds

__all__ = [
    "cheapest_insertion",
    "choose_seeds",
    "clarke_wright",
    "compile_kernels",
    "exchange_edges",
    "improve",
    "minmax_insertion",
    "minsum_insertion",
    "paper_plan",
    "relocate_pairs",
    "run_paper",
]
