"""A tree of cases that is a valid proof of some bound at every moment."""

import heapq
import math
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import count
from typing import Any, Generic, NamedTuple, TypeVar

from mipmodels.certifying.model import Model
from mipmodels.certifying.openings import plain_multipliers

Steps = list[dict[str, Any]]
#: What a prover needs to go on with a case.
Start = TypeVar("Start")


class _Known(NamedTuple):
    """The steps show that each plan of a case is worth at least `floor`, or lies in one of the sides."""

    steps: Steps
    floor: float
    sides: tuple["Case", ...] = ()


@dataclass
class Case(Generic[Start]):
    start: Start
    known: _Known

    def note(self, steps: Steps, floor: float) -> None:
        if floor > self.known.floor:
            self.known = _Known(steps, floor)

    def branch(self, sites: list[int], entries: int, starts: Iterable[Start]) -> None:
        """The case's own bound holds on both sides, until they have better ones."""
        step = {"step": "branch", "sites": sites, "entries": entries}
        self.known = _Known([step], math.inf, tuple(Case(start, self.known) for start in starts))


class Cases(Generic[Start]):
    def __init__(self, model: Model, start: Start) -> None:
        plain = plain_multipliers(model)
        self._model, self._root = model, Case(start, _Known([plain.step("bound")], plain.earned))

    def snapshot(self) -> tuple[float, Steps]:
        """What every plan is worth at least, and the steps that show it. Another thread may ask."""
        steps: Steps = []
        floor, waiting = math.inf, [self._root]
        while waiting:
            known = waiting.pop().known
            floor = min(floor, known.floor)
            steps += known.steps
            waiting += reversed(known.sides)
        return floor, steps

    def grow(self) -> None:
        """Close every case, the weakest first."""
        order = count()
        waiting = [(self._root.known.floor, next(order), self._root)]
        while waiting and waiting[0][0] <= self._model.cutoff:
            case = heapq.heappop(waiting)[2]
            self._settle(case)
            for side in case.known.sides:
                heapq.heappush(waiting, (side.known.floor, next(order), side))

    def _settle(self, case: Case[Start]) -> None:
        """Raise its floor above the cutoff, or branch."""
        raise NotImplementedError
