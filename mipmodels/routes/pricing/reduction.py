"""Uses a certificate and the cutoff to rule routes out: drops arcs, and lists the routes that are left."""

import math
from dataclasses import replace

import numpy as np

from mipmodels.routes.master.certificate import Certificate
from mipmodels.routes.network import Walks
from mipmodels.routes.options import Options
from mipmodels.routes.pricing.dominance import EXACT
from mipmodels.routes.pricing.graph import Graph
from mipmodels.routes.pricing.joining import Partners, partners_of, trace
from mipmodels.routes.pricing.labeller import BACKWARD, FORWARD, SECONDS_PER_WORK, Labeller, TooHard, View
from mipmodels.routes.pricing.labelling import Effort, Sieve
from mipmodels.routes.pricing.labels import COUNT, DEPOT, WORK
from mipmodels.routes.pricing.listing import list_endings, value_routes
from mipmodels.routes.pricing.pool import Pool, best_of_each_set
from mipmodels.routes.pricing.store import LabelStore
from mipmodels.routes.pricing.sweeps import rules_for

#: Another attempt is made once the gap has shrunk to this share of what it was at the last.
_NARROWER = 0.8
#: While the bound is moving fast, attempts wait longer.
_BEFORE_CONVERGENCE, _WHILE_BRISK = 0.5, 0.3
#: A listing may take this share of the pricing's work so far, so failed ones cost only a share of the time.
_LISTING_SHARE, _LEAST_LISTING_WORK = 0.4, 2_000_000
_WORK_PER_LABEL = 60


class Reducer:
    """Decides when reducing is worth its time."""

    def __init__(self, labeller: Labeller, options: Options, unlisted_gap: float) -> None:
        self._labeller, self._options = labeller, options
        #: The gaps at which arcs were last dropped and at which listing last failed.
        self._reduced_gap, self.unlisted_gap = math.inf, unlisted_gap

    def early(self, certificate: Certificate) -> Pool | None:
        """During column generation, which is slow for long routes until most of their arcs are gone."""
        narrow = _BEFORE_CONVERGENCE * min(self._reduced_gap, 0.1 * self._labeller.goal.cutoff)
        return self._reduce(certificate, narrow, 0) if self._labeller.network.has_long_routes else None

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

        def narrow_down() -> Partners:
            view = labeller.view(certificate.rows, certificate.duals)
            starts = viable_starts(labeller, view, bar)
            if options.drop_arcs:
                labeller.use(viable_arcs(labeller, view, bar, starts))
            return starts

        try:
            starts = labeller.counting_if_needed(narrow_down)
        except TooHard:
            return None
        if not options.pool_routes or not gap <= listing_factor * self.unlisted_gap:
            return None
        work = _LEAST_LISTING_WORK + int(_LISTING_SHARE * labeller.total_work)
        walks = viable_routes(
            labeller, certificate, bar, starts, min(options.listing_labels, work // _WORK_PER_LABEL), work
        )
        if walks is None or len(walks) > options.pool_routes:
            self.unlisted_gap = gap
            return None
        goal.count("routes listed", len(walks))
        return Pool(labeller.network, walks)


def viable_starts(labeller: Labeller, view: View, bar: float) -> Partners:
    """Forward labels that stand for the start of every route whose reduced cost is below `bar`."""
    ends = partners_of(labeller.labels(view.halves[BACKWARD], view.rules, BACKWARD), view.rules)
    half = view.halves[FORWARD]
    sieve = Sieve(bar, ends, half.key_reach, half.slope_reach, np.ones_like(labeller.graph.arcs))
    return partners_of(labeller.labels(view.sweeps[FORWARD], view.rules, FORWARD, sieve), view.rules)


def viable_arcs(labeller: Labeller, view: View, bar: float, starts: Partners) -> Graph:
    """The graph without the arcs that no route below `bar` uses."""
    used = np.zeros_like(labeller.graph.arcs)
    labeller.labels(view.sweeps[BACKWARD], view.rules, BACKWARD, Sieve(bar, starts, -np.inf, -np.inf, used))
    used[0] = labeller.graph.arcs[0] & used.any(axis=1)  # backward labels stop short of the depot
    return replace(labeller.graph, arcs=used & used.T if view.mirrored else used)


def viable_routes(
    labeller: Labeller,
    certificate: Certificate,
    bar: float,
    starts: Partners,
    most_labels: int,
    most_work: int,
) -> Walks | None:
    """The best order of each set of sites that has a route below `bar`; None if a budget runs out."""
    network, rows, duals = labeller.network, certificate.rows, certificate.duals
    sweep = labeller.view(rows, duals).sweeps[BACKWARD]
    rules = rules_for(network, np.ones_like(labeller.graph.remembers), rows, duals, counts_stops=True)
    ends = LabelStore(most_labels, network.places).fresh(rules, network.weights[0])
    effort = Effort(EXACT, most_work, labeller.goal.run.stop_flag)
    table = np.zeros(2 * (len(ends.records) + network.places + 2), np.int64)
    complete = list_endings(ends, sweep, rules, effort, starts, bar, table)
    labeller.goal.run.spend(SECONDS_PER_WORK * int(ends.tally[WORK]))
    if not complete:
        return None
    values = np.full(ends.tally[COUNT], np.inf)
    value_routes(ends, sweep, bar, values)
    found = np.flatnonzero(values < np.inf)
    sets = (ends.bits[found] | rules.flip[ends.records["site"][found]])[:, : rules.memory_words]
    found = found[best_of_each_set(sets, values[found])]
    walks = trace(ends, np.full_like(found, DEPOT), ends, found)
    return walks[network.surely_fit(walks)]
