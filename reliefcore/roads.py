"""The road network behind an instance's legs. No solver reads it: it says which way each leg goes."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import pairwise
from typing import Any, Self

import numpy as np

from reliefcore.arrays import Floats, Ints


@dataclass(frozen=True, eq=False, repr=False)
class Roads:
    """Nodes, which are places or junctions, and the links between them.

    Where legs were closed without a network, there are no links, and every path is a straight line.
    """

    names: tuple[str, ...]
    #: Each node's position, as in `Instance.coordinates`. It is NaN where no file gives one.
    coordinates: Floats
    #: The node of each of the instance's places.
    nodes: Ints
    #: The length of each open link, by the nodes that it leads from and to.
    links: dict[tuple[int, int], float] = field(default_factory=dict)
    #: The two nodes of each closed link.
    closures: tuple[tuple[int, int], ...] = ()
    #: The points between the ends of each link that bends.
    shapes: dict[tuple[int, int], Floats] = field(default_factory=dict)

    def path(self, origin: int, destination: int) -> Floats:
        """The positions along the leg between two places, both ends included: one row for each point."""
        return self._points(self._way(origin, destination))

    def via(self, origin: int, destination: int) -> list[str]:
        """The names of the junctions and places that the leg passes between its ends."""
        return [self.names[node] for node in self._way(origin, destination)[1:-1]]

    @property
    def closed(self) -> list[Floats]:
        """The positions along each closed link, as `path` gives them, if both of its ends have one."""
        return [points for points in map(self._points, self.closures) if len(points) > 1]

    @property
    def closed_names(self) -> list[tuple[str, str]]:
        """The names of the two ends of each closed link."""
        return [(self.names[one], self.names[other]) for one, other in self.closures]

    def legs(self) -> Floats:
        """The shortest path between every two places, in the links' own unit; infinite if there is none."""
        from scipy.sparse.csgraph import dijkstra

        legs = np.empty((len(self.nodes), len(self.nodes)))
        for place, node in enumerate(self.nodes):  # one at a time, since there may be far more junctions
            legs[place] = dijkstra(self._graph, indices=node)[self.nodes]
        return legs

    def select(self, places: Sequence[int] | Ints) -> Self:
        """The same roads for these places in this order. The other places become junctions."""
        return replace(self, nodes=self.nodes[np.asarray(places)])

    @cached_property
    def _graph(self) -> Any:
        from scipy.sparse import csr_matrix

        tails, heads = np.array(list(self.links), dtype=np.int32).reshape(-1, 2).T
        lengths = np.fromiter(self.links.values(), dtype=float)
        return csr_matrix((lengths, (tails, heads)), shape=(len(self.names), len(self.names)))

    def _way(self, origin: int, destination: int) -> list[int]:
        """The nodes along a leg. One that no road joins has its ends alone."""
        start, way = int(self.nodes[origin]), [int(self.nodes[destination])]
        if self.links:
            from scipy.sparse.csgraph import dijkstra

            before = dijkstra(self._graph, indices=start, return_predecessors=True)[1]
            while before[way[-1]] >= 0 and before[way[-1]] != start:
                way.append(int(before[way[-1]]))
        return [start, *reversed(way)]

    def _points(self, way: Sequence[int]) -> Floats:
        pieces = [self.coordinates[[way[0]]]]
        for link in pairwise(way):
            pieces += [self.shapes.get(link, np.empty((0, 2))), self.coordinates[[link[1]]]]
        points = np.concatenate(pieces)
        return points[np.isfinite(points).all(axis=1)]

    def __repr__(self) -> str:
        return f"Roads(nodes={len(self.names)}, links={len(self.links)}, closed={len(self.closures)})"
