"""A trial of the checker's exhaustive search, to see that it ends soon and finds no plan."""

import numpy as np

from mipmodels.certifying.columns import BITS, Columns
from mipmodels.certifying.generation import Found, require_time
from mipmodels.certifying.model import Model
from reliefcore.arrays import Ints
from reliefcore.run import Run

#: About the microseconds that an effort of 1 may take.
_WORK = 30_000


class _TooLong(Exception):
    pass


def has_no_plan(
    run: Run, model: Model, routes: Columns, words: Ints, reduced: Ints, gap: int, effort: float
) -> bool:
    """False if the search takes too long for this effort. A plan that it meets is raised."""
    if model.fleet > 2 and len(routes) > effort * _WORK:
        return False
    order = np.argsort(reduced, kind="stable")
    search = _Search(
        run, model, routes[order], words[order], reduced[order], effort * _WORK + 5 * len(routes)
    )
    try:
        search.extend([], (1 << model.n) - 1, (1 << len(routes)) - 1, gap)
    except _TooLong:
        return False
    return True


class _Search:
    """Sets of sites, and sets of routes, are integers with a bit for each."""

    def __init__(
        self, run: Run, model: Model, routes: Columns, words: Ints, reduced: Ints, work: float
    ) -> None:
        self._run, self._model, self._routes, self._reduced, self._work = run, model, routes, reduced, work
        self._sets = [low | high << BITS for low, high in words.tolist()]
        self._by_set: dict[int, list[int]] = {}
        for route, sites in enumerate(self._sets):
            self._by_set.setdefault(sites, []).append(route)
        flags = (words[:, site // BITS] >> site % BITS & 1 for site in range(model.n))
        self._serving = [
            int.from_bytes(np.packbits(each, bitorder="little").tobytes(), "little") for each in flags
        ]

    def extend(self, plan: list[int], waiting: int, candidates: int, gap: int) -> None:
        model, left = self._model, self._model.fleet - len(plan)
        self._work -= 2
        if not waiting:
            self._judge(self._routes[plan])
        elif left == 1:
            for route in self._by_set.get(waiting, ()):
                self.extend([*plan, route], 0, 0, gap)
        elif left > 1:
            require_time(self._run)
            candidates &= (1 << int(np.searchsorted(self._reduced, gap, "right"))) - 1
            self._work -= model.n * (0.4 + candidates.bit_length() / 8000)
            if self._work < 0:
                raise _TooLong
            for site, serving in enumerate(self._serving if plan else ()):
                if self._sets[plan[-1]] >> site & 1:
                    candidates -= candidates & serving
            choices = [
                candidates & serving for site, serving in enumerate(self._serving) if waiting >> site & 1
            ]
            fewest = min(choices, key=int.bit_count)
            flags = np.frombuffer(fewest.to_bytes(fewest.bit_length() // 8 + 1, "little"), np.uint8)
            for route in np.flatnonzero(np.unpackbits(flags, bitorder="little")).tolist():
                self.extend(
                    [*plan, route], waiting - self._sets[route], candidates, gap - int(self._reduced[route])
                )

    def _judge(self, plan: Columns) -> None:
        model, self._work = self._model, self._work - 20
        within = sum(plan.value.tolist()) <= model.cutoff and sum(plan.cost.tolist()) <= model.budget
        if within and (np.bincount(plan.type, minlength=len(model.counts)) <= model.counts).all():
            raise Found(model, plan)
