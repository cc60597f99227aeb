"""Runs the labelling kernels on a graph, within budgets, and decides where the two directions meet."""

from typing import NamedTuple

import numpy as np

from mipmodels.routes.goal import Goal
from mipmodels.routes.graph import Graph
from mipmodels.routes.joining import Partners
from mipmodels.routes.labelling import Effort, Sieve, grow
from mipmodels.routes.labels import DEPTH, LENGTH, LOAD, STOPS, WORK, Labels, Reach, Rules, Sweep
from mipmodels.routes.network import Network
from mipmodels.routes.options import Options
from mipmodels.routes.rows import Rows
from mipmodels.routes.sweeps import LabelStore, priced_sweeps, rules_for, unpriced_sweeps
from reliefcore.arrays import Floats

FORWARD, BACKWARD = 0, 1
EVERYWHERE, NOWHERE = Reach(STOPS, np.inf), Reach(STOPS, -1.0)
NO_BEAM = 2**31

#: A unit of work is about one comparison of two labels. Budgets count work, not time, so runs repeat.
_MOST_WORK = 1_500_000_000
#: Subset cuts are the first thing to give up, and not worth as much.
_MOST_WORK_WITH_CUTS = 200_000_000
#: minsum is labelled from both ends once the backward sweep alone takes this much work.
_MEET_ABOVE = 10_000_000


class TooHard(Exception):
    """Labelling passed its budget of memory or work."""


class View(NamedTuple):
    """One set of duals as the kernels see it. The pairs are indexed by direction."""

    sweeps: tuple[Sweep, Sweep]
    reaches: tuple[Reach, Reach]
    rules: Rules


class Labeller:
    def __init__(self, network: Network, goal: Goal, options: Options) -> None:
        self.network, self.goal = network, goal
        self.total_work = 0
        #: Lifts the budget of work, for when there is no easier pricing to fall back on.
        self.patient = False
        # For minsum a forward label has to allow for any weight that follows, so there are many of them.
        self.backwards_only = bool(network.weights.any()) and not network.layered
        self._backward_share = 0.4 if network.counts_routes else 0.6 if self.backwards_only else 0.5
        self._stores = LabelStore(options.pricing_labels), LabelStore(options.pricing_labels)
        self.use(Graph.complete(network, options.neighbours))

    def use(self, graph: Graph) -> None:
        self.graph = graph
        self._sweeps = unpriced_sweeps(self.network, graph)

    def view(self, rows: Rows, duals: Floats) -> View:
        sweeps = priced_sweeps(self.network, *self._sweeps, rows, duals)
        return View(sweeps, self._reaches(), rules_for(self.network, self.graph.remembers, rows, duals))

    def labels(
        self, view: View, direction: int, beam: int = NO_BEAM, rough: bool = False, sieve: Sieve | None = None
    ) -> Labels:
        """They last until the next call for this direction. With a sieve, they go the whole way."""
        sweep, reach = view.sweeps[direction], view.reaches[direction] if sieve is None else EVERYWHERE
        labels = self._stores[direction].fresh(view.rules, self.network.weights[0] * direction)
        if sieve is None:
            sieve = Sieve(np.inf, self.partners(view, direction, labels), reach, sweep.first, sweep.last)
        most_work = 2**62 if self.patient else _MOST_WORK
        most_work = _MOST_WORK_WITH_CUTS if view.rules.penalty.any() else most_work
        effort = Effort(reach, beam, rough, most_work, self.goal.run.stop_flag)
        complete = grow(labels, sweep, view.rules, effort, sieve)
        self.total_work += int(labels.tally[WORK])
        self.goal.check()
        if not complete:
            raise TooHard
        return labels

    def partners(self, view: View, direction: int, labels: Labels) -> Partners:
        return Partners(labels, view.sweeps[direction].floor, self.network.length_limit)

    def rebalance(self, starts: Labels, ends: Labels) -> None:
        """Move the meeting point towards equal work."""
        forward, backward = starts.tally[WORK], ends.tally[WORK]
        if self.backwards_only:
            limited = self.network.demands.any() or ends.tally[DEPTH] == self.network.max_stops
            self.backwards_only = not (limited and forward + backward > _MEET_ABOVE)
        else:
            step = 0.05 * (forward - backward) / max(1, forward + backward)
            self._backward_share = float(np.clip(self._backward_share + step, 0.05, 0.95))

    def _reaches(self) -> tuple[Reach, Reach]:
        """The directions meet in the resource that limits routes most."""
        network = self.network
        if self.backwards_only:
            return NOWHERE, EVERYWHERE
        if network.counts_routes:
            resource, whole = LENGTH, network.length_limit
        elif not network.layered and network.load_limit < network.max_stops * network.demands.mean() * 2:
            resource, whole = LOAD, network.load_limit
        else:
            resource, whole = STOPS, network.max_stops
        backward = whole * self._backward_share
        return Reach(resource, whole * (1 + 1e-9) - backward), Reach(resource, backward)
