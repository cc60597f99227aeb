"""Carries columns, cuts and ng-sets from one tree to the next."""

from dataclasses import replace

import numpy as np

from mipmodels.routes.cuts.subsets import capacity_rows
from mipmodels.routes.fleet import Fleet
from mipmodels.routes.master.lp import Master
from mipmodels.routes.master.rows import CAPACITY, Rows
from mipmodels.routes.pricing.graph import Graph
from mipmodels.routes.tree.node import Node
from mipmodels.routes.walks import Columns
from reliefcore.arrays import Flags


class Memory:
    """What a root has learnt that holds for the same sites and vehicles under any deadlines and aim."""

    def __init__(self) -> None:
        self._known: tuple[Rows, Columns, Flags] | None = None

    def learn(self, master: Master, graph: Graph) -> None:
        self._known = master.rows, master.columns, graph.remembers

    def teach(self, root: Node, fleet: Fleet) -> None:
        if self._known is not None:
            rows, columns, remembers = self._known
            cuts = capacity_rows(fleet, rows.heads[rows.kind == CAPACITY])
            root.rows, root.duals = root.rows + cuts, np.pad(root.duals, (0, len(cuts)))
            root.columns, root.graph = root.columns + columns, replace(root.graph, remembers=remembers)
