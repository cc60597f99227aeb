"""What one thread of the search works on, and how it prices a route."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from heuristics.exchanges import spare_rows
from heuristics.plans import Data
from reliefcore.arrays import Flags, Floats
from reliefcore.compiled import inline


class Prices(NamedTuple):
    """Limits are soft: a route may break one at a price, so that the search can pass between tight plans."""

    per_load: float
    per_stop: float
    #: Most moves leave the latest arrival as it is. So minmax is searched as total length plus a price on
    #: each route's excess over a target, which lies just below the best value found.
    per_lateness: float
    target: float


class Work(NamedTuple):
    nearest: NDArray[np.uint16]
    #: The state of the random number generator.
    chance: NDArray[np.uint64]
    #: The routes that this iteration has changed.
    touched: Flags
    #: A stack of sites to deal with: those taken out, or those to try moves on. `pending[0]` is its height.
    pending: NDArray[np.uint16]
    is_pending: Flags
    #: Working space.
    keys: Floats
    marked: Flags
    spare: NDArray[np.uint16]


def new_work(data: Data, fleet: int, nearest: NDArray[np.uint16], seed: list[int]) -> Work:
    places = len(data.legs)
    return Work(
        nearest=nearest,
        chance=np.random.SeedSequence(seed).generate_state(1, np.uint64).astype(np.uint64),
        touched=np.zeros(fleet, dtype=bool),
        pending=np.zeros(places, np.uint16),
        is_pending=np.zeros(places, dtype=bool),
        keys=np.zeros(places),
        marked=np.zeros(fleet, dtype=bool),
        spare=spare_rows(data),
    )


@inline
def price(data: Data, prices: Prices, route: Any) -> float:
    """The price of a route, given as its totals or as a draft."""
    return (
        value_price(prices, route.value)
        + prices.per_load * max(0.0, route.load - data.load_limit)
        + prices.per_stop * max(0, route.size - data.stop_limit)
    )


@inline
def value_price(prices: Prices, value: float) -> float:
    return value + prices.per_lateness * max(0.0, value - prices.target)


@inline
def push(work: Work, site: int) -> None:
    if site != 0 and not work.is_pending[site]:
        work.is_pending[site] = True
        work.pending[0] += 1
        work.pending[work.pending[0]] = site


@inline
def pop(work: Work) -> int:
    site = work.pending[work.pending[0]]
    work.pending[0] -= 1
    work.is_pending[site] = False
    return site


@inline
def uniform(work: Work) -> float:
    """A random number in [0, 1), by SplitMix64. NumPy's generators would need reference counts."""
    work.chance[0] += np.uint64(0x9E3779B97F4A7C15)
    bits = work.chance[0]
    bits = (bits ^ (bits >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return np.int64(bits >> np.uint64(11)) * 2.0**-53


@inline
def below(work: Work, end: int) -> int:
    """A random whole number in 0..end - 1."""
    return int(uniform(work) * end)
