"""Pricing by labelling: label from both ends, and join the halves into the routes of least reduced cost."""

import numpy as np

from mipmodels.routes.certificate import Priced
from mipmodels.routes.joining import Joins, join, trace
from mipmodels.routes.labeller import BACKWARD, FORWARD, NO_BEAM, Labeller
from mipmodels.routes.labels import TRUNCATED, WORK
from mipmodels.routes.rows import Rows
from reliefcore.arrays import Floats

#: For each effort, the beam and whether dominance is rough.
_EFFORTS = ((6, True), (30, False), (NO_BEAM, False))
_ROUTES_PER_SITE = 3
#: About the time of one solve of the master.
_LIGHT_WORK = 1_000_000


class LabelPricer:
    efforts = len(_EFFORTS)

    def __init__(self, labeller: Labeller) -> None:
        self.labeller = labeller
        self._latest_work = [0] * self.efforts

    @property
    def exact_work(self) -> int:
        """The work of the latest exact pricing."""
        return self._latest_work[-1]

    def worthwhile(self, effort: int) -> int:
        """This effort, or a greater one that was last seen to cost next to nothing."""
        light = [other for other, work in enumerate(self._latest_work) if 0 < work <= _LIGHT_WORK]
        return max([effort, *light])

    def price(self, rows: Rows, duals: Floats, ceiling: float, effort: int) -> Priced:
        labeller, network, goal = self.labeller, self.labeller.network, self.labeller.goal
        view, (beam, rough) = labeller.view(rows, duals), _EFFORTS[effort]
        starts, ends = (labeller.labels(view, direction, beam, rough) for direction in (FORWARD, BACKWARD))

        shape = (network.places, _ROUTES_PER_SITE)
        joins = Joins(np.full(shape, np.inf), np.zeros(shape, np.int64), np.zeros(shape, np.int64))
        sweep, reach = view.sweeps[BACKWARD], view.reaches[BACKWARD]
        partners = labeller.partners(view, FORWARD, starts)
        join(ends, sweep, view.rules, reach, partners, ceiling, joins, goal.run.stop_flag)
        goal.check()  # a join that was stopped has proven nothing
        best = np.argsort(joins.cost, axis=None, kind="stable")[: np.count_nonzero(joins.cost < ceiling)]
        walks = trace(ends, joins.backward.flat[best], starts, joins.forward.flat[best], network.max_stops)

        exact = not (rough or starts.tally[TRUNCATED] or ends.tally[TRUNCATED])
        self._latest_work[effort] = int(starts.tally[WORK] + ends.tally[WORK])
        if exact:
            self._latest_work[-1] = self._latest_work[effort]
            labeller.rebalance(starts, ends)
        return Priced(walks, float(joins.cost.min()), exact)
