"""The settings of branch-cut-and-price. None of them affects the answer, only the time to reach it."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Options:
    #: How many near neighbours each site remembers at first, and whether it may learn more.
    neighbours: int = 4
    grow_neighbourhoods: bool = True
    drop_arcs: bool = True
    capacity_cuts: bool = True
    subset_cuts: bool = True
    #: Nothing more is done to make the pricing of long routes harder once it takes this much work.
    #: They take more pricings to converge than short ones, so they branch sooner.
    heavy_on_long_routes: int = 12_000_000
    #: The memory budgets. A label takes about 120 bytes, and up to as much again in pricing;
    #: a listed route takes 2 bytes a stop.
    pricing_labels: int = 1_500_000
    listing_labels: int = 3_000_000
    #: The most routes in a listed pool; 0 turns listing off. Past a budget, the tree branches instead.
    pool_routes: int = 400_000
    #: The work that a listing may always take. It gets more as pricing does.
    least_listing_work: int = 2_000_000
    #: The largest pool to search by backtracking before any more cutting or branching, and for how long.
    backtrack_routes: int = 5_000
    backtrack_work: int = 5_000_000
    #: For minmax: whether the master counts routes or adds up their lengths. None lets the problem decide.
    counts_routes: bool | None = None
