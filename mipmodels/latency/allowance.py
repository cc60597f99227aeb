"""How much the dynamic program may do in a round. It gets more while the bound stalls."""

import math

from mipmodels.latency.finishing import WORK_PER_STATE

#: It may work as long as so many steps of the ascent, and at least this long.
_STEPS, _LEAST_WORK = 20, 1_000_000
#: A round that leaves more than this share of the gap doubles that, up to this factor.
_STALLED, _MOST_BOOST = 0.9, 128
#: The program is worth a try below this gap, or with so few sites.
_NARROW, _FEW_SITES = 0.06, 25
#: With so few sites the whole program fits, so it is better to wait for that than for the bound.
_TINY = 18


class Allowance:
    def __init__(self, sites: int, most_states: int) -> None:
        self._sites, self._most_states, self.work = sites, most_states, 0
        #: How far above the relaxation's value the program is next asked to look.
        self._reach = math.inf
        self.begin_node()

    def begin_node(self) -> None:
        self.boost = 1
        self.forget_gap()

    def forget_gap(self) -> None:
        self._gap = math.inf

    def note_round(self, gap: float, work_per_step: int) -> None:
        before, self._gap = self._gap, gap
        if self._sites <= _TINY:
            self.boost, self._reach = 4 * self.boost, math.inf
        else:
            self.boost = 2 * self.boost if gap > _STALLED * before else max(1, self.boost // 2)
        self.work = self.boost * (_LEAST_WORK + _STEPS * work_per_step)

    def is_worth_a_try(self, cutoff: float) -> bool:
        return self._sites < _FEW_SITES or self._gap < self.boost * _NARROW * cutoff

    def reach(self, gap: float) -> float:
        """How much of the gap the program seems able to look through."""
        return gap if gap <= 1.2 * self._reach else self._reach

    def note_try(self, reach: float, finished: bool, share_used: float) -> None:
        self._reach = reach * (0.75 if not finished else 1.25 if share_used > 0.2 else 1.5)

    @property
    def is_exhausted(self) -> bool:
        """Whether more work would be of no use, as the states would not fit."""
        return self.boost >= _MOST_BOOST and self.work >= WORK_PER_STATE * self._most_states
