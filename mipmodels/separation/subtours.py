"""Exact separation of subtour cuts, by minimum cuts (Stoer and Wagner 1997) on a shrunken graph.

`flow` is the symmetric matrix x_ij + x_ji over all places. A plan crosses the border of any set of sites
at least twice.
"""

from typing import NamedTuple

import numpy as np

from reliefcore.arrays import Flags, Floats, Ints
from reliefcore.compiled import inner, kernel


class _Shrunken(NamedTuple):
    """The graph with places merged into groups. Each group goes by the number of one of its places."""

    flow: Floats  # between groups; 0 on the diagonal and for a name that is no longer in use
    border: Floats  # the sums of the rows of `flow`
    group: Ints  # of each place


@kernel
def thin_sets(flow: Floats, least: float) -> Flags:
    """Sets of sites, one a row, whose border carries less than `least`. None only if there is none."""
    places = len(flow)
    graph = _Shrunken(np.empty((places, places)), np.zeros(places), np.arange(places))
    for i in range(places):
        for j in range(places):
            graph.flow[i, j] = flow[i, j]
            graph.border[i] += flow[i, j]
    found, count = np.zeros((2 * places, places), np.bool_), 0
    for name in range(places):
        count = _note_if_thin(graph, name, least, found, count)
    attachment, keep = np.empty(places), graph.group[0]
    for _ in range(places - 2):
        keep, lose = _safe_pair(graph, keep)
        if keep < 0:
            keep, lose = _last_pair(graph, attachment)
        _merge(graph, keep, lose)
        count = _note_if_thin(graph, keep, least, found, count)
    return found[:count]


@inner
def _safe_pair(graph: _Shrunken, start: int) -> tuple[int, int]:
    """Two groups that can be merged at once, or (-1, -1). The search begins at `start`.

    Where half of a group's border leads to one neighbour, moving it to that neighbour's side makes no cut
    heavier (Padberg and Rinaldi 1990). So only its own border is lost, and that has been looked at.
    """
    places = len(graph.group)
    for step in range(places):
        name = (start + step) % places
        if graph.group[name] == name and graph.border[name] > 1e-9:
            for other in range(places):
                if 2 * graph.flow[name, other] >= graph.border[name] - 1e-10:
                    return other, name
    return -1, -1


@inner
def _last_pair(graph: _Shrunken, attachment: Floats) -> tuple[int, int]:
    """The last two groups when each next is the one most attached to those before it.

    No cut between these two is lighter than the border of the last.
    """
    places = len(graph.group)
    for name in range(places):
        attachment[name] = 0.0 if graph.group[name] == name else -np.inf
    before, last = -1, graph.group[0]
    while True:
        attachment[last] = -np.inf
        best = last
        for name in range(places):
            attachment[name] += graph.flow[last, name]
            if attachment[name] > attachment[best]:
                best = name
        if best == last:
            return before, last
        before, last = last, best


@inner
def _merge(graph: _Shrunken, keep: int, lose: int) -> None:
    flow = graph.flow
    flow[keep, lose] = flow[lose, keep] = graph.border[keep] = 0.0
    for other in range(len(flow)):
        flow[keep, other] = flow[other, keep] = flow[keep, other] + flow[lose, other]
        flow[lose, other] = flow[other, lose] = 0.0
        graph.border[keep] += flow[keep, other]
        if graph.group[other] == lose:
            graph.group[other] = keep


@inner
def _note_if_thin(graph: _Shrunken, name: int, least: float, found: Flags, count: int) -> int:
    """Record the side of the group's border that lacks the depot. Return the new count."""
    if graph.border[name] >= least:
        return count
    for place in range(len(graph.group)):
        found[count, place] = (graph.group[place] == name) != (graph.group[0] == name)
    return count + 1
