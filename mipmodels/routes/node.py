"""The work at one node of the tree: generate columns, shrink the problem, tighten it, and at last branch."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from mipmodels.routes import backtracking
from mipmodels.routes.branching import choose_branch
from mipmodels.routes.certificate import Certificate
from mipmodels.routes.cuts import capacity_cuts, subset_cuts
from mipmodels.routes.generation import Centre, generate
from mipmodels.routes.graph import Graph
from mipmodels.routes.master import Master, Solution
from mipmodels.routes.network import Walks, as_routes
from mipmodels.routes.options import Options
from mipmodels.routes.pool import Pool
from mipmodels.routes.pricing import LabelPricer, TooHard
from mipmodels.routes.rows import BRANCH, SUBSET, Rows
from reliefcore.arrays import Floats

#: A round of tightening has stalled if it closes less than this share of the gap.
_STALL = 0.03
#: No subset cuts are added once one exact pricing takes this much work.
_HEAVY_PRICING = 1.5e8
_BACKTRACK_WORK = 5_000_000
_RAD = 0.1
_RAD2 = 0.05
_WORK_PER_LISTED_LABEL = 1500
_CYCLES_PER_ROUND = 50


@dataclass
class Node:
    bound: float
    depth: int
    rows: Rows
    #: Where column generation starts: the parent's best routes and its duals.
    walks: Walks
    duals: Floats
    #: The routes that are left: a graph to label, or a list.
    routes: Graph | Pool
    #: The gap at which listing last failed.
    unlisted_gap: float = np.inf


class Unresolved(Exception):
    """The node can be neither closed nor split. Its bound stands, and the message says why."""


class NodeSolver:
    def __init__(self, node: Node, pricer: LabelPricer, options: Options, report: Callable[[], None]) -> None:
        self.node, self.pricer, self.options = node, pricer, options
        self.network, self.goal = pricer.network, pricer.goal
        self._report = report
        self._reduced_gap = np.inf
        self._may_burden_pricing = True
        self._start_master()

    def children(self) -> list[Node]:
        """Solve the node. Return its children: none if it holds no plan that is wanted."""
        stalls, gap = 0, np.inf
        while True:
            solution, certificate = self._generate()
            if solution.integral:
                self.goal.offer(as_routes(solution.walks))
                self.goal.check()
            if self.node.bound > self.goal.cutoff:
                return []
            before, gap = gap, self.goal.cutoff - certificate.bound
            stalls += gap > (1 - _STALL) * before
            if isinstance(self.node.routes, Pool):
                if self._shrink_pool(self.node.routes, certificate):
                    return []
            elif self._shrink_graph(certificate):
                stalls, gap = 0, np.inf
                continue
            patience = 3 if self.node.depth == 0 else 1
            if not self._tighten(solution, stalls >= patience):
                return self._split(solution, certificate)

    def _start_master(self) -> None:
        node = self.node
        if isinstance(node.routes, Graph):
            self.pricer.use(node.routes)
        self.master = Master(self.network, self.goal, node.rows, node.walks)
        self._centre(node.duals, first=node.bound == -np.inf)

    def _centre(self, duals: Floats, first: bool = False) -> None:
        typical = (
            min(self.goal.cutoff, abs(duals).sum() or np.inf) / self.network.places + 1e-3 * self.master.unit
        )
        if isinstance(self.node.routes, Pool):
            self.centre = Centre(duals, 10 * typical, pull=0)
        else:
            self.centre = Centre(duals, (_RAD if first else _RAD2) * typical)

    def _generate(self) -> tuple[Solution, Certificate]:
        while True:
            routes = self.node.routes
            try:
                return generate(
                    self.master,
                    routes if isinstance(routes, Pool) else self.pricer,
                    self.centre,
                    self._raise_bound,
                )
            except TooHard:
                self._ease_pricing()

    def _raise_bound(self, bound: float) -> None:
        self.node.bound = max(self.node.bound, bound)
        self._report()

    def _ease_pricing(self) -> None:
        """Give up the subset cuts, or else half of what the sites remember, or else the budget of work."""
        self.goal.count("fallbacks")
        self._may_burden_pricing = False
        graph, kept = self.pricer.graph, self.master.rows.kind != SUBSET
        if not kept.all():
            self.master.keep_rows(kept)
            self._centre(self.centre.duals[kept])
        elif graph.remembers.any():
            fewer = Graph.complete(self.network, int(graph.remembers.sum(axis=1).mean()) // 2)
            self._use(replace(graph, remembers=fewer.remembers))
        elif not self.pricer.patient:
            self.pricer.patient = True
        else:
            raise Unresolved("pricing needs more memory than its budget")

    def _use(self, graph: Graph) -> None:
        self.node.routes = graph
        self.pricer.use(graph)

    def _shrink_graph(self, certificate: Certificate) -> bool:
        """Drop arcs and try to list, if the gap has narrowed enough. Return whether the node now has a pool."""
        gap, bar = self.goal.cutoff - certificate.bound, certificate.bar(self.goal.cutoff)
        if gap > 0.8 * self._reduced_gap:
            return False
        self._reduced_gap = gap
        try:
            starts = self.pricer.drop_arcs(certificate, bar)
        except TooHard:
            return False
        self.node.routes = self.pricer.graph
        if not self.options.pool_routes or gap > 0.8 * self.node.unlisted_gap:
            return False
        # A failed listing should cost no more than a share of the work so far.
        labels = min(self.options.listing_labels, 30_000 + self.pricer.total_work // _WORK_PER_LISTED_LABEL)
        walks = self.pricer.list_routes(certificate, bar, starts, labels)
        if walks is None:
            self.node.unlisted_gap = gap
            return False
        self.goal.count("routes listed", len(walks))
        self.node.routes, self.node.walks = Pool(self.network, walks), walks[:0]
        self.node.duals = certificate.duals[certificate.rows.kind != BRANCH]
        self.node.rows = certificate.rows.for_elementary_routes()
        self._start_master()
        return True

    def _shrink_pool(self, pool: Pool, certificate: Certificate) -> bool:
        """Drop the routes that the gap rules out. Return whether the few left settle the node."""
        self.node.routes = pool = pool.within(certificate, self.goal.cutoff)
        if len(pool) > self.options.backtrack_routes:
            return False
        return backtracking.settles(pool, certificate, self.goal, _BACKTRACK_WORK)

    def _tighten(self, solution: Solution, stalled: bool) -> bool:
        """Forbid the solution by larger ng-sets or by cuts. Return whether anything was done."""
        master, options, routes = self.master, self.options, self.node.routes
        kept = ~master.slack_cuts()
        master.keep_rows(kept)
        duals = self.centre.duals[kept]
        self._centre(duals)
        if np.isinf(master.rows.upper[1]) and (stalled or solution.integral):
            master.forbid_second_visits()
            return True
        if stalled:
            return False
        done = False
        if isinstance(routes, Graph) and options.grow_neighbourhoods and self._may_burden_pricing:
            if self.pricer.last_work < _HEAVY_PRICING and (
                graph := routes.without_cycles(solution.walks, _CYCLES_PER_ROUND)
            ):
                self._use(graph)
                done = True
        cuts = (
            capacity_cuts(self.network, solution)
            if options.capacity_cuts
            else master.rows[np.zeros(len(master.rows), bool)]
        )
        if len(cuts) < 5 and options.subset_cuts and self.network.max_routes > 1:
            if isinstance(routes, Pool):
                cuts += subset_cuts(self.network, solution, 50, remember_all=True)
            elif self._may_burden_pricing and self.pricer.last_work < _HEAVY_PRICING:
                cuts += subset_cuts(self.network, solution, 30, remember_all=False)
        if not done and not len(cuts):
            if np.isinf(master.rows.upper[1]):
                master.forbid_second_visits()
                return True
            return False
        self.goal.count("cuts", len(cuts))
        self._drop_stale_routes()
        master.add_rows(cuts)
        self._centre(np.concatenate([duals, np.zeros(len(cuts))]))
        return True

    def _drop_stale_routes(self) -> None:
        routes = self.node.routes
        if isinstance(routes, Graph):
            self.master.keep_routes(routes.allows(self.master.walks))

    def _split(self, solution: Solution, certificate: Certificate) -> list[Node]:
        master, node = self.master, self.node
        master.thin_out(3 * len(master.rows) + 100)
        master.set_box(self.centre.duals, 100 * self.centre.radius)
        master.solve()
        branches = choose_branch(master, solution, 8 if isinstance(node.routes, Pool) else 16)
        if not branches:
            if isinstance(node.routes, Pool) and backtracking.settles(
                node.routes, certificate, self.goal, 2**62
            ):
                return []
            raise Unresolved("the numbers span too wide a range for the bound to meet the value")
        duals = np.append(self.centre.duals, 0)
        return [
            replace(node, depth=node.depth + 1, rows=master.rows + row, walks=master.walks, duals=duals)
            for row in branches
        ]
