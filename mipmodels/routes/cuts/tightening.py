"""Forbids a fractional solution by larger ng-sets or by cuts, as far as pricing can bear them."""

from dataclasses import replace

from mipmodels.goal import Unresolved
from mipmodels.routes.cuts.subsets import capacity_cuts, subset_cuts
from mipmodels.routes.master.lp import Master, Solution
from mipmodels.routes.master.rows import Rows
from mipmodels.routes.options import Options
from mipmodels.routes.pricing.graph import Graph
from mipmodels.routes.pricing.pricer import LabelPricer

#: Nothing more is done to make pricing harder once one exact pricing takes this much work.
_HEAVY_PRICING = 40_000_000
#: Subset cuts stop at this share of it.
_SUBSET_STRAIN = 0.4
#: On short routes they go on to this share, unless they have slowed pricing by this factor.
_MOST_SUBSET_STRAIN, _SLOWDOWN = 1.5, 5
#: While the gap is wide or the ng-sets are small, cycles cost more than labels do. The sets then grow until
#: pricing takes this multiple of it.
_CYCLES_STRAIN, _SMALL_NG_SET = 6, 6
_CYCLES_PER_ROUND = 150
#: Each further site in an ng-set can double the labels, so past this size the sets grow slowly.
_SAFE_NG_SET = 7


class Tightener:
    """`listed` says that the node has a pool, so that nothing is labelled and cuts cost little."""

    def __init__(self, master: Master, pricer: LabelPricer, options: Options, listed: bool) -> None:
        self._master, self._pricer, self._options, self._listed = master, pricer, options, listed
        #: Set once pricing has passed its budget at this node.
        self.overdone = False

    def tighten(self, solution: Solution, brisk: bool, wide: bool) -> bool:
        """Return whether anything was done.

        `brisk` says that the last round closed much of the gap, and `wide` that only branching will close it.
        """
        master = self._master
        grown = self._grow_neighbourhoods(solution, wide)
        cuts = Rows.none(master.fleet.places)
        if self._options.capacity_cuts:
            cuts += capacity_cuts(master.fleet, solution)
        if (
            len(cuts) < 5 and not (grown and brisk) and not wide
        ):  # subset cuts slow pricing, so they come last
            cuts += self._subset_cuts(solution)
        if not grown and not len(cuts):
            return False
        master.goal.count("cuts", len(cuts))
        if not self._listed:
            master.keep_routes(self._pricer.graph.allows(master.columns))
        master.add_rows(cuts)
        return True

    def loosen(self) -> None:
        """Make pricing fit when it has no subset cuts left to lose: halve the ng-sets, or else wait."""
        pricer = self._pricer
        if pricer.graph.remembers.any():
            fewer = Graph.complete(pricer.fleet, int(pricer.graph.remembers.sum(axis=1).mean()) // 2)
            pricer.use(replace(pricer.graph, remembers=fewer.remembers))
        elif not pricer.bench.patient:
            pricer.bench.patient = True
        else:
            raise Unresolved("pricing needs more memory than its budget")

    @property
    def _strain(self) -> float:
        """How hard pricing is, where 1 is as hard as it should get."""
        heavy = self._options.heavy_on_long_routes if self._pricer.has_long_routes else _HEAVY_PRICING
        return 1.0 if self.overdone else self._pricer.exact_work / heavy

    def _grow_neighbourhoods(self, solution: Solution, wide: bool) -> bool:
        if self._listed or not self._options.grow_neighbourhoods or self.overdone:
            return False
        small = self._pricer.graph.remembers.sum(axis=1).mean() < _SMALL_NG_SET
        if self._strain >= (_CYCLES_STRAIN if wide or small else 1):
            return False
        graph, walks = self._pricer.graph, solution.columns.walks
        largest = int(graph.remembers.sum(axis=1).max()) + (2 if self._strain < 0.2 else 1)
        grown = graph.without_cycles(walks, _CYCLES_PER_ROUND, max(_SAFE_NG_SET, largest))
        if grown is not None:
            self._pricer.use(grown)
        return grown is not None

    def _subset_cuts(self, solution: Solution) -> Rows:
        fleet, pricer = self._master.fleet, self._pricer
        blameless = (
            not (self.overdone or pricer.has_long_routes)
            and pricer.exact_work < _SLOWDOWN * pricer.plain_work
        )
        bearable = self._listed or self._strain < (_MOST_SUBSET_STRAIN if blameless else _SUBSET_STRAIN)
        if not (self._options.subset_cuts and fleet.max_routes > 1 and bearable):
            return Rows.none(fleet.places)
        most = 50 if self._listed else 30 if self._strain < 0.1 else 15
        return subset_cuts(fleet, solution, most, remember_all=self._listed)
