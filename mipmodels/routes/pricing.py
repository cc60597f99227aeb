"""Pricing by labelling, and what an exact pricing makes possible: dropping arcs and listing."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from mipmodels.routes.certificate import Certificate, Priced
from mipmodels.routes.goal import Goal
from mipmodels.routes.graph import Graph
from mipmodels.routes.joining import Joins, Partners, join, trace
from mipmodels.routes.labelling import Effort, Sieve, grow
from mipmodels.routes.labels import (
    DEPTH,
    LENGTH,
    LOAD,
    STOPS,
    TRUNCATED,
    WORK,
    Labels,
    Reach,
    Rules,
    Sweep,
)
from mipmodels.routes.listing import list_endings, whole_routes
from mipmodels.routes.network import Network, Walks
from mipmodels.routes.options import Options
from mipmodels.routes.pool import best_of_each_set
from mipmodels.routes.rows import Rows
from mipmodels.routes.sweeps import LabelStore, rules_for, unpriced_sweeps
from reliefcore.arrays import Floats

#: For each effort, the beam and whether dominance is rough.
_EFFORTS = ((6, True), (30, False), (2**31, False))
_ROUTES_PER_SITE = 3
_EVERYWHERE, _NOWHERE = Reach(STOPS, np.inf), Reach(STOPS, -1.0)
#: A unit of work is about one comparison of two labels, or a nanosecond or two.
_MOST_WORK = 1_500_000_000
#: Subset cuts are the first thing to give up, and not worth as much.
_MOST_WORK_WITH_CUTS = 200_000_000
#: minsum is priced from both ends once the backward sweep alone takes this much work.
_MEET_ABOVE = 10_000_000
#: About the time of one solve of the master.
_LIGHT_WORK = 1_000_000


class TooHard(Exception):
    """Labelling passed its budget of memory or work."""


class _Priced(NamedTuple):
    """The kernels' view of one set of duals."""

    forward: Sweep
    backward: Sweep
    rules: Rules


class LabelPricer:
    efforts = len(_EFFORTS)

    def __init__(self, network: Network, goal: Goal, options: Options) -> None:
        self.network, self.goal = network, goal
        #: The work of the latest exact pricing, and of everything so far.
        self.last_work = self.total_work = 0
        self._works = [0] * self.efforts
        #: Whether the budget of work is lifted, because there is no easier pricing to fall back on.
        self.patient = False
        self._options = options
        # For minsum a forward label has to allow for any weight that follows, so they are many.
        self._backwards_only = bool(network.weights.any()) and not network.layered
        self._stores = LabelStore(options.pricing_labels), LabelStore(options.pricing_labels)
        self._backward_share = 0.4 if network.counts_routes else 0.6 if self._backwards_only else 0.5
        self.use(Graph.complete(network, options.neighbours))

    def use(self, graph: Graph) -> None:
        self.graph = graph
        self._sweeps = unpriced_sweeps(self.network, graph)

    def worthwhile(self, effort: int) -> int:
        """This effort, or a greater one that was last seen to cost next to nothing."""
        affordable = _LIGHT_WORK
        return max(
            more
            for more in range(effort, self.efforts)
            if more == effort or 0 < self._works[more] <= affordable
        )

    def price(self, rows: Rows, duals: Floats, ceiling: float, effort: int) -> Priced:
        view, (forward_reach, backward_reach) = self._view(rows, duals), self._reaches()
        starts = self._grow(view, False, forward_reach, effort)
        ends = self._grow(view, True, backward_reach, effort)
        shape = (self.network.places, _ROUTES_PER_SITE)
        joins = Joins(np.full(shape, np.inf), np.zeros(shape, np.int64), np.zeros(shape, np.int64))
        partners = Partners(starts, view.forward.floor, self.network.length_limit)
        join(
            ends, view.backward, view.rules, backward_reach, partners, ceiling, joins, self.goal.run.stop_flag
        )
        self._require_whole(True)
        order = np.argsort(joins.cost, axis=None, kind="stable")[: np.count_nonzero(joins.cost < ceiling)]
        walks = trace(
            ends, joins.backward.flat[order], starts, joins.forward.flat[order], self.network.max_stops
        )
        exact = not (_EFFORTS[effort][1] or starts.tally[TRUNCATED] or ends.tally[TRUNCATED])
        self._works[effort] = int(starts.tally[WORK] + ends.tally[WORK])
        if exact:
            self.last_work = self._works[-1] = self._works[effort]
            self._rebalance(starts, ends)
        return Priced(walks, float(joins.cost.min()), exact)

    def drop_arcs(self, certificate: Certificate, bar: float) -> Labels:
        """Drop the arcs of no route below `bar`. Return the forward labels, which `list_routes` needs."""
        view, (forward_reach, backward_reach) = (
            self._view(certificate.rows, certificate.duals),
            self._reaches(),
        )
        ends = self._grow(view, True, backward_reach)
        starts = self._grow(
            view, False, _EVERYWHERE, sieve=self._sieve(bar, ends, view.backward, forward_reach)
        )
        if self._options.drop_arcs:
            sieve = self._sieve(bar, starts, view.forward, _NOWHERE)
            self._grow(view, True, _EVERYWHERE, sieve=sieve)
            used = sieve.last > 0
            used[0, 1:] = True  # backward labels stop short of the depot
            # Unless routes are layered, a label stands for those with more stops, so positions tell nothing.
            whole = used if not self.network.layered else np.arange(len(used))[:, None] == 0
            first, last = (
                np.where(whole, self.graph.first, sieve.first),
                np.where(whole, self.graph.last, sieve.last),
            )
            self.use(replace(self.graph, first=first, last=last))
        return starts

    def list_routes(
        self, certificate: Certificate, bar: float, starts: Labels, most_work: int
    ) -> Walks | None:
        """The best order of each set of sites that has a route below `bar`; None if there are too many."""
        network = self.network
        sweep = self._view(certificate.rows, certificate.duals).backward
        rules = rules_for(network, np.ones_like(self.graph.remembers), certificate.rows, certificate.duals)
        ends = LabelStore(min(self._options.listing_labels, most_work // 100)).fresh(
            rules, network.weights[0]
        )
        effort = Effort(_EVERYWHERE, 0, False, most_work, self.goal.run.stop_flag)
        partners = Partners(starts, self._sweeps[0].floor, network.length_limit)
        table = np.zeros(2 * len(ends.records) + 2, np.int64)
        complete = list_endings(ends, sweep, rules, effort, partners, bar, table)
        if not complete:
            return None
        found, values = whole_routes(ends, sweep, rules, bar, network.length_limit)
        words = slice(rules.memory_words)
        found = found[
            best_of_each_set(ends.bits[found, words] | rules.flip[ends.records["site"][found], words], values)
        ]
        if len(found) > self._options.pool_routes:
            return None
        return trace(ends, found, starts, np.zeros_like(found), int(ends.tally[DEPTH]))

    def _view(self, rows: Rows, duals: Floats) -> _Priced:
        price = self.network.fare - rows.arc_prices(duals)
        forward, backward = self._sweeps
        rules = rules_for(self.network, self.graph.remembers, rows, duals)
        return _Priced(forward._replace(price=price.T.copy()), backward._replace(price=price), rules)

    def _grow(
        self, view: _Priced, backward: bool, reach: Reach, effort: int = -1, sieve: Sieve | None = None
    ) -> Labels:
        sweep = view.backward if backward else view.forward
        labels = self._stores[backward].fresh(view.rules, self.network.weights[0] if backward else 0.0)
        if sieve is None:
            sieve = Sieve(np.inf, Partners(labels, sweep.floor, np.inf), reach, sweep.first, sweep.last)
        most_work = (
            _MOST_WORK_WITH_CUTS if view.rules.penalty.any() else 2**62 if self.patient else _MOST_WORK
        )
        limits = Effort(reach, *_EFFORTS[effort], most_work, self.goal.run.stop_flag)
        complete = grow(labels, sweep, view.rules, limits, sieve)
        self.total_work += int(labels.tally[WORK])
        self._require_whole(complete)
        return labels

    def _sieve(self, bar: float, partners: Labels, their_sweep: Sweep, beyond: Reach) -> Sieve:
        first, last = (
            np.full_like(self.graph.first, self.network.max_stops + 2),
            np.zeros_like(self.graph.last),
        )
        return Sieve(
            bar, Partners(partners, their_sweep.floor, self.network.length_limit), beyond, first, last
        )

    def _require_whole(self, complete: bool) -> None:
        """A kernel that was cut short has proven nothing."""
        self.goal.check()
        if not complete:
            raise TooHard

    def _reaches(self) -> tuple[Reach, Reach]:
        """Where the two directions meet."""
        network = self.network
        if self._backwards_only:
            return _NOWHERE, _EVERYWHERE
        if network.counts_routes:
            resource, whole = LENGTH, network.length_limit
        elif not network.layered and network.load_limit < network.max_stops * network.demands.mean() * 2:
            resource, whole = LOAD, network.load_limit
        else:
            resource, whole = STOPS, network.max_stops
        backward = whole * self._backward_share
        return Reach(resource, whole * (1 + 1e-9) - backward), Reach(resource, backward)

    def _rebalance(self, starts: Labels, ends: Labels) -> None:
        """Move the meeting point towards equal work."""
        network = self.network
        if self._backwards_only:
            limited = network.demands.any() or ends.tally[DEPTH] == network.max_stops
            self._backwards_only = not (limited and self.last_work > _MEET_ABOVE)
            return
        excess = (starts.tally[WORK] - ends.tally[WORK]) / self.last_work
        self._backward_share = float(np.clip(self._backward_share + 0.05 * excess, 0.05, 0.95))
