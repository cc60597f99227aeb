"""Pricing by labelling: label from both ends, and join the halves into the routes of least reduced cost."""

from collections.abc import Iterator
from functools import partial
from typing import NamedTuple

import numpy as np

from mipmodels.routes.fleet import Fleet
from mipmodels.routes.goals import LeastValue
from mipmodels.routes.master.certificate import Priced
from mipmodels.routes.master.rows import SUBSET, Rows
from mipmodels.routes.options import Options
from mipmodels.routes.pricing.graph import Graph
from mipmodels.routes.pricing.joining import Joins, Partners, join, partners_of, trace
from mipmodels.routes.pricing.labeller import Bench, Labeller, Overloaded, Overlong, View
from mipmodels.routes.pricing.labels import WORK, Labels
from mipmodels.routes.pricing.sweeps import BACKWARD, FORWARD
from mipmodels.routes.walks import Columns, Walks
from reliefcore import paths
from reliefcore.arrays import Floats
from reliefcore.run import ROUND_OFF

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


class _Found(NamedTuple):
    """In one network: the best routes, their reduced costs, the least of all, and the work that it took."""

    walks: Walks
    costs: Floats
    least: float
    work: int


class LabelPricer:
    efforts = len(_EFFORTS)

    def __init__(self, fleet: Fleet, goal: LeastValue, options: Options) -> None:
        self.fleet, self.goal, self.bench = fleet, goal, Bench(fleet.places, options)
        self._labellers = [Labeller(fleet, number, goal, self.bench) for number in range(len(fleet.networks))]
        self.use(Graph.complete(fleet, options.neighbours))
        self._latest_work = [0] * self.efforts
        self._latest_work[-1] = int(fleet.places <= _FEW_PLACES)
        #: The work of the latest exact pricing that had no subset cuts.
        self.plain_work = 0
        #: The short arcs, and those of the routes that pricing has found.
        self._promising = paths.nearest(fleet.legs, _NEAR_PLACES)
        self._promising |= self._promising.T
        self._promising[0] = self._promising[:, 0] = True

    def use(self, graph: Graph) -> None:
        self.graph = graph
        for labeller, arcs in zip(self._labellers, graph.arcs, strict=True):
            labeller.use(self.fleet, arcs & self.fleet.networks[labeller.number].arcs, graph.remembers)

    def narrow(self, fleet: Fleet) -> None:
        """Go on with a fleet whose limits are tighter."""
        self.fleet = fleet
        self.use(self.graph)

    def busy_labellers(self) -> Iterator[Labeller]:
        """Those whose networks still have a way out of the depot."""
        return (labeller for labeller in self._labellers if labeller.arcs[0].any())

    @property
    def has_long_routes(self) -> bool:
        return self.fleet.has_long_routes(self.goal.run.routes)

    @property
    def exact_work(self) -> int:
        """The work of the latest exact pricing."""
        return self._latest_work[-1]

    def worthwhile(self, effort: int) -> int:
        """This effort, or a greater one that was last seen to cost little more."""
        cheap = max(_LIGHT_WORK, 2 * self._latest_work[effort])
        return max([effort, *(other for other, work in enumerate(self._latest_work) if 0 < work <= cheap)])

    def least_within(self, time_limit: float) -> float:
        """The least reduced cost of the routes that keep a shorter limit.

        It must follow an exact pricing straight away, of a problem with no rules of the road.
        """
        if not self._labellers[0].arcs[0].any():
            return np.inf
        view, starts, partners = self._latest
        forward, rules = view.halves[FORWARD], view.rules[FORWARD]._replace(horizon=time_limit)
        forward = forward._replace(room=forward.room.clip(max=time_limit))
        view = view._replace(halves=(forward, forward), rules=(rules, rules))
        return float(self._join(self._labellers[0], view, starts, partners, -np.inf, 1).cost.min())

    def price(self, rows: Rows, duals: Floats, ceiling: float, effort: int) -> Priced:
        columns, costs, least, work = Columns.none(), np.zeros(0), np.inf, 0
        for labeller in self.busy_labellers():
            found = labeller.counting_if_needed(partial(self._price, labeller, rows, duals, ceiling, effort))
            columns, costs = columns + Columns.of(found.walks, labeller.number), np.append(costs, found.costs)
            least, work = min(least, found.least), work + found.work
        self._latest_work[effort] = work
        if not _EFFORTS[effort][0] and SUBSET not in rows.kind:
            self.plain_work = work
        return Priced(columns[costs.argsort(kind="stable")], least, exact=not _EFFORTS[effort][0])

    def _price(self, labeller: Labeller, rows: Rows, duals: Floats, ceiling: float, effort: int) -> _Found:
        network, view, (beam, sparse) = labeller.network, labeller.view(rows, duals), _EFFORTS[effort]
        starts, ends = labeller.both_halves(view, beam, self._promising if sparse else None)

        partners = partners_of(ends, view.rules[BACKWARD])
        joins = self._join(labeller, view, starts, partners, ceiling, _ROUTES_PER_SITE)
        self._latest = view, starts, partners
        best = np.argsort(joins.cost, axis=None, kind="stable")[: np.count_nonzero(joins.cost < ceiling)]
        walks = trace(starts, joins.forward.flat[best], ends, joins.backward.flat[best])

        self._promising[np.roll(walks[:_KEPT], 1, axis=1), walks[:_KEPT]] = True

        short = np.count_nonzero(walks, axis=1) <= network.longest_walk
        light = network.demands[walks].sum(axis=1) <= network.load_limit * (1 + ROUND_OFF)
        if not light[:1].all() and not view.rules[FORWARD].demands.any():
            raise Overloaded
        if not beam and not short[:1].all():
            raise Overlong
        if beam != 1:
            labeller.rebalance(starts, ends)
        work = int(starts.tally[WORK] + (0 if view.mirrored else ends.tally[WORK]))
        return _Found(
            walks[short & light], joins.cost.flat[best][short & light], float(joins.cost.min()), work
        )

    def _join(
        self, labeller: Labeller, view: View, starts: Labels, ends: Partners, ceiling: float, per_site: int
    ) -> Joins:
        shape, before = (self.fleet.places, per_site), starts.tally[WORK]
        joins = Joins(np.full(shape, np.inf), np.zeros(shape, np.int64), np.zeros(shape, np.int64))
        join(starts, view.halves[FORWARD], view.rules[FORWARD], ends, ceiling, joins, self.goal.run.stop_flag)
        labeller.spend(starts.tally[WORK] - before)
        self.goal.check()  # a join that was stopped has proven nothing
        return joins
