"""Separation of {0, 1/2}-cuts by Gaussian elimination modulo 2 (after Caprara, Fischetti and Letchford).

Each inequality is a vector of bits: its coefficients and its right-hand side, modulo 2. If some of them add
up to even coefficients and an odd right-hand side, then in whole numbers their slacks add up to 1 or more.
"""

import numpy as np

from reliefcore.arrays import Flags, Floats, Ints
from reliefcore.compiled import inner, kernel

#: A sum with more slack than this gives a cut that is hardly broken.
_MOST_SLACK = 0.98


def pack(bits: Flags) -> Ints:
    """Each row of bits as 64-bit words, its first bit the lowest of the first word."""
    padded = np.zeros((len(bits), -(-bits.shape[1] // 64) * 64), dtype=bool)
    padded[:, : bits.shape[1]] = bits
    return np.packbits(padded, axis=1, bitorder="little").view("<i8")


@kernel
def odd_sums(vectors: Ints, odd: Flags, slack: Floats, order: Ints, most: int) -> Flags:
    """Choices of inequalities, one a row, that add up in that way with a slack below 1.

    The inequalities enter a basis in `order`, which should have the tight ones first. Each that depends on
    those before it closes one sum. A row of the basis is a vector followed by one bit for each basic
    inequality that is part of it. It has a 0 at the pivot of every row before it.
    """
    words = vectors.shape[1]
    basis = np.zeros((64 * words + 1, 2 * words + 1), np.int64)
    pivots, members = np.empty(len(basis), np.int64), np.empty(len(basis), np.int64)
    chosen = np.zeros((most, len(vectors)), np.bool_)
    rank, count = 0, 0
    for index in order:
        row = basis[rank]
        for word in range(len(row)):
            row[word] = vectors[index, word] if word < words else 0
        row[words + rank // 64] = 1 << (rank % 64)
        members[rank] = index
        pivots[rank] = _reduce(row, basis[:rank], pivots, words)
        if pivots[rank] >= 0:
            rank += 1
            continue
        total, is_odd = 0.0, False
        for position in range(rank + 1):
            if _bit(row, 64 * words + position):
                total += slack[members[position]]
                is_odd ^= odd[members[position]]
        if is_odd and total < _MOST_SLACK and count < most:
            for position in range(rank + 1):
                chosen[count, members[position]] = _bit(row, 64 * words + position)
            count += 1
    return chosen[:count]


@inner
def _reduce(row: Ints, basis: Ints, pivots: Ints, words: int) -> int:
    """Clear the row at every pivot. Return the first bit that is left in its vector, or -1."""
    for earlier in range(len(basis)):
        if _bit(row, pivots[earlier]):
            for word in range(len(row)):
                row[word] ^= basis[earlier, word]
    for word in range(words):
        if row[word] != 0:
            for position in range(64 * word, 64 * word + 64):
                if _bit(row, position):
                    return position
    return -1


@inner
def _bit(row: Ints, position: int) -> bool:
    return bool((row[position >> 6] >> (position & 63)) & 1)
