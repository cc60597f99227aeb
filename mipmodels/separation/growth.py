"""Closely knit sets of sites, which are the raw material of parity cuts and of branching."""

import numpy as np

from mipmodels.separation.borders import distinct
from reliefcore.arrays import Flags, Floats, Ints
from reliefcore.compiled import inner, kernel

_LARGEST = 60
_MOST_SETS = 3_000


def candidate_sets(flow: Floats, known: Flags) -> Flags:
    """Sets of sites with a light border: the ends of edges in use, knit sets, known ones, all sites."""
    places = np.arange(len(flow))
    tails, heads = np.nonzero(np.triu(flow))
    pairs = (places == tails[:, None]) | (places == heads[:, None])
    pairs = pairs != pairs[:, :1]  # the complement has the same border, and lacks the depot
    sets = distinct(np.concatenate([pairs, _knit_sets(flow, _LARGEST, _MOST_SETS), known, places[None] > 0]))
    return sets[sets.sum(axis=1) > 1]


@kernel
def _knit_sets(flow: Floats, largest: int, most: int) -> Flags:
    """Grow a set from each place, always by the place most attached to it, up to `largest` places.

    A set is reported, without repeats, where its last place has two or more neighbours in it. The others
    are an earlier set and one edge, and say nothing new. One that holds the depot gives its complement.
    """
    places = len(flow)
    found, count = np.zeros((most, places), np.bool_), 0
    seen = np.zeros(4 * most, np.int64)
    inside, attachment = np.empty(places, np.bool_), np.empty(places)
    for seed in range(places):
        inside[:], attachment[:] = False, 0.0
        last, key = seed, 0
        for _ in range(min(largest, places - 1)):
            closes = attachment[last] > _heaviest_link(flow, inside, last) + 1e-9
            inside[last] = True
            key += _scatter(last)
            if closes and count < most and _is_new(seen, key):
                for place in range(places):
                    found[count, place] = inside[place] != inside[0]
                count += 1
            last = _attach(flow, inside, attachment, last)
            if last < 0:
                break
    return found[:count]


@inner
def _heaviest_link(flow: Floats, inside: Flags, place: int) -> float:
    heaviest = 0.0
    for other in range(len(flow)):
        heaviest = max(heaviest, flow[place, other] * inside[other])
    return heaviest


@inner
def _attach(flow: Floats, inside: Flags, attachment: Floats, joined: int) -> int:
    """Count the flow from the place that has joined, and return the next to join, or -1."""
    best, strongest = -1, 1e-9
    for place in range(len(flow)):
        attachment[place] += flow[joined, place]
        if not inside[place] and attachment[place] > strongest:
            best, strongest = place, attachment[place] + 1e-9
    return best


@inner
def _scatter(place: int) -> int:
    """A number for the place such that sums over different sets seldom agree."""
    mixed = (place + 1) * 0x2545F4914F6CDD1D
    mixed = (mixed ^ (mixed >> 29)) * 0x2545F4914F6CDD1D
    return (mixed >> 20) & (2**40 - 1)


@inner
def _is_new(seen: Ints, key: int) -> bool:
    """Enter the key in an open hash table, and say whether it was missing."""
    slot = key % len(seen)
    while seen[slot] != 0 and seen[slot] != key:
        slot = (slot + 1) % len(seen)
    missing = seen[slot] == 0
    seen[slot] = key
    return bool(missing)
