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


def pack(sets: Flags) -> Ints:
    """Each row of flags as words: flag i is bit i % 64 of word i // 64."""
    count, size = sets.shape
    padded = np.zeros((count, -(-size // 64) * 64), bool)
    padded[:, :size] = sets
    return np.packbits(padded, axis=1, bitorder="little").view("<i8").astype(np.int64)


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
