"""Lower bounds that take quadratic time and no LP. They serve until a method has a better one."""

import numpy as np

from reliefcore import paths
from reliefcore.arrays import Floats
from reliefcore.instance import Instance
from reliefcore.limits import MAX_NUMBER
from reliefcore.problem import Problem
from reliefcore.run import ROUND_OFF


def cheap_bound(problem: Problem) -> float:
    """No plan is worth less than this."""
    if problem.rules:
        return _under_rules(problem)
    legs = problem.legs
    outward, homeward, tree = paths.from_depot(legs)[1:], paths.to_depot(legs)[1:], _spanning_tree(legs)
    if problem.objective == "minmax":
        bound = max((outward + homeward).max(), tree.sum() / problem.fleet + homeward.min())
    elif problem.objective == "minsum":
        bound = _minsum_bound(problem, outward, tree) + (outward + homeward).max() * problem.count_return
    else:
        bound = max(tree.sum() + homeward.min(), _radial_bound(problem, outward + homeward))
    exact = problem.integral and bound == int(bound) and bound < 2**52 and problem.objective != "cost"
    return float(bound if exact else bound * (1 - ROUND_OFF))


def _under_rules(problem: Problem) -> float:
    """The bound of an easier problem with no rules, or that of the windows alone."""
    instance, kinds = problem.instance, [kind for kind in problem.kinds if kind.most]
    sites = instance.site_numbers
    bound = cheap_bound(without_rules(problem))
    if problem.objective == "cost":
        bound = bound * min(kind.unit_cost for kind in kinds) + min(kind.fixed_cost for kind in kinds)
    elif problem.objective == "minsum":
        bound = max(bound, float((instance.weights * instance.earliest).sum()))
    else:
        return max(bound, float(instance.earliest[sites].max()))
    return bound * (1 - ROUND_OFF)


def without_rules(problem: Problem) -> Problem:
    """One depot that is as near as the nearest, like vehicles as large as the largest, and no closed road.

    Its sites are the problem's, in order. Its cost is the distance driven.
    """
    instance, kinds = problem.instance, [kind for kind in problem.kinds if kind.most]
    places, delays = np.append(0, instance.site_numbers), problem.objective != "cost"
    times = problem.travel[np.ix_(places, places)]
    times[0] = np.min([problem.travel[kind.depot, places] + kind.start * delays for kind in kinds], axis=0)
    times[:, 0] = np.min([problem.travel[places, kind.depot] for kind in kinds], axis=0)
    times.clip(max=min(MAX_NUMBER, times.max(where=np.isfinite(times), initial=0)), out=times)
    amounts = (instance.demands[places], instance.weights[places], instance.service[places])
    limits = (problem.fleet, max(kind.capacity for kind in kinds), problem.stop_limit, problem.count_return)
    return Problem(Instance.from_matrix(times, *amounts), problem.objective, *limits)


def _minsum_bound(problem: Problem, outward: Floats, tree: Floats) -> float:
    """No site is reached before its shortest path; and only k legs delay one site, k more two, and so on."""
    weights = problem.instance.weights[1:]
    delayed = np.arange(problem.sites) // problem.fleet + 1
    unweighted = max(outward.sum(), (np.sort(tree)[::-1] * delayed).sum())
    return float(weights.min() * unweighted + ((weights - weights.min()) * outward).sum())


def _radial_bound(problem: Problem, round_trips: Floats) -> float:
    """A route is as long as the round trip to any of its sites, so as long as any average of those."""
    bound = np.sort(round_trips)[::-1][:: problem.stop_limit].sum()
    if problem.capacitated:
        bound = max(bound, (round_trips * problem.instance.demands[1:]).sum() / problem.load_limit)
    return float(bound)


def _spanning_tree(legs: Floats) -> Floats:
    """The edges of a minimum spanning tree (Prim). A plan's legs to its sites span all places too."""
    nearest = legs[0].copy()
    outside = np.arange(len(legs)) > 0
    edges = np.zeros(len(legs) - 1)
    for step in range(len(edges)):
        site = int(np.where(outside, nearest, np.inf).argmin())
        edges[step], outside[site] = nearest[site], False
        nearest = np.minimum(nearest, np.minimum(legs[site], legs[:, site]))
    return edges
