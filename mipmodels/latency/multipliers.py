"""The rows that are relaxed, and what their multipliers charge a path.

Each site is visited once. And for each cluster T of a hierarchy and each step s, there is a *window row*:
a route that is in T at step s leaves T within the next size(T) steps. On clustered sites the relaxation would
otherwise mix a path that circles in one cluster for too long with one that leaves it too soon. Remembering
all of T forbids that too, but each further site in a memory can double the labels.

A stop of size a that is left at forward step s is *in* steps s - a + 1 to s. Multipliers are indexed
[cluster, step]. Row 0 has the sites' own instead, by site.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from mipmodels.clusters import nested_clusters
from reliefcore.arrays import Flags, Floats, Ints
from reliefcore.compiled import hot


class Hierarchy(NamedTuple):
    """Cluster 0 stands for all places, and has no rows. Each other comes after its parent."""

    members: Flags
    parent: Ints
    size: Ints
    site_size: Ints
    #: By [place, place]: the smallest cluster that holds both.
    common: NDArray[np.uint8]


class Charges(NamedTuple):
    #: By [step, site]: what the stop that is left at this step earns.
    stops: Floats
    #: By [step, cluster]: what an arc pays if this is the smallest cluster that holds it.
    arcs: Floats


def hierarchy_of(legs: Floats, sizes: Ints, windows: bool) -> Hierarchy:
    places = len(legs)
    members = np.vstack([np.ones(places, bool), nested_clusters(legs)[: -1 if windows else 0][::-1]])
    parent, common = np.zeros(len(members), np.int64), np.zeros((places, places), np.uint8)
    for number, inside in enumerate(members):
        parent[number] = common[inside.argmax(), inside.argmax()]
        common[np.ix_(inside, inside)] = number
    return Hierarchy(members, parent, members @ sizes, sizes, common)


def stretched(multipliers: Floats, total: int, places: int) -> Floats:
    """Like multipliers for a scale of `total` steps."""
    old, new = (np.linspace(0, 1, steps) for steps in (multipliers.shape[1], total + 1))
    rows = [np.diff(np.interp(new, old, row.cumsum()), prepend=0).clip(0) for row in multipliers[1:]]
    return np.array([np.pad(multipliers[0, :places], (0, total + 1 - places)), *rows])


@hot
def charge(hierarchy: Hierarchy, multipliers: Floats, sums: Floats, charges: Charges) -> None:
    """Fill in the charges. An exit from a cluster is a stop in it less an arc within it.

    `sums[step, cluster]` gets the multipliers up to that step, of the cluster and all that hold it.
    """
    arcs, steps = charges.arcs, multipliers.shape[1]
    for cluster in range(1, len(multipliers)):
        parent, size, so_far, ended = hierarchy.parent[cluster], hierarchy.size[cluster], 0.0, 0.0
        for step in range(1, steps):
            so_far += multipliers[cluster, step]
            ended += multipliers[cluster, step - size] if step > size else 0.0
            sums[step, cluster], arcs[step, cluster] = (
                sums[step, parent] + so_far,
                arcs[step, parent] + so_far - ended,
            )
    for site in range(1, len(hierarchy.common)):
        cluster, size = hierarchy.common[site, site], hierarchy.site_size[site]
        for step in range(size, steps):
            inside = sums[step, cluster] - sums[step - size, cluster]
            charges.stops[step, site] = multipliers[0, site] + arcs[step, cluster] - inside


@hot
def violations(hierarchy: Hierarchy, route: Ints, steps: Ints, copies: int, excess: Floats) -> None:
    """Into zeros, write by how much these copies of a path break each row: a subgradient."""
    for site in range(1, len(hierarchy.common)):
        excess[0, site] = 1
    for site in route:
        excess[0, site] -= copies
    last = excess.shape[1] - 1
    for cluster in range(1, len(excess)):
        inside, changes = hierarchy.members[cluster], excess[cluster]
        for position in range(len(route)):
            if inside[route[position]]:
                changes[steps[position] - hierarchy.site_size[route[position]] + 1] += copies
                leaves = position + 1 == len(route) or not inside[route[position + 1]]
                if leaves:
                    changes[max(1, steps[position] - hierarchy.size[cluster] + 1)] -= copies
                elif steps[position] < last:
                    changes[steps[position] + 1] -= copies
        for step in range(1, last + 1):
            changes[step] += changes[step - 1]
