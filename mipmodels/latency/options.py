"""The settings of the latency prover. None of them affects the answer, only the time to reach it."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Options:
    #: How many near neighbours each site remembers at first, and whether it may learn more.
    neighbours: int = 4
    grow_neighbourhoods: bool = True
    window_rows: bool = True
    drop_arcs: bool = True
    #: Whether to go on once the bound has stalled, or leave the run to another prover.
    persists: bool = True
    #: Unequal weights are rounded to about this many levels for each site, and later to more.
    levels_per_site: int = 3
    #: The most labels of one site in one layer, at first. It rises if that weakens the bound.
    crowd: int = 100
    #: The work of fitting screens, as a multiple of the dynamic program's other work; and the fewest states
    #: of one step that are worth screening.
    screening: float = 1.0
    screened_from: int = 2000
    #: The memory budgets: a label takes 21 bytes in each direction, and a state of the dynamic program 53 to
    #: 77. Past the second, the tree branches.
    labels: int = 8_000_000
    states: int = 12_000_000
