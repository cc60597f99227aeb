"""Cuts, stored by their sets of places so that they have a coefficient for every edge, in the LP or not.

With d(T) for the number of times that a plan crosses the border of T, a *border row* is

    d(T) >= 2 r(T)

and a *parity row*, for sets T and a *handle* H of ports, is

    sum of d(T)  +  2 (uses of odd edges)  >=  sum of 2 r(T)  +  2.

An edge is odd if its ends in H and the sets that hold both its ends are an odd number together. The row is
valid if the degrees in H and the numbers |T| - r(T) have an odd sum. To see it, write each border row as
(edges within T) + slack = |T| - r(T), where slack = d(T)/2 - r(T) is whole, and add the degree rows of H.
The right side is odd, so a plan uses an odd edge or leaves a slack. Blossoms and combs are such rows.
"""

from typing import NamedTuple

import numpy as np

from mipmodels.cutting.network import Edges, Network
from mipmodels.separation.borders import vehicles_needed
from reliefcore.arrays import Flags, Floats, Ints
from reliefcore.compiled import inline, kernel

#: A port's mask has one bit for each set that holds it, then one for the handle, and then one that is set
#: throughout a parity row.
MAX_SETS = 61
_SETS = (1 << MAX_SETS) - 1
_HANDLE = MAX_SETS
_PARITY = MAX_SETS + 1


class Rows(NamedTuple):
    masks: Ints  # a row for each cut and a column for each port
    lower: Floats
    upper: Floats

    def take(self, which: Ints | Flags | slice) -> "Rows":
        return Rows(self.masks[which], self.lower[which], self.upper[which])

    def join(self, other: "Rows") -> "Rows":
        return Rows(*(np.concatenate(pair) for pair in zip(self, other, strict=True)))


def border_rows(network: Network, sets: Flags) -> Rows:
    # No plan passes the upper limit. With it, the basis stays dual feasible when a branch is undone.
    masks = np.ascontiguousarray(sets[:, network.place], dtype=np.int64)
    return Rows(masks, 2 * vehicles_needed(network.problem, sets), 2.0 * sets.sum(axis=1))


def no_rows(network: Network) -> Rows:
    return Rows(np.zeros((0, len(network.place)), np.int64), np.zeros(0), np.zeros(0))


def parity_rows(network: Network, sets: Flags, choices: Flags, handles: Flags) -> Rows:
    """One row for each choice among the sets, with its handle. The caller has seen that the sum is odd."""
    masks = (handles.astype(np.int64) << _HANDLE) | (1 << _PARITY)
    for mask, choice in zip(masks, choices, strict=True):
        members = sets[choice][:, network.place]
        mask |= (1 << np.arange(len(members))) @ members
    lower = 2 * (choices * vehicles_needed(network.problem, sets)).sum(axis=1) + 2
    return Rows(masks, lower, np.full(len(masks), np.inf))


def border_sets(network: Network, rows: Rows) -> Flags:
    """The sets of the border rows among these, which alone have no bit at the depot."""
    return rows.masks[rows.masks[:, 0] == 0, : network.problem.sites + 1] > 0


def likely_shifts(rows: Rows) -> list[Ints]:
    """Multiples of the degree rows that clear the edges inside or outside the sets and the handle."""
    holding = np.bitwise_count(rows.masks & _SETS).astype(np.int64)
    handle = (rows.masks >> _HANDLE) & 1
    return [0 * holding, holding, holding + 2 * handle, holding + 2 * (rows.masks >> _PARITY) - 2 * handle]


@kernel
def coefficients(masks: Ints, edges: Edges) -> Floats:
    """The matrix of the rows on these edges."""
    matrix = np.empty((len(masks), len(edges.tail)))
    for row in range(len(masks)):
        for edge in range(len(edges.tail)):
            matrix[row, edge] = _coefficient(masks[row, edges.tail[edge]], masks[row, edges.head[edge]])
    return matrix


@kernel
def activities(masks: Ints, edges: Edges, x: Floats) -> Floats:
    """The left side of each row."""
    sums = np.zeros(len(masks))
    for row in range(len(masks)):
        for edge in range(len(x)):
            sums[row] += x[edge] * _coefficient(masks[row, edges.tail[edge]], masks[row, edges.head[edge]])
    return sums


@kernel
def prices(masks_by_port: Ints, duals: Ints, edges: Edges) -> Ints:
    """Each edge's coefficients times the duals, which are whole numbers so that the sum is exact."""
    sums = np.empty(len(edges.tail), np.int64)
    for edge in range(len(sums)):
        at_tail, at_head, total = masks_by_port[edges.tail[edge]], masks_by_port[edges.head[edge]], 0
        for row in range(len(duals)):
            total += duals[row] * _coefficient(at_tail[row], at_head[row])
        sums[edge] = total
    return sums


@inline
def _coefficient(at_tail: int, at_head: int) -> int:
    differ = at_tail ^ at_head
    odd = (_count_bits(at_tail & at_head & _SETS) + (differ >> _HANDLE)) & (at_tail >> _PARITY)
    return _count_bits(differ & _SETS) + 2 * odd


@inline
def _count_bits(word: int) -> int:
    word -= (word >> 1) & 0x5555555555555555
    word = (word & 0x3333333333333333) + ((word >> 2) & 0x3333333333333333)
    return (((word + (word >> 4)) & 0x0F0F0F0F0F0F0F0F) * 0x0101010101010101) >> 56
