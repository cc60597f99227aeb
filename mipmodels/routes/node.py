"""The work at one node of the tree: generate columns, rule routes out, tighten, and at last branch."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from mipmodels.routes import backtracking
from mipmodels.routes.branching import choose_branch, choose_position
from mipmodels.routes.certificate import Certificate
from mipmodels.routes.cuts import capacity_cuts, subset_cuts
from mipmodels.routes.generation import Generation
from mipmodels.routes.goal import Unresolved
from mipmodels.routes.graph import Graph
from mipmodels.routes.master import Master, Solution
from mipmodels.routes.network import Walks
from mipmodels.routes.options import Options
from mipmodels.routes.pool import Pool
from mipmodels.routes.pricing import LabelPricer, TooHard
from mipmodels.routes.reduction import Reducer
from mipmodels.routes.rows import BRANCH, SUBSET, Rows
from reliefcore.arrays import Floats

#: A round of tightening has stalled if it closes less than this share of the gap.
_STALL = 0.03
#: It was brisk if it left less than this share.
_BRISK = 0.8
#: Nothing more is done to make pricing harder once one exact pricing takes this much work.
_HEAVY_PRICING = 60_000_000
#: The first radius of the box, as a share of a typical dual.
_RADIUS = 0.1
_CYCLES_PER_ROUND = 50
_SAFE_NG_SET = 8
_TRIALS = 12


@dataclass
class Node:
    bound: float
    depth: int
    rows: Rows
    #: Where column generation starts: the parent's best routes and its duals.
    walks: Walks
    duals: Floats
    graph: Graph
    #: Once the routes that are left have been listed, the pool takes the graph's place.
    pool: Pool | None = None
    unlisted_gap: float = math.inf


class NodeSolver:
    def __init__(self, node: Node, pricer: LabelPricer, options: Options, report: Callable[[], None]) -> None:
        self.node, self.pricer, self.options = node, pricer, options
        self.network, self.goal = pricer.network, pricer.goal
        self._report = report
        self._reducer = Reducer(pricer, options, node.unlisted_gap)
        self._fell_back = False
        if node.pool is None:
            pricer.use(node.graph)
        self.master = Master(self.network, self.goal, node.rows, node.walks)
        self.duals = node.duals

    def children(self) -> list[Node]:
        """Solve the node. Return its children: none if it holds no plan that is wanted."""
        node, stalls, gap = self.node, 0, math.inf
        while True:
            solution, certificate, listed = self._generate()
            if node.bound > self.goal.cutoff:
                return []
            before, gap = gap, self.goal.cutoff - certificate.bound
            stalls += gap > (1 - _STALL) * before
            if node.pool is not None:
                node.pool = node.pool.within(certificate, self.goal.cutoff)
                if self._reducer.settles(node.pool, certificate):
                    return []
            elif (
                listed is not None
                or (listed := self._reducer.shrink_graph(certificate, True, gap < _BRISK * before))
                is not None
            ):
                return [self._with_pool(listed, certificate)]
            if not self._tighten(
                solution, stalls >= (3 if node.depth == 0 else 1), brisk=gap < _BRISK * before
            ):
                return self._split(solution, certificate)

    def _generate(self) -> tuple[Solution, Certificate, Pool | None]:
        """Generate columns until they converge, the bound passes the cutoff, or the routes can be listed."""
        node, listed = self.node, None
        typical = min(self.goal.cutoff, abs(self.duals).sum() or math.inf) / self.network.places
        radius = (_RADIUS if node.pool is None else 10) * max(typical, 1e-3 * self.master.unit)
        pricer = self.pricer if node.pool is None else node.pool
        generation = Generation(self.master, pricer, self.duals, radius, smoothed=node.pool is None)
        try:
            for certificate in generation.certificates():
                node.bound = max(node.bound, certificate.bound)
                self._report()
                if node.bound > self.goal.cutoff:
                    break
                if (
                    node.pool is None
                    and (listed := self._reducer.shrink_graph(certificate, False)) is not None
                ):
                    break
        except TooHard:
            self.duals = generation.centre
            self._fall_back()
            return self._generate()
        self.duals = generation.centre
        return generation.solution, certificate, listed

    def _fall_back(self) -> None:
        """Make pricing fit: give up the subset cuts, or half of the ng-sets, or else the limit on work."""
        self.goal.count("fallbacks")
        self._fell_back = True
        graph, kept = self.pricer.graph, self.master.rows.kind != SUBSET
        if not kept.all():
            self.master.keep_rows(kept)
            self.duals = self.duals[kept]
        elif graph.remembers.any():
            fewer = Graph.complete(self.network, int(graph.remembers.sum(axis=1).mean()) // 2)
            self.pricer.use(replace(graph, remembers=fewer.remembers))
        elif not self.pricer.patient:
            self.pricer.patient = True
        else:
            raise Unresolved("pricing needs more memory than its budget")

    def _with_pool(self, pool: Pool, certificate: Certificate) -> Node:
        """The same node with its routes listed, and so without its branching rows (see `listing`)."""
        duals = certificate.duals[certificate.rows.kind != BRANCH]
        rows = certificate.rows.for_elementary_routes()
        return replace(self.node, depth=0, rows=rows, walks=pool.walks[:0], duals=duals, pool=pool)

    def _tighten(self, solution: Solution, stalled: bool, brisk: bool) -> bool:
        """Forbid the solution by larger ng-sets, cuts or single visits. Return whether anything was done."""
        master = self.master
        kept = ~master.slack_cuts()
        master.keep_rows(kept)
        self.duals = self.duals[kept]
        grown = not stalled and self._grow_neighbourhoods(solution)
        cuts = master.rows.none() if stalled else self._cuts(solution, enough=grown and brisk)
        if not grown and not len(cuts):
            return master.forbid_second_visits()
        self.goal.count("cuts", len(cuts))
        if self.node.pool is None:
            master.keep_routes(self.pricer.graph.allows(master.walks))
        master.add_rows(cuts)
        self.duals = np.concatenate([self.duals, np.zeros(len(cuts))])
        return True

    @property
    def _pricing_is_light(self) -> bool:
        return not self._fell_back and self.pricer.last_work < _HEAVY_PRICING

    def _grow_neighbourhoods(self, solution: Solution) -> bool:
        if self.node.pool is not None or not self.options.grow_neighbourhoods or not self._pricing_is_light:
            return False
        # Each further site in an ng-set can double the labels, so past a safe size the sets grow slowly.
        largest = int(self.pricer.graph.remembers.sum(axis=1).max())
        largest = max(_SAFE_NG_SET, largest + (2 if self.pricer.last_work < _HEAVY_PRICING / 5 else 0))
        graph = self.pricer.graph.without_cycles(solution.walks, _CYCLES_PER_ROUND, largest)
        if graph is not None:
            self.pricer.use(graph)
        return graph is not None

    def _cuts(self, solution: Solution, enough: bool) -> Rows:
        """Subset cuts slow pricing, so they wait until capacity cuts run low and ng-sets aren't `enough`."""
        options, listed = self.options, self.node.pool is not None
        cuts = capacity_cuts(self.network, solution) if options.capacity_cuts else self.master.rows.none()
        useful = options.subset_cuts and self.network.max_routes > 1 and len(cuts) < 5 and not enough
        if useful and (listed or self._pricing_is_light):
            cuts += subset_cuts(
                self.network,
                solution,
                50 if listed else 30 if self.pricer.last_work < _HEAVY_PRICING / 20 else 15,
                remember_all=listed,
            )
        return cuts

    def _split(self, solution: Solution, certificate: Certificate) -> list[Node]:
        master, node = self.master, self.node
        master.thin_out(3 * len(master.rows) + 100)
        child = replace(node, depth=node.depth + 1, rows=master.rows, walks=master.walks, duals=self.duals)
        if node.pool is None:
            child.graph, child.unlisted_gap = self.pricer.graph, self._reducer.unlisted_gap
            if (
                self.network.layered
                and self.network.weights.any()
                and (at := choose_position(self.network, solution))
            ):
                graphs = child.graph.split_at(*at)
                return [
                    replace(child, graph=graph, walks=child.walks[graph.allows(child.walks)])
                    for graph in graphs
                ]
        master.set_box(self.duals, self.goal.cutoff / self.network.places)
        master.solve()
        branches = choose_branch(master, solution, _TRIALS)
        if not branches:
            if node.pool is not None and backtracking.settles(node.pool, certificate, self.goal, 2**62):
                return []
            raise Unresolved("the numbers are too wide for the bound to meet the value")
        return [replace(child, rows=child.rows + row, duals=np.append(child.duals, 0)) for row in branches]
