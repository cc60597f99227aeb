"""A guess at the root's duals. Nothing but speed depends on it."""

import numpy as np

from mipmodels.routes.cuts.subsets import capacity_rows
from mipmodels.routes.fleet import Fleet
from mipmodels.routes.master.rows import Rows
from mipmodels.routes.walks import Columns, as_routes, as_walks
from reliefcore.arrays import Flags, Floats


def savings(fleet: Fleet, plan: Columns) -> Floats:
    """By place: what the plan would save without each site, or else the cost of reaching it."""
    duals = np.zeros(fleet.places)
    if fleet.counts_routes:
        return np.append(0, duals[1:] + fleet.max_routes / len(duals[1:]))
    if not len(plan):
        alone = as_walks([[], *([site] for site in range(1, fleet.places))])
        return np.asarray(np.min([network.costs(alone) for network in fleet.networks], axis=0) / 2)
    for route, number in zip(as_routes(plan.walks), plan.networks, strict=True):
        network = fleet.networks[number]
        costs = network.costs(as_walks([route, *(route[:at] + route[at + 1 :] for at in range(len(route)))]))
        saved = (costs[0] - costs[1:]).clip(0)
        duals[route] = saved if network.weights.any() else saved + (costs[0] - saved.sum()) / len(route)
    return duals


def moats(fleet: Fleet, plan: Columns) -> tuple[Floats, Rows, Floats]:
    """Duals by place, and rows with duals of their own, which pay for the way to each cluster of sites.

    If the sites' duals paid for that way, circling among near sites would be worth far more than it costs,
    and pricing would make labels without end. So each cluster of single linkage gets the width of the empty
    ring around it, as in the dual of a spanning tree.
    """
    legs = np.minimum.reduce([np.minimum(each.fare, each.fare.T) for each in fleet.networks])
    sets, widths = _rings(legs)
    wide = (sets.sum(axis=1) > 1) & (widths > widths[: fleet.places - 1].mean())
    rows = capacity_rows(fleet, sets[wide])
    visits = (widths[~wide] / sets[~wide].sum(axis=1)) @ sets[~wide]
    paid = rows.lower @ widths[wide]
    rest = fleet.costs(plan).sum() - paid - visits.sum()
    if rest > 0:
        visits[1:] += rest / len(visits[1:])
    return visits, rows, widths[wide]


def _rings(legs: Floats) -> tuple[Flags, Floats]:
    """The sites, and then the clusters without the depot, each with the width of the ring around it."""
    from scipy.cluster.hierarchy import linkage

    places = len(legs)
    merges = linkage(legs[np.triu_indices(places, 1)], "single")
    sets, born = np.eye(2 * places - 1, places, dtype=bool), np.append(np.zeros(places), merges[:, 2])
    widths = np.zeros(len(sets))
    for index, (one, other, distance, _) in enumerate(merges, places):
        parts = [int(one), int(other)]
        sets[index], widths[parts] = sets[parts].any(axis=0), distance - born[parts]
    return sets[~sets[:, 0]], widths[~sets[:, 0]]
