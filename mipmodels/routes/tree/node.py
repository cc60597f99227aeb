"""The work at one node of the tree: generate columns, rule routes out, tighten, and at last branch."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import partial

import numpy as np

from mipmodels.goal import Unresolved
from mipmodels.routes.cuts.tightening import Tightener
from mipmodels.routes.goals import Narrowed
from mipmodels.routes.master.certificate import Certificate, certify
from mipmodels.routes.master.generation import Generation
from mipmodels.routes.master.lp import Master, Solution
from mipmodels.routes.master.rows import ALL_NETWORKS, SUBSET, Rows
from mipmodels.routes.options import Options
from mipmodels.routes.pricing.graph import Graph
from mipmodels.routes.pricing.labeller import TooHard
from mipmodels.routes.pricing.pool import Pool
from mipmodels.routes.pricing.pricer import LabelPricer
from mipmodels.routes.pricing.reduction import Reducer, Tried
from mipmodels.routes.tree import backtracking
from mipmodels.routes.tree.branching import choose_branch, has_coarse_branch, split_pool
from mipmodels.routes.walks import Columns
from reliefcore.arrays import Flags, Floats

#: A round has stalled if it leaves more than the first share of the gap, and is brisk below the second.
_STALLED, _BRISK = 0.97, 0.8
#: While the gap is over the first share of the cutoff, a round that leaves the second of it is the last.
_WIDE, _SLOW = 0.05, 0.9
#: The first radius of the master's box, as a share of a typical dual. A pool is priced too fast to need one.
_RADIUS, _POOL_RADIUS = 0.1, 10
_BRANCHES_TRIED = 12
#: For minmax, the floors of nodes down to this depth are worth a few more joins.
_SHARPEN_DEPTH = 8


@dataclass(eq=False)
class Node:
    bound: float
    depth: int
    rows: Rows
    #: Where column generation starts: the parent's best routes and its duals.
    columns: Columns
    duals: Floats
    graph: Graph
    #: Once the routes that are left have been listed, the pool takes the graph's place.
    pool: Pool | None = None
    tried: Tried = field(default_factory=Tried)
    #: `bound` is on the master's objective. This is on the value of the node's wanted plans.
    floor: float = -math.inf


class NodeSolver:
    def __init__(self, node: Node, pricer: LabelPricer, options: Options, report: Callable[[], None]) -> None:
        self.node, self.pricer, self.options = node, pricer, options
        self.fleet, self.goal = pricer.fleet, pricer.goal
        if node.pool is None:
            pricer.use(node.graph)
        elif node.pool.fleet is not self.fleet:
            node.pool = node.pool.narrowed(self.fleet)
        columns = node.columns[self.fleet.allows(node.columns)]
        self.master, self.duals = Master(self.fleet, self.goal, node.rows, columns), node.duals
        self._reducer = Reducer(pricer, options, node.tried)
        self._tightener = Tightener(self.master, pricer, options, listed=node.pool is not None)
        self._report = report

    def children(self) -> list[Node]:
        """Solve the node. Return the nodes that take its place: none if it holds no plan that is wanted."""
        try:
            return self._solve()
        except Narrowed:
            node = self.node
            node.rows, node.columns, node.duals = self.master.rows, self.master.columns, self.duals
            node.graph = self.pricer.graph if node.pool is None else node.graph
            raise

    def _solve(self) -> list[Node]:
        node, gap = self.node, math.inf
        patience = 3 if node.depth == 0 else 1
        while True:
            solution, certificate, listed = self._generate()
            if node.bound > self.goal.cutoff:
                return []
            before, gap = gap, self.goal.cutoff - solution.value
            patience -= gap > _STALLED * before
            brisk = gap < _BRISK * before
            if node.pool is None and listed is None:
                listed = self._reducer.after_convergence(certificate, brisk)
            if listed is not None:
                return [self._with_pool(listed, certificate)]
            if self._pool_is_settled(certificate):
                return []
            self._keep_rows(~self.master.slack_cuts())
            wide = self._is_wide(gap) and has_coarse_branch(self.fleet, solution)
            hurried = wide and gap > _SLOW * before
            tightened = patience > 0 and not hurried and self._tightener.tighten(solution, brisk, wide)
            if not tightened and not self.master.forbid_second_visits():
                return self._split(solution, certificate)
            self.duals = np.pad(self.duals, (0, len(self.master.rows) - len(self.duals)))

    def _is_wide(self, gap: float) -> bool:
        """Whether the gap to a known plan is far more than subset cuts close."""
        if self.node.pool is not None or self.fleet.roomiest.weights.any():
            return False
        return bool(self.goal.run.routes) and gap > _WIDE * self.goal.cutoff

    def _generate(self) -> tuple[Solution, Certificate, Pool | None]:
        """Generate columns until they converge, the bound passes the cutoff, or the routes can be listed."""
        node, listed = self.node, None
        typical = min(self.goal.cutoff, abs(self.duals).sum() or math.inf) / self.fleet.places
        radius = (_RADIUS if node.pool is None else _POOL_RADIUS) * max(typical, 1e-3 * self.master.unit)
        pricer = self.pricer if node.pool is None else node.pool
        generation = Generation(self.master, pricer, self.duals, radius, smoothed=node.pool is None)
        try:
            for certificate in generation.certificates():
                node.bound = max(node.bound, certificate.bound)
                node.floor = max(node.floor, self.goal.worth(node.bound))
                if node.pool is None and node.bound <= self.goal.cutoff and node.depth < _SHARPEN_DEPTH:
                    node.floor = self.goal.sharpen(node.floor, partial(self._bound_within, certificate))
                self._report()
                if node.bound > self.goal.cutoff:
                    break
                listed = self._reducer.early(certificate) if node.pool is None else None
                if listed is not None:
                    break
        except TooHard:
            self.duals = generation.centre
            self._fall_back()
            return self._generate()
        except Narrowed:
            self.duals = generation.centre
            raise
        self.duals = generation.centre
        return generation.solution, certificate, listed

    def _bound_within(self, certificate: Certificate, time_limit: float) -> float:
        least = self.pricer.least_within(time_limit)
        return certify(self.fleet, certificate.rows, certificate.duals, least, self.goal.cutoff).bound

    def _fall_back(self) -> None:
        self.goal.count("fallbacks")
        self._tightener.overdone = True
        if SUBSET in self.master.rows.kind:
            self._keep_rows(self.master.rows.kind != SUBSET)
        else:
            self._tightener.loosen()

    def _keep_rows(self, kept: Flags) -> None:
        self.master.keep_rows(kept)
        self.duals = self.duals[kept]

    def _with_pool(self, pool: Pool, certificate: Certificate) -> Node:
        """The same node with its routes listed, and so without its branching rows (see `listing`)."""
        duals = certificate.duals[certificate.rows.kept_in_a_pool]
        rows = certificate.rows.for_a_pool()
        return replace(self.node, depth=0, rows=rows, columns=Columns.none(), duals=duals, pool=pool)

    def _pool_is_settled(self, certificate: Certificate) -> bool:
        """Drop the listed routes that the gap rules out, and try backtracking if few are left."""
        if self.node.pool is None:
            return False
        self.node.pool = pool = self.node.pool.within(certificate, self.goal.cutoff)
        small = len(pool) <= self.options.backtrack_routes
        return small and backtracking.settles(pool, certificate, self.goal, self.options.backtrack_work)

    def _under(self, node: Node, branch: Rows) -> Node:
        """A branch that allows no use of its arcs takes them away, and needs no row."""
        if branch.upper[0] > 0:
            return replace(node, rows=node.rows + branch, duals=np.append(node.duals, 0))

        def obeying(columns: Columns) -> Columns:
            return columns[branch.coefficients(self.fleet, columns)[:, 0] == 0]

        if node.pool is not None:
            return replace(
                node, pool=Pool(self.fleet, obeying(node.pool.columns)), columns=obeying(node.columns)
            )
        scope = int(branch.scope[0])
        networks = slice(None) if scope == ALL_NETWORKS else slice(scope, scope + 1)
        graph = node.graph.without(branch.tails[0], branch.heads[0], networks)
        return replace(node, graph=graph, columns=obeying(node.columns))

    def _split(self, solution: Solution, certificate: Certificate) -> list[Node]:
        master, node = self.master, self.node
        master.thin_out(3 * len(master.rows) + 100)
        child = replace(
            node, depth=node.depth + 1, rows=master.rows, columns=master.columns, duals=self.duals
        )
        if node.pool is None:
            child.graph, child.tried = self.pricer.graph, self._reducer.tried
        master.set_box(self.duals, self.goal.cutoff / self.fleet.places)
        master.solve()
        if branches := choose_branch(master, solution, _BRANCHES_TRIED):
            return [self._under(child, row) for row in branches]
        # The solution is whole, yet the node is open: other plans are wanted too, or round-off keeps the
        # bound from the value. Only a pool can be split further, and in the end exact sums settle it.
        if node.pool is not None:
            if halves := split_pool(node.pool, solution, child.columns):
                return [replace(child, pool=pool, columns=columns) for pool, columns in halves]
            if backtracking.settles(node.pool, certificate, self.goal, 2**62):
                return []
        raise Unresolved("the numbers are too wide for the bound to meet the value")
