"""Shortcuts of the prover. Tests and the soak take them away, so that small proofs need every step."""

from typing import NamedTuple


class Options(NamedTuple):
    #: Whether sites remember their neighbours, and more where the LP's walks circle.
    remembers: bool = True
    cuts: bool = True
    #: Whether to list routes before branching has run out, and to search before pairs have.
    lists_early: bool = True
    searches_early: bool = True
