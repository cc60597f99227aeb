"""Uses a certificate and the cutoff to rule routes out: arcs of a graph, or members of a pool."""

import math

from mipmodels.routes import backtracking
from mipmodels.routes.certificate import Certificate
from mipmodels.routes.options import Options
from mipmodels.routes.pool import Pool
from mipmodels.routes.pricing import LabelPricer, TooHard

#: Another attempt is made once the gap has shrunk to this share of what it was at the last.
_NARROWER = 0.8
#: While column generation is still under way, the bound moves fast, so attempts wait longer.
_MUCH_NARROWER = 0.5
#: A listing may take this share of the pricing's work so far, so failed ones cost only a share of the time.
_LISTING_SHARE, _LEAST_LISTING_WORK = 0.12, 3_000_000
_BACKTRACK_WORK = 5_000_000


class Reducer:
    def __init__(self, pricer: LabelPricer, options: Options, unlisted_gap: float) -> None:
        self.pricer, self.options, self.goal = pricer, options, pricer.goal
        #: The gaps at which arcs were last dropped and at which listing last failed.
        self.reduced_gap, self.unlisted_gap = math.inf, unlisted_gap

    def shrink_graph(self, certificate: Certificate, converged: bool, hurried: bool = False) -> Pool | None:
        """Drop arcs from the pricer's graph, if it is time to. Return the routes left, if they can be listed.

        `hurried` says that the gap is closing fast, so that listing will soon be much easier.
        """
        cutoff, pricer, options = self.goal.cutoff, self.pricer, self.options
        gap, bar = cutoff - certificate.bound, certificate.bar(cutoff)
        wanted = (
            _NARROWER * self.reduced_gap
            if converged
            else _MUCH_NARROWER * min(self.reduced_gap, 0.1 * cutoff)
        )
        if gap > wanted or not (converged or pricer.network.layered):
            return None
        self.reduced_gap = gap
        try:
            starts = pricer.drop_arcs(certificate, bar)
        except TooHard:
            return None
        if not options.pool_routes or gap > (0.3 if hurried else _NARROWER) * self.unlisted_gap:
            return None
        work = _LEAST_LISTING_WORK + int(_LISTING_SHARE * pricer.total_work)
        walks = pricer.list_routes(certificate, bar, starts, work)
        if walks is None:
            self.unlisted_gap = gap
            return None
        self.goal.count("routes listed", len(walks))
        return Pool(pricer.network, walks)

    def settles(self, pool: Pool, certificate: Certificate) -> bool:
        """Whether the pool is small enough for backtracking to finish it."""
        small = len(pool) <= self.options.backtrack_routes
        return small and backtracking.settles(pool, certificate, self.goal, _BACKTRACK_WORK)
