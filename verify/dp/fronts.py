"""A growing list of Pareto fronts. A label has a value, a cost and a time, and less is better in each."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from reliefcore.arrays import Floats, Ints
from reliefcore.compiled import inner
from reliefcore.errors import InputError
from verify.dp.sets import Stopped

#: A label takes 40 bytes.
MAX_LABELS = 1 << 24

_FRONTS_PER_CALL = 256


class TooManyLabels(InputError):
    """The fronts outgrew the memory that they are allowed."""


class Fronts(NamedTuple):
    """Front f is the labels from `starts[f]` up to `starts[f + 1]`. Only the last front can still change."""

    starts: Ints
    #: For each label: its value, cost and time; and two numbers from which its routes can be read back.
    amounts: Floats
    links: Ints


class Shelf:
    """Fronts, and the room that they need."""

    def __init__(self, stopped: Callable[[], bool]) -> None:
        self.fronts = Fronts(np.zeros(1024, np.int64), np.empty((1024, 3)), np.empty((1024, 2), np.int64))
        self.count = 0
        self._stopped = stopped

    def add(self, count: int, build: Callable[..., None], *given: Any) -> int:
        """Add a table of fronts, and return the number of its first.

        `build(fronts, table, first, end, *given)` fills the table's fronts from `first` up to `end`.
        """
        table, first = self.count, 0
        self.count += count
        if self.count >= len(self.fronts.starts):
            self.fronts = self.fronts._replace(starts=_longer(self.fronts.starts, 2 * self.count))
        while first < count:
            if self._stopped():
                raise Stopped
            end, room = min(first + _FRONTS_PER_CALL, count), len(self.fronts.links)
            build(self.fronts, table, first, end, *given)
            starts, amounts, links = self.fronts
            if starts[table + end] < room:
                first = end
            elif room < MAX_LABELS:  # labels may have been lost, so these fronts are built again
                self.fronts = Fronts(starts, _longer(amounts, 2 * room), _longer(links, 2 * room))
            else:
                raise TooManyLabels(
                    f"dp needs more than {MAX_LABELS:,} partial routes for this problem; use the method auto"
                )
        return table


def _longer(array: Any, length: int) -> Any:
    longer = np.empty((length, *array.shape[1:]), array.dtype)
    longer[: len(array)] = array
    return longer


@inner
def keep(fronts: Fronts, front: int, value: float, cost: float, time: float, left: int, right: int) -> None:
    """Put a label in the last front, unless one there is as good in all three, and drop those it beats.

    Once the arrays are full they stay so, which tells `Shelf` to enlarge them.
    """
    starts, amounts, links = fronts
    first, end = starts[front], starts[front + 1]
    if end == len(links):
        return
    for label in range(first, end):
        if amounts[label, 0] <= value and amounts[label, 1] <= cost and amounts[label, 2] <= time:
            return
    for label in range(end - 1, first - 1, -1):
        if value <= amounts[label, 0] and cost <= amounts[label, 1] and time <= amounts[label, 2]:
            end -= 1
            for column in range(3):
                amounts[label, column] = amounts[end, column]
            links[label, 0], links[label, 1] = links[end, 0], links[end, 1]
    amounts[end, 0], amounts[end, 1], amounts[end, 2] = value, cost, time
    links[end, 0], links[end, 1] = left, right
    starts[front + 1] = end + 1
