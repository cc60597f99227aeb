"""Uses a certificate and the cutoff to rule routes out: drops arcs, and lists the routes that are left."""

import math
from dataclasses import replace

import numpy as np

from mipmodels.routes.certificate import Certificate
from mipmodels.routes.graph import Graph
from mipmodels.routes.joining import trace
from mipmodels.routes.labeller import BACKWARD, EVERYWHERE, FORWARD, NO_BEAM, NOWHERE, Labeller, TooHard, View
from mipmodels.routes.labelling import Effort, Sieve
from mipmodels.routes.labels import DEPTH, Labels, Reach
from mipmodels.routes.listing import list_endings, whole_routes
from mipmodels.routes.network import Walks
from mipmodels.routes.options import Options
from mipmodels.routes.pool import Pool, best_of_each_set
from mipmodels.routes.sweeps import LabelStore, rules_for

#: Another attempt is made once the gap has shrunk to this share of what it was at the last.
_NARROWER = 0.8
#: While the bound is moving fast, attempts wait longer.
_BEFORE_CONVERGENCE, _WHILE_BRISK = 0.5, 0.3
#: A listing may take this share of the pricing's work so far, so failed ones cost only a share of the time.
_LISTING_SHARE, _LEAST_LISTING_WORK = 0.12, 3_000_000


class Reducer:
    """Decides when reducing is worth its time."""

    def __init__(self, labeller: Labeller, options: Options, unlisted_gap: float) -> None:
        self._labeller, self._options = labeller, options
        #: The gaps at which arcs were last dropped and at which listing last failed.
        self._reduced_gap, self.unlisted_gap = math.inf, unlisted_gap

    def early(self, certificate: Certificate) -> Pool | None:
        """During column generation, which is slow for layered routes until most of their arcs are gone."""
        narrow = _BEFORE_CONVERGENCE * min(self._reduced_gap, 0.1 * self._labeller.goal.cutoff)
        return self._reduce(certificate, narrow, _NARROWER) if self._labeller.network.layered else None

    def after_convergence(self, certificate: Certificate, brisk: bool) -> Pool | None:
        """`brisk` says that the gap is closing fast, so that listing will soon be much easier."""
        return self._reduce(certificate, _NARROWER * self._reduced_gap, _WHILE_BRISK if brisk else _NARROWER)

    def _reduce(self, certificate: Certificate, widest_gap: float, listing_factor: float) -> Pool | None:
        labeller, options, goal = self._labeller, self._options, self._labeller.goal
        cutoff = goal.cutoff
        gap, bar = cutoff - certificate.bound, certificate.bar(cutoff)
        if gap > widest_gap:
            return None
        self._reduced_gap = gap
        try:
            starts = viable_starts(labeller, certificate, bar)
            if options.drop_arcs:
                labeller.use(viable_arcs(labeller, certificate, bar, starts))
        except TooHard:
            return None
        if not options.pool_routes or gap > listing_factor * self.unlisted_gap:
            return None
        work = _LEAST_LISTING_WORK + int(_LISTING_SHARE * labeller.total_work)
        walks = viable_routes(
            labeller, certificate, bar, starts, min(options.listing_labels, work // 100), work
        )
        if walks is None or len(walks) > options.pool_routes:
            self.unlisted_gap = gap
            return None
        goal.count("routes listed", len(walks))
        return Pool(labeller.network, walks)


def viable_starts(labeller: Labeller, certificate: Certificate, bar: float) -> Labels:
    """Forward labels that stand for the start of every route whose reduced cost is below `bar`."""
    view = labeller.view(certificate.rows, certificate.duals)
    sieve = _sieve(labeller, view, bar, BACKWARD, labeller.labels(view, BACKWARD), view.reaches[FORWARD])
    return labeller.labels(view, FORWARD, sieve=sieve)


def viable_arcs(labeller: Labeller, certificate: Certificate, bar: float, starts: Labels) -> Graph:
    """The graph without the arcs that no route below `bar` uses."""
    graph, view = labeller.graph, labeller.view(certificate.rows, certificate.duals)
    sieve = _sieve(labeller, view, bar, FORWARD, starts, NOWHERE)
    labeller.labels(view, BACKWARD, sieve=sieve)
    # Unless routes are layered, a label stands for those with more stops too, so its position tells nothing.
    unchanged = (sieve.last > 0) & (not labeller.network.layered)
    unchanged[0] = True  # backward labels stop short of the depot
    first = np.where(unchanged, graph.first, sieve.first)
    return replace(graph, first=first, last=np.where(unchanged, graph.last, sieve.last))


def viable_routes(
    labeller: Labeller, certificate: Certificate, bar: float, starts: Labels, most_labels: int, most_work: int
) -> Walks | None:
    """The best order of each set of sites that has a route below `bar`; None if a budget runs out."""
    network, view = labeller.network, labeller.view(certificate.rows, certificate.duals)
    rules = rules_for(network, np.ones_like(labeller.graph.remembers), certificate.rows, certificate.duals)
    ends, sweep = LabelStore(most_labels).fresh(rules, network.weights[0]), view.sweeps[BACKWARD]
    effort = Effort(EVERYWHERE, NO_BEAM, False, most_work, labeller.goal.run.stop_flag)
    table = np.zeros(2 * len(ends.records) + 2, np.int64)
    if not list_endings(ends, sweep, rules, effort, labeller.partners(view, FORWARD, starts), bar, table):
        return None
    found, values = whole_routes(ends, sweep, rules, bar, network.length_limit)
    sets = (ends.bits[found] | rules.flip[ends.records["site"][found]])[:, : rules.memory_words]
    found = found[best_of_each_set(sets, values)]
    return trace(ends, found, starts, np.zeros_like(found), int(ends.tally[DEPTH]))


def _sieve(
    labeller: Labeller, view: View, bar: float, direction: int, partners: Labels, beyond: Reach
) -> Sieve:
    never = np.zeros_like(labeller.graph.last)
    first = never + np.int16(labeller.network.max_stops + 2)
    return Sieve(bar, labeller.partners(view, direction, partners), beyond, first, never)
