"""Ruin: take strings of consecutive sites out of routes that pass near one site.

The idea is that of Christiaens and Vanden Berghe (2020). Strings leave room, in space and in capacity,
where the sites taken from the neighbouring routes can use it.
"""

from heuristics.plans import Data, Plan, remove
from heuristics.search.state import Work, below, push, uniform
from reliefcore.compiled import inner

_MEAN_REMOVED = 10
_LONGEST_STRING = 10

#: How often a string spares some sites in its middle.
_SPLIT_CHANCE = 0.5

#: A route gives one string, unless there are so few routes that it has to give more now and then.
_FEW_ROUTES = 2
_AGAIN_CHANCE = 0.3


@inner
def ruin(data: Data, plan: Plan, work: Work) -> None:
    """Move the strings' sites from the plan to `work.pending`."""
    sites, used = len(plan.visits) - 1, 0
    for route in range(len(plan.routes)):
        used += plan.routes[route].size > 0
    longest = min(_LONGEST_STRING, sites // used + 1)
    removed = min(_MEAN_REMOVED, 1 + sites // 2)
    strings = 1 + int(uniform(work) * max(1.5, 4 * removed / (1 + longest) - 1))
    centre = 1 + below(work, sites)
    for rank in range(work.nearest.shape[1] + 1):
        site = work.nearest[centre, rank - 1] if rank else centre
        route = plan.visits[site].route
        again = used <= _FEW_ROUTES and uniform(work) < _AGAIN_CHANCE
        if not work.is_pending[site] and (again or not work.touched[route]):
            remove_string(data, plan, work, site, longest)
            strings -= 1
            if strings == 0:
                return


@inner
def remove_string(data: Data, plan: Plan, work: Work, site: int, longest: int) -> None:
    route, position = plan.visits[site].route, plan.visits[site].position
    size = plan.routes[route].size
    length = 1 + below(work, min(size, longest))
    spared = 0
    if 1 < length < size and uniform(work) < _SPLIT_CHANCE:
        spared = 1 + below(work, size - length)
    span = length + spared
    earliest, latest = max(1, position - span + 1), min(position, size - span + 1)
    start = earliest + below(work, latest - earliest + 1)
    first_part = 1 + below(work, length - 1) if spared else length
    for step in range(length):
        push(work, plan.stops[route, start + step + (spared if step >= first_part else 0)])
    # The spared sites move to the end of the span, and its beginning is cut out.
    for step in range(spared - 1, -1, -1):
        plan.stops[route, start + length + step] = plan.stops[route, start + first_part + step]
    remove(data, plan, route, start, length)
    work.touched[route] = True
