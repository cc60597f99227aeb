"""Uses a certificate and the cutoff to rule routes out: drops arcs, and lists the routes that are left."""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from mipmodels.bits import pack
from mipmodels.routes.master.certificate import Certificate
from mipmodels.routes.network import Aim
from mipmodels.routes.options import Options
from mipmodels.routes.pricing.dominance import EXACT
from mipmodels.routes.pricing.joining import Partners, partners_of, trace
from mipmodels.routes.pricing.labeller import SECONDS_PER_WORK, Labeller, TooHard, View
from mipmodels.routes.pricing.labelling import Effort, Sieve
from mipmodels.routes.pricing.labels import COUNT, DEPOT, WORK
from mipmodels.routes.pricing.listing import Ledger, close_routes, list_endings
from mipmodels.routes.pricing.pool import Pool, best_of_each_set
from mipmodels.routes.pricing.pricer import LabelPricer
from mipmodels.routes.pricing.store import LabelStore
from mipmodels.routes.pricing.sweeps import BACKWARD, FORWARD, rules_for
from mipmodels.routes.walks import Columns, Walks
from reliefcore.arrays import Flags

#: Another attempt is made once the gap has shrunk to this share of what it was at the last.
_NARROWER, _NARROWER_IF_HEAVY, _HEAVY_PRICING = 0.8, 0.65, 10_000_000
#: While the bound is moving fast, attempts wait longer.
_BEFORE_CONVERGENCE, _WHILE_BRISK = 0.5, 0.3
#: A listing may take this multiple of the pricing's work so far, so failed ones cost a bounded share of it.
_LISTING_SHARE = 1.2
_WORK_PER_LABEL = 60
_ALWAYS_NARROW, _WORK_AT_FULL_GAP = 0.015, 5_000


class Tried(NamedTuple):
    """The gaps at which a node, or one above it, last dropped arcs and last failed to list the routes."""

    reduced: float = math.inf
    unlisted: float = math.inf


class Reducer:
    """Decides when reducing is worth its time."""

    def __init__(self, pricer: LabelPricer, options: Options, tried: Tried) -> None:
        self._pricer, self._options = pricer, options
        # Where it costs little, each node drops arcs anew.
        self.tried = tried if pricer.exact_work > _HEAVY_PRICING else tried._replace(reduced=math.inf)

    def early(self, certificate: Certificate) -> Pool | None:
        """During column generation, which is slow for long routes until most of their arcs are gone."""
        narrow = _BEFORE_CONVERGENCE * min(self.tried.reduced, 0.1 * self._pricer.goal.cutoff)
        return self._reduce(certificate, narrow, 0) if self._pricer.has_long_routes else None

    def after_convergence(self, certificate: Certificate, brisk: bool) -> Pool | None:
        """`brisk` says that the gap is closing fast, so that listing will soon be much easier."""
        narrower = _NARROWER_IF_HEAVY if self._pricer.exact_work > _HEAVY_PRICING else _NARROWER
        return self._reduce(certificate, narrower * self.tried.reduced, _WHILE_BRISK if brisk else narrower)

    def _widest_share(self) -> float:
        """The widest gap to work at, as a share of the cutoff.

        Labels for a wide gap are many times those of one pricing, and rule little out. So the heavier the
        pricing, the narrower the gap has to be.
        """
        if self._pricer.fleet.aim in (Aim.ROUTES, Aim.BLEND):  # neither gap can be narrowed much
            return math.inf
        return max(_ALWAYS_NARROW, math.sqrt(_WORK_AT_FULL_GAP / max(1, self._pricer.exact_work)))

    def _reduce(self, certificate: Certificate, widest_gap: float, listing_factor: float) -> Pool | None:
        pricer, options = self._pricer, self._options
        cutoff = pricer.goal.cutoff
        gap = cutoff - certificate.bound
        if gap > widest_gap or gap / (cutoff or 1) > self._widest_share():
            return None
        self.tried = self.tried._replace(reduced=gap)
        lists = options.pool_routes > 0 and gap <= listing_factor * self.tried.unlisted
        work = options.least_listing_work + int(_LISTING_SHARE * pricer.bench.total_work) if lists else 0
        try:
            pool = reduce(pricer, certificate, certificate.bar(cutoff), options, work)
        except TooHard:
            return None
        if lists and pool is None:
            self.tried = self.tried._replace(unlisted=gap)
        return pool


def reduce(
    pricer: LabelPricer, certificate: Certificate, bar: float, options: Options, work: int
) -> Pool | None:
    """Drop the arcs of no route below `bar`. List those routes too, within `work` for each network."""
    listed = Columns.none() if work else None
    for labeller in pricer.busy_labellers():

        def narrow_down(labeller: Labeller = labeller) -> Partners:
            view = labeller.view(certificate.rows, certificate.duals)
            starts = viable_starts(labeller, view, bar)
            if options.drop_arcs:
                arcs = pricer.graph.arcs.copy()
                arcs[labeller.number] = viable_arcs(labeller, view, bar, starts)
                pricer.use(replace(pricer.graph, arcs=arcs))
            return starts

        starts = labeller.counting_if_needed(narrow_down)
        if listed is not None:
            labels = min(options.listing_labels, work // _WORK_PER_LABEL)
            walks = viable_routes(labeller, certificate, bar, starts, labels, work)
            fits = walks is not None and len(listed) + len(walks) <= options.pool_routes
            listed = listed + Columns.of(walks, labeller.number) if walks is not None and fits else None
    if listed is None:
        return None
    pricer.goal.count("routes listed", len(listed))
    return Pool(pricer.fleet, listed)


def viable_starts(labeller: Labeller, view: View, bar: float) -> Partners:
    """Forward labels that stand for the start of every route whose reduced cost is below `bar`."""
    ahead, behind = view.rules
    ends = partners_of(labeller.labels(view.halves[BACKWARD], behind, BACKWARD), behind)
    half = view.halves[FORWARD]
    sieve = Sieve(bar, ends, half.key_reach, half.slope_reach, np.ones_like(labeller.arcs))
    return partners_of(labeller.labels(view.sweeps[FORWARD], ahead, FORWARD, sieve), ahead)


def viable_arcs(labeller: Labeller, view: View, bar: float, starts: Partners) -> Flags:
    """The arcs that a route below `bar` may use."""
    used = np.zeros_like(labeller.arcs)
    sieve = Sieve(bar, starts, -np.inf, -np.inf, used)
    labeller.labels(view.sweeps[BACKWARD], view.rules[BACKWARD], BACKWARD, sieve)
    used[0] = labeller.arcs[0] & used.any(axis=1)  # backward labels stop short of the depot
    return used & used.T if view.mirrored else used


def viable_routes(
    labeller: Labeller,
    certificate: Certificate,
    bar: float,
    starts: Partners,
    most_labels: int,
    most_work: int,
) -> Walks | None:
    """The best orders of each set of sites that has a route below `bar`; None if a budget runs out."""
    network, rows, duals = labeller.network, certificate.rows, certificate.duals
    sweep = labeller.view(rows, duals).sweeps[BACKWARD]
    rules = rules_for(network, np.ones_like(labeller.arcs), rows, duals, True, True)[BACKWARD]
    ends = LabelStore(most_labels, network.places).fresh(rules, sweep)
    waiting = pack(((network.timetable.earliest > 0) & network.waiting_counts)[None])[0]
    ledger = Ledger(
        network.toll, network.spend, np.zeros(len(ends.records)), np.zeros(len(ends.records)), waiting
    )
    effort = Effort(EXACT, most_work, labeller.goal.run.stop_flag)
    table = np.zeros(2 * (len(ends.records) + network.places + 2), np.int64)
    complete = list_endings(ends, sweep, rules, ledger, effort, starts, bar, table)
    labeller.goal.run.spend(SECONDS_PER_WORK * int(ends.tally[WORK]))
    if not complete:
        return None
    close_routes(ends, sweep, rules, ledger, bar)
    found = np.flatnonzero(ledger.values[: ends.tally[COUNT]] < np.inf)
    sets = (ends.bits[found] | rules.flip[ends.records["site"][found]])[:, : rules.memory_words]
    if network.waiting_counts:
        ledger.values[found] = network.values(trace(ends, np.full_like(found, DEPOT), ends, found))
    found = found[best_of_each_set(sets, ledger.values[found], ledger.spent[found])]
    walks = trace(ends, np.full_like(found, DEPOT), ends, found)
    return walks[network.surely_fit(walks)]
