"""The dynamic program over (set served, last site), kept small by the other direction's labels as bounds.

A state knows its sites, and so the true weight that waits. With one vehicle the program runs forwards. With
two, only the end of a route tells its weight: it runs backwards, and pairs each set with its complement.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from mipmodels.bits import pack, signed, slot_of, sum_over
from mipmodels.latency.labelling import Direction, Labels
from mipmodels.latency.multipliers import Charges
from mipmodels.latency.paths import Paths
from mipmodels.latency.screening import Screening
from mipmodels.latency.screens import Layer
from reliefcore.arrays import Flags, Floats, Ints, Routes
from reliefcore.compiled import hot, inline

_SECONDS_PER_WORK, WORK_PER_STATE = 2.5e-9, 28


class States(NamedTuple):
    """State 0 is the depot. The set after the last is the one being tried."""

    sets: Ints
    #: Of the ways to this state: the least value, which is that of `parent`, and the least cost as charged.
    value: Floats
    cost: Floats
    #: The weight that waits for the next leg.
    waiting: Floats
    parent: NDArray[np.uint32]
    site: NDArray[np.uint8]
    #: A hash table of one cell's states. A slot that holds an earlier state is empty.
    slots: NDArray[np.uint32]
    #: As in `Labels`.
    starts: NDArray[np.uint32]
    #: For the states of the latest step: the bits of the near sites that they have served.
    served: Ints


class Task(NamedTuple):
    #: By site: the other sites that it can remember, ended by 0.
    near: Ints
    #: By bit; bit 0 is the return. The weight that waits is that of a state's set XOR `flipped`.
    weights: Floats
    flipped: Ints
    #: What a site's weight is multiplied by to update that sum, or 0 where round-off calls for a new sum.
    sign: float
    bar: float
    #: The program returns after a step with this many states.
    wide: int
    stop: Flags


def best_below(
    paths: Paths, bar: float, most_work: int, most_states: int, screening: Screening | None = None
) -> tuple[Routes | None, float]:
    """Straight after `Paths.prune`: a plan as good as any whose routes are each charged less than `bar`.

    It is empty if there is none, and None if a budget ran out. With it comes the share of the budgets used.
    """
    problem, places = paths.run.problem, len(paths.scale.sizes)
    side = int(problem.fleet > 1)
    most_states //= 4 if side else 1  # pairing takes more memory than the states do
    others = paths.graph.remembers.any(axis=0) & ~np.eye(places, dtype=bool)
    weights = np.append(float(problem.count_return), problem.instance.weights[1:])
    flipped = pack(np.arange(places)[None] < (1 if side else places))[0]
    sign = (1.0 if side else -1.0) * (not (weights % 1).any() and weights.sum() < 2**53)
    wide = paths.options.screened_from if screening else most_states + 3
    task = Task(
        -np.sort(-(others * np.arange(places))), weights, flipped, sign, bar, wide, paths.run.stop_flag
    )
    states = _room_for(
        min(most_states, most_work // WORK_PER_STATE) + 2, len(flipped), len(paths.labels[0].starts)
    )
    states.waiting[0] = weights[0] if side else weights.sum()
    way, charges, completions = paths.ways[side], paths.charges[side], paths.labels[1 - side]
    step = own = work = 0
    while 0 <= step <= paths.scale.total:
        step, more = _explore(way, charges, completions, task, states, step, most_work - work)
        own += more
        if screening and 0 < step <= paths.scale.total:
            _screen(paths, states, step - 1, screening, own)
        work = own + (screening.work if screening else 0)
    paths.run.spend(_SECONDS_PER_WORK * work)
    if step < 0:
        return None, 1.0
    ends = _best_ends(paths, side, states, bar)
    plan = [_sites(states, end)[:: 1 if side else -1] for end in ends]
    return plan, max(work / most_work, states.starts[-1] / len(states.value))


def _screen(paths: Paths, states: States, step: int, screening: Screening, work: int) -> None:
    """Keep only those states of the latest step that pass the screens."""
    places = len(paths.scale.sizes)
    starts = states.starts[step * places : (step + 1) * places + 1]
    first, end = int(starts[0]), int(starts[-1])
    last = states.site[first:end].astype(np.int64)
    left = ~states.sets[first:end].astype("<i8").view(np.uint8)
    left[np.arange(len(last)), last >> 3] |= (1 << (last & 7)).astype(np.uint8)
    layer = Layer(
        step,
        left,
        states.cost[first:end] + paths.charges[0].stops[step][last],
        states.served[: end - first],
        (paths.scale.total - step + paths.scale.sizes[last]) * places + last,
    )
    kept = first + screening.survivors(layer, work)
    for field in (states.sets, states.value, states.cost, states.waiting, states.parent, states.site):
        field[first : first + len(kept)] = field[kept]
    starts[:] = first + np.searchsorted(kept, starts)
    widest = int(np.diff(states.starts[: step * places + 1 : places]).max())
    states.slots[: 2 * widest + 2] = 0  # they would point at states still to be made


def _room_for(most: int, words: int, cells: int) -> States:
    return States(
        sets=np.zeros((most, words), np.int64),
        value=np.zeros(most),
        cost=np.zeros(most),
        waiting=np.zeros(most),
        parent=np.zeros(most, np.uint32),
        site=np.zeros(most, np.uint8),
        slots=np.zeros(2 * most + 2, np.uint32),
        starts=np.zeros(cells, np.uint32),
        served=np.zeros(most, np.int64),
    )


def _best_ends(paths: Paths, side: int, states: States, bar: float) -> list[int]:
    """The one or two states that end the routes of the best plan."""
    places, count = len(paths.scale.sizes), states.starts[-1]
    closing = paths.ways[side].legs[0, states.site[:count]] * states.waiting[:count]
    values, everyone = states.value[:count] + closing, pack(np.arange(places)[None] > 0)
    # State 0, the empty route, is the partner of a route through all sites.
    ends = np.append(0, np.flatnonzero(states.cost[1:count] + closing[1:] < bar) + 1)
    ends = ends[np.argsort(values[ends], kind="stable")]
    if paths.run.problem.fleet == 1:
        return ends[(states.sets[ends] == everyone).all(axis=1)][:1].tolist()
    sets = np.vstack([states.sets[ends], states.sets[ends] ^ everyone])
    names = sets if sets.shape[1] == 1 else sets.view(np.dtype((np.void, everyone.nbytes)))
    _, ones, others = np.intersect1d(names[: len(ends)], names[len(ends) :], return_indices=True)
    paths.run.spend(5e-7 * len(ends))
    best = np.argsort(values[ends[ones]] + values[ends[others]], kind="stable")[:1]
    return [end for end in (*ends[ones[best]].tolist(), *ends[others[best]].tolist()) if end]


def _sites(states: States, state: int) -> list[int]:
    sites = []
    while state:
        sites.append(int(states.site[state]))
        state = states.parent[state]
    return sites


@hot
def _explore(
    way: Direction, charges: Charges, others: Labels, task: Task, states: States, first: int, most_work: int
) -> tuple[int, int]:
    """From a step on, make the states of all routes charged less than the bar.

    Return the next step, or -1 if a budget ran out, and the work.
    """
    places, total, work = len(way.own), len(way.waiting) - 1, 1
    count = max(1, signed(states.starts[first * places]))
    for cell in range(first * places, len(states.starts) - 1):
        step, site = divmod(cell, places)
        driven, start = step - way.sizes[site], count
        if site and driven >= 0:
            ends, arcs = (
                others.starts[(total - driven) * places + site :],
                way.starts[driven * places + site :],
            )
            parents, word, bit = states.starts[driven * places :], site >> 6, 1 << (site & 63)
            slots = 2 * signed(parents[places] - parents[0]) + 2
            for arc in range(arcs[0], arcs[1 if ends[1] > ends[0] else 0]):
                previous = signed(way.sources[arc])
                leg, fee = way.legs[site, previous], charges.arcs[driven, way.common[site, previous]]
                work += 1 + signed(parents[previous + 1] - parents[previous])
                for parent in range(parents[previous], parents[previous + 1]):
                    price, end = leg * states.waiting[parent], signed(ends[0])
                    cost = states.cost[parent] + price + fee
                    if (cost + others.cost[end] >= task.bar) | (states.sets[parent, word] & bit != 0):
                        continue
                    served = _served(way, states, task.near[site], parent)
                    while (
                        end < ends[1] and cost + others.cost[end] < task.bar and others.memory[end] & served
                    ):
                        end += 1
                    work += 12 + end - ends[0]
                    if end < ends[1] and cost + others.cost[end] < task.bar:
                        if count == len(states.value) or work > most_work or task.stop[0]:
                            return -1, work
                        states.served[count - states.starts[step * places]] = served
                        states.value[count] = states.value[parent] + price
                        states.cost[count] = cost - charges.stops[step, site]
                        count += _reach(states, task, parent, site, start, count, slots)
                        work += 16
        states.starts[cell + 1] = count
        if site == places - 1 and step and count - states.starts[step * places] >= task.wide:
            return step + 1, work
    return total + 1, work


@inline
def _served(way: Direction, states: States, near: Ints, state: int) -> int:
    """The bits of the near sites that the state has served."""
    bits = 0
    for site in near:
        if site == 0:
            break
        bits |= way.own[site] * (states.sets[state, site >> 6] >> (site & 63) & 1)
    return bits


@inline
def _reach(states: States, task: Task, parent: int, site: int, start: int, new: int, slots: int) -> int:
    """Record the way whose value and cost stand at `new`. Return 1 if its state is new, and else 0."""
    for word in range(states.sets.shape[1]):
        states.sets[new, word] = states.sets[parent, word] | (word == site >> 6) << (site & 63)
    slot = slot_of(states.sets[new], slots)
    while states.slots[slot] >= start:
        old, difference = states.slots[slot], 0
        for word in range(states.sets.shape[1]):
            difference |= states.sets[old, word] ^ states.sets[new, word]
        if difference == 0:
            if states.value[new] < states.value[old]:
                states.value[old], states.parent[old] = states.value[new], parent
            states.cost[old] = min(states.cost[old], states.cost[new])
            return 0
        slot = slot + 1 if slot + 1 < slots else 0
    states.slots[slot], states.parent[new], states.site[new] = new, parent, site
    states.waiting[new] = states.waiting[parent] + task.sign * task.weights[site] if task.sign else 0.0
    for word in range(0 if task.sign else states.sets.shape[1]):
        states.waiting[new] += sum_over(states.sets[new, word] ^ task.flipped[word], task.weights, word)
    return 1
