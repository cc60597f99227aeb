"""Makes rows sparse. A simplex pivot costs in proportion to the entries, and parity rows have many.

Subtracting a multiple of a port's degree equation leaves a row's meaning as it is, and shifts the
coefficient of each edge at that port. The shifts are chosen to turn many coefficients into 0.
"""

import numpy as np

from mipmodels.cutting.network import Edges
from reliefcore.arrays import Flags, Floats, Ints
from reliefcore.compiled import inner, kernel


def thinning_shifts(matrix: Floats, edges: Edges, guesses: list[Ints], movable: Flags) -> Floats:
    """A shift for each row and port, 0 unless `movable`: the best that descent reaches from the guesses."""
    ends, others = np.append(edges.tail, edges.head), np.append(edges.head, edges.tail)
    order = np.argsort(ends)
    starts = np.searchsorted(ends[order], np.arange(len(movable) + 1))
    at_ports = np.ascontiguousarray(matrix[:, order % max(1, len(edges.tail))])
    shifts = np.stack([guess * movable for guess in guesses]).astype(float)
    entries = [_descend(at_ports, starts, others[order], movable, trial) for trial in shifts]
    return shifts[np.argmin(entries, axis=0), np.arange(len(matrix))]


@kernel
def _descend(at_ports: Floats, starts: Ints, others: Ints, movable: Flags, shifts: Floats) -> Ints:
    """Improve the shifts in place, a port at a time, and return twice each row's entries.

    From `starts[port]` on, `at_ports` has the coefficients of the port's edges and `others` their far ends.
    """
    entries = np.zeros(len(shifts), np.int64)
    rest = np.empty(len(others))
    for row in range(len(shifts)):
        shift, changed = shifts[row], True
        while changed:
            changed, entries[row] = False, 0
            for port in range(len(shift)):
                for end in range(starts[port], starts[port + 1]):
                    rest[end] = at_ports[row, end] - shift[others[end]]
                values = rest[starts[port] : starts[port + 1]]
                best = _commonest(values, shift[port]) if movable[port] else 0.0
                changed |= best != shift[port]
                shift[port] = best
                entries[row] += len(values) - _count(values, best)
    return entries


@inner
def _commonest(values: Floats, best: float) -> float:
    """The value that occurs most often; `best` wins a tie."""
    most = _count(values, best)
    for value in values:
        if 2 * most >= len(values):
            break
        if value != best and _count(values, value) > most:
            best, most = value, _count(values, value)
    return best


@inner
def _count(values: Floats, wanted: float) -> int:
    count = 0
    for value in values:
        count += value == wanted
    return count
