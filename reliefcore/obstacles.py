"""Single facts that leave a problem without a plan. Each is a proof, so each rests on a relaxation."""

import math
from weakref import WeakKeyDictionary

import numpy as np

from reliefcore import phrases
from reliefcore.arrays import Flags, Floats
from reliefcore.display import count
from reliefcore.problem import Problem
from reliefcore.readable import Readable
from reliefcore.run import SUM_SLACK
from reliefcore.vehicles import Kind, tolerated

#: Times and costs are added here in another order than a plan's.
_MARGIN = 1 + SUM_SLACK

_known: WeakKeyDictionary[Problem, str | None] = WeakKeyDictionary()


def obstacle(problem: Problem) -> str | None:
    """Why no plan can exist, if one fact shows it. None does not say that there is a plan."""
    if problem not in _known:
        facts = [_loads, _stops, *([_sites, _hours, _costs] if problem.rules else [])]
        _known[problem] = next(filter(None, (fact(problem) for fact in facts)), None)
    return _known[problem]


def _greatest(problem: Problem, limits: list[float]) -> list[float]:
    """Of a limit that each kind has, those of the best fleet that a plan could use, greatest first."""
    vehicles = np.repeat(limits, [kind.most for kind in problem.kinds])
    return sorted(vehicles.tolist(), reverse=True)[: problem.fleet]


def _loads(problem: Problem) -> str | None:
    demands, capacities = problem.instance.demands, _greatest(problem, [k.capacity for k in problem.kinds])
    heaviest, total, room = int(demands.argmax()), math.fsum(demands), math.fsum(capacities)
    if demands[heaviest] > tolerated(capacities[0]):
        largest = "largest " * (len({kind.capacity for kind in problem.kinds}) > 1)
        return (
            f"{phrases.place(problem, heaviest)} needs {phrases.load(problem, demands[heaviest])}, "
            f"more than the {largest}capacity of {phrases.figure(capacities[0])}"
        )
    if total > tolerated(tolerated(room)):
        return (
            f"demands of {phrases.load(problem, total)} exceed the fleet's {phrases.figure(room)}, "
            f"the capacity of {count(len(capacities), 'vehicle')}"
        )
    return None


def _stops(problem: Problem) -> str | None:
    stops = int(sum(_greatest(problem, [kind.stop_limit for kind in problem.kinds])))
    if problem.sites <= stops:
        return None
    fleet = count(problem.fleet, "vehicle")
    return f"{fleet} with at most {count(stops, 'stop')} in all cannot visit {problem.sites:,} sites"


def _sites(problem: Problem) -> str | None:
    """A site that no vehicle can serve, even if it has nothing else to do."""
    instance, kinds = problem.instance, [kind for kind in problem.kinds if kind.most]
    carried = instance.demands <= np.array([[kind.load_limit] for kind in kinds])
    limits = np.array([[kind.end] for kind in kinds]) * _MARGIN
    for detours in (False, True):  # nearly always the direct trips are enough, and no path is searched for
        trips = {depot: _trips(problem, depot, detours) for depot in {kind.depot for kind in kinds}}
        arrivals, ends = (np.array([trips[kind.depot][part] for kind in kinds]) for part in (0, 1))
        served = carried & np.isfinite(ends) & (arrivals <= instance.latest * _MARGIN) & (ends <= limits)
        unserved = instance.site_numbers[~served.any(axis=0)[instance.site_numbers]]
        if not len(unserved):
            return None
    site, others = int(unserved[0]), len(unserved) - 1
    cause = _why_unserved(problem, site, kinds, carried[:, site], arrivals[:, site], ends[:, site])
    return cause + f"; {count(others, 'other site')} cannot be served either" * (others > 0)


def _trips(problem: Problem, depot: int, detours: bool) -> tuple[Floats, Floats]:
    """From this depot: the earliest arrival at each site, and the earliest end of a route through it."""
    instance = problem.instance
    times, service, earliest = instance.times, instance.service, instance.earliest
    arrivals = np.maximum(earliest[depot] + times[depot], earliest)
    home = service + (0 if problem.open_routes else times[:, depot])
    outward: list[int] = instance.site_numbers.tolist() if detours else []
    homeward = outward.copy()
    while outward:  # Dijkstra's algorithm, each way
        via = outward.pop(int(arrivals[outward].argmin()))
        np.minimum(arrivals, np.maximum(arrivals[via] + (service[via] + times[via]), earliest), out=arrivals)
        via = homeward.pop(int(home[homeward].argmin()))
        np.minimum(home, service + times[:, via] + home[via], out=home)
    return arrivals, arrivals + home


def _why_unserved(
    problem: Problem, site: int, kinds: list[Kind], carried: Flags, arrivals: Floats, ends: Floats
) -> str:
    """The arrays have an entry for each kind. The test that rules out the last of them is the cause."""
    name, words = phrases.place(problem, site), Readable(problem)
    due = problem.instance.latest[site]

    def span(amount: float) -> str:
        return words.span(amount, fine=amount < 1)

    if np.isinf(arrivals).all():
        return f"no road reaches {name}"
    if np.isinf(ends).all():
        return f"no road leads back from {name}" + " to a depot that reaches it" * (len(kinds) > 1)
    able = carried & np.isfinite(ends)
    needs = f"carry its {phrases.load(problem, problem.instance.demands[site])}"
    if not able.any():
        return f"no vehicle that can {needs} has a road to {name}" + " and back" * (not problem.open_routes)
    if (first := arrivals[able].min()) > due * _MARGIN:
        sooner = arrivals < first
        musts = [needs] * bool((sooner & ~carried).any()) + ["come back"] * bool((sooner & carried).any())
        whose = f" by a vehicle that can {phrases.listed(musts)}" if musts else ""
        soonest = phrases.apart(first, due, words.moment, span)
        return f"{name} is due at {words.moment(due)} and cannot be reached before {soonest}{whose}"
    able &= arrivals <= due * _MARGIN
    nearest = min(np.flatnonzero(able), key=lambda index: ends[index] - kinds[index].end)
    kind, end = kinds[nearest], ends[nearest]
    origin = f" from {phrases.place(problem, kind.depot)}" * (len(problem.instance.depots) > 1)
    rest = "; no other vehicle can serve it either" * (len(kinds) > 1)
    if end > (kind.start + kind.max_duration) * _MARGIN:
        needed = phrases.apart(end - kind.start, kind.max_duration, words.span, span)
        limit = words.span(kind.max_duration)
        return f"a route{origin} through {name} takes at least {needed}, more than the limit of {limit}{rest}"
    return (
        f"{phrases.place(problem, kind.depot)} closes at {words.moment(kind.end)}, and a route through "
        f"{name} cannot be back before {phrases.apart(end, kind.end, words.moment, span)}{rest}"
    )


def _least_travel(problem: Problem) -> float:
    """Each site is entered once, at best by its shortest leg."""
    into = np.min(problem.instance.times, axis=0, where=problem.arcs, initial=math.inf)
    return math.fsum(into[problem.instance.site_numbers])


def _hours(problem: Problem) -> str | None:
    available = math.fsum(_greatest(problem, [kind.end - kind.start for kind in problem.kinds]))
    if available == math.inf:
        return None
    needed, words = _least_travel(problem) + math.fsum(problem.instance.service), Readable(problem)
    if needed <= available + SUM_SLACK * math.fsum(_greatest(problem, [kind.end for kind in problem.kinds])):
        return None
    return (
        f"the routes take at least {phrases.apart(needed, available, words.span, words.span)} in all, "
        f"more than the {words.span(available)} available to {count(problem.fleet, 'vehicle')}"
    )


def _costs(problem: Problem) -> str | None:
    if problem.max_cost == math.inf:
        return None
    kinds = [kind for kind in problem.kinds if kind.most]
    least = min(k.fixed_cost for k in kinds) + min(k.unit_cost for k in kinds) * _least_travel(problem)
    if least <= problem.max_cost * _MARGIN:
        return None
    needed = phrases.apart(least, problem.max_cost, lambda each: phrases.cost(problem, each), phrases.figure)
    return (
        f"any plan costs at least {needed}, more than the limit of {phrases.cost(problem, problem.max_cost)}"
    )
