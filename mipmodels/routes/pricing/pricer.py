"""Pricing by labelling: label from both ends, and join the halves into the routes of least reduced cost."""

import numpy as np

from mipmodels.routes.master.certificate import Priced
from mipmodels.routes.master.rows import Rows
from mipmodels.routes.pricing.joining import Joins, Partners, join, partners_of, trace
from mipmodels.routes.pricing.labeller import FORWARD, Labeller, Overlong, View
from mipmodels.routes.pricing.labels import WORK, Labels
from reliefcore import paths
from reliefcore.arrays import Floats

#: For each effort: the beam (see `Leniency`), and whether it keeps to the promising arcs.
_EFFORTS = ((1, False), (6, True), (0, False))
_NEAR_PLACES = 4
_ROUTES_PER_SITE = 6
#: So many of the best routes of a pricing make their arcs promising.
_KEPT = 20
#: About the time of one solve of the master.
_LIGHT_WORK = 1_000_000
#: Up to this many places, exact pricing is taken to be light until it is seen not to be.
_FEW_PLACES = 25


class LabelPricer:
    efforts = len(_EFFORTS)

    def __init__(self, labeller: Labeller) -> None:
        self.labeller = labeller
        self._latest_work = [0] * self.efforts
        self._latest_work[-1] = int(labeller.network.places <= _FEW_PLACES)
        #: The short arcs, and those of the routes that pricing has found.
        self._promising = paths.nearest(labeller.network.legs, _NEAR_PLACES)
        self._promising |= self._promising.T
        self._promising[0] = self._promising[:, 0] = True

    @property
    def exact_work(self) -> int:
        """The work of the latest exact pricing."""
        return self._latest_work[-1]

    def worthwhile(self, effort: int) -> int:
        """This effort, or a greater one that was last seen to cost little more."""
        cheap = max(_LIGHT_WORK, 2 * self._latest_work[effort])
        return max([effort, *(other for other, work in enumerate(self._latest_work) if 0 < work <= cheap)])

    def least_within(self, time_limit: float) -> float:
        """Straight after an exact pricing: the least reduced cost of the routes that keep a shorter limit."""
        view, starts, partners = self._latest
        forward = view.halves[FORWARD]
        forward = forward._replace(room=forward.room.clip(max=time_limit))
        view = view._replace(halves=(forward, forward), rules=view.rules._replace(time_limit=time_limit))
        return float(self._join(view, starts, partners, -np.inf, 1).cost.min())

    def price(self, rows: Rows, duals: Floats, ceiling: float, effort: int) -> Priced:
        return self.labeller.counting_if_needed(lambda: self._price(rows, duals, ceiling, effort))

    def _price(self, rows: Rows, duals: Floats, ceiling: float, effort: int) -> Priced:
        labeller, network = self.labeller, self.labeller.network
        view, (beam, sparse) = labeller.view(rows, duals), _EFFORTS[effort]
        starts, ends = labeller.both_halves(view, beam, self._promising if sparse else None)

        partners = partners_of(ends, view.rules)
        joins = self._join(view, starts, partners, ceiling, _ROUTES_PER_SITE)
        self._latest = view, starts, partners
        best = np.argsort(joins.cost, axis=None, kind="stable")[: np.count_nonzero(joins.cost < ceiling)]
        walks = trace(starts, joins.forward.flat[best], ends, joins.backward.flat[best])

        self._promising[np.roll(walks[:_KEPT], 1, axis=1), walks[:_KEPT]] = True

        exact = not beam
        fitting = np.count_nonzero(walks, axis=1) <= network.longest_walk
        if exact and not fitting[:1].all():
            raise Overlong
        self._latest_work[effort] = int(starts.tally[WORK] + (0 if view.mirrored else ends.tally[WORK]))
        if exact:
            self._latest_work[-1] = self._latest_work[effort]
            labeller.rebalance(starts, ends)
        return Priced(walks[fitting], float(joins.cost.min()), exact)

    def _join(self, view: View, starts: Labels, ends: Partners, ceiling: float, per_site: int) -> Joins:
        labeller, before = self.labeller, starts.tally[WORK]
        shape = (labeller.network.places, per_site)
        joins = Joins(np.full(shape, np.inf), np.zeros(shape, np.int64), np.zeros(shape, np.int64))
        join(starts, view.halves[FORWARD], view.rules, ends, ceiling, joins, labeller.goal.run.stop_flag)
        labeller.spend(starts.tally[WORK] - before)
        labeller.goal.check()  # a join that was stopped has proven nothing
        return joins
