"""Sets of any size as rows of 64-bit words."""

from collections.abc import Callable
from typing import Any, cast

import numpy as np
from numba.cpython.unsafe.numbers import trailing_zeros

from reliefcore.arrays import Flags, Floats, Ints
from reliefcore.compiled import inline

#: Casts for kernels. Numba turns a mixture of the two into a float, and indexes faster by an unsigned.
signed = cast(Callable[[Any], int], np.int64)
unsigned = cast(Callable[[Any], int], np.uint64)

_MIX = 0x1E3779B97F4A7C15


def pack(sets: Flags) -> Ints:
    """Each row of flags as words: flag i is bit i % 64 of word i // 64."""
    count, size = sets.shape
    padded = np.zeros((count, -(-size // 64) * 64), bool)
    padded[:, :size] = sets
    return np.packbits(padded, axis=1, bitorder="little").view("<i8").astype(np.int64)


@inline
def slot_of(words: Ints, slots: int) -> int:
    """Where to look first for this set, in a hash table of up to 2**32 slots."""
    key = np.uint64(0)
    for word in words:
        key = (key ^ (key >> np.uint64(29)) ^ np.uint64(word)) * np.uint64(_MIX)
    return signed((key >> np.uint64(32)) * np.uint64(slots) >> np.uint64(32))


@inline
def sum_over(bits: int, amounts: Floats, word: int) -> float:
    """The sum of the amounts that the bits of this word stand for."""
    total = 0.0
    while bits != 0:
        bit = trailing_zeros(bits)
        total += amounts[64 * word + bit]
        bits ^= 1 << bit
    return total


@inline
def spend(bits: int, amounts: Floats, word: int, total: float, budget: float) -> float:
    """`total` plus `sum_over`, or any number above the budget once that is passed."""
    while bits != 0 and total <= budget:
        bit = trailing_zeros(bits)
        total += amounts[64 * word + bit]
        bits ^= 1 << bit
    return total
