"""The two loops over routes. They run as they stand, or compiled by Numba on 64-bit integers.

A *walk* is a route that may visit a site again, once it has passed a site that does not remember it. Every
route is a walk. A *label* stands for the end of a walk, from some node onwards: reached at a clock T from
`since` to `until`, its reduced cost is `base + slope * T`.

The invariant of `sweep`: for every end of a walk from a node, and every T at which it is feasible, that node
has a label for T with no more reduced cost, load, stops or memory.

No sum overflows. Each input is at most BIG = 2**59 in size, and so is `weight[j] * closes[j]`. A label is
extended only if `base` and `slope * until` are at most BIG as well, so a new label's line stays within
5 BIG for T up to `until`, and the difference of two lines within 7 BIG. 64 bits hold 16 BIG.
"""

from heapq import heappop, heappush
from typing import NamedTuple

from verify.certificates.model import BIG, Network, Table

DONE, STOPPED, TOO_LARGE, TOO_MANY = range(4)
#: The most labels that either loop may hold, and the most routes in a pool.
MOST_LABELS, MOST_LISTED = 16_000_000, 2_000_000
#: A listed set of sites is two numbers of this many bits.
BITS = 63

#: until, since, base, slope, load, stops, memory
Label = tuple[int, int, int, int, int, int, int]
#: The two halves of its set of sites, its value and its cost.
Listed = tuple[int, int, int, int]


class Prices(NamedTuple):
    #: Each leg's part in the reduced cost.
    leg: Table
    #: Bit b of a memory at node i is the site `remembered[i][b]`. Rows are padded with -1.
    remembered: Table
    #: `bit[i][j]` is the bit of site j in a memory at node i, or 0.
    bit: Table


class Wanted(NamedTuple):
    """The routes to list. A gap below 0 lists none."""

    gap: int
    cutoff: int
    budget: int
    loads: list[int]
    least_load: int
    least_stops: int


def examine(net: Network, prices: Prices, wanted: Wanted, halt: bytearray) -> tuple[int, int, list[Listed]]:
    """How it ended, the least reduced cost of a walk, and the wanted routes."""
    listed = [(0, 0, 0, 0)][:0]  # an empty list whose type Numba can tell
    ending, least, pages, tops = sweep(net, prices, halt)
    if ending == DONE and 0 <= least <= wanted.gap:
        ending = list_routes(net, prices, wanted, pages, tops, listed, halt)
    return ending, least, listed


def uncovered(page: list[Label], label: Label) -> int:
    """Lower a label's `until` past the clocks at which one on the page is as good. Those reach as late."""
    until, since, base, slope, load, stops, memory = label
    for at in range(len(page) - 1, -1, -1):
        _, its_since, its_base, its_slope, its_load, its_stops, its_memory = page[at]
        if its_memory & ~memory == 0 and its_load <= load and its_stops <= stops and its_since <= until:
            steeper = slope - its_slope
            lead = base - its_base + steeper * until
            if lead >= 0:
                until = (its_since if steeper <= 0 else max(its_since, until - lead // steeper)) - 1
                if until < since:
                    break
    return until


def sweep(
    net: Network, prices: Prices, halt: bytearray
) -> tuple[int, int, list[list[list[Label]]], list[list[int]]]:
    """Grow labels backwards from the end, in falling order of `until`.

    A node's labels are kept on pages. Its last page with a top of at least T has all that the invariant needs
    for T, because a new page omits only labels that the others on it cover from its top down.
    """
    start, end = len(net.opens) - 2, len(net.opens) - 1
    pages = [[[(0, 0, 0, 0, 0, 0, 0)][:0]] for _ in range(end + 1)]
    tops = [[BIG] for _ in range(end + 1)]
    room = [8] * (end + 1)
    least, held = BIG, 0
    slope = net.weight[end]
    heap = [(-net.closes[end], slope * net.closes[end], 0, 0, 0, end, slope, net.opens[end])]
    while len(heap) > 0:
        if halt[0] or held + len(heap) > MOST_LABELS:
            return STOPPED if halt[0] else TOO_MANY, least, pages, tops
        late, worth, load, stops, memory, j, slope, since = heappop(heap)
        until, base, page = -late, worth + slope * late, pages[j][-1]
        label = (until, since, base, slope, load, stops, memory)
        sooner = uncovered(page, label)
        if sooner < since:
            continue
        if sooner < until:
            heappush(heap, (-sooner, base + slope * sooner, load, stops, memory, j, slope, since))
            continue
        if abs(base) > BIG or slope > BIG // max(1, until):
            return TOO_LARGE, least, pages, tops
        page.append(label)
        held += 1
        if len(page) > room[j]:
            fresh = [label]
            for at in range(len(page) - 2, -1, -1):
                if uncovered(fresh, (until,) + page[at][1:]) >= page[at][1]:
                    fresh.append(page[at])
            fresh.reverse()
            pages[j].append(fresh)
            tops[j].append(until)
            room[j], held = len(fresh) + len(fresh) // 4 + 8, held + len(fresh)
        if j == start:
            least = min(least, worth)
            continue
        for i in range(end):
            step, opens = net.step[i][j], net.opens[i]
            if until - step < opens or memory & prices.bit[j][i]:
                continue
            more_load, more_stops = load + net.load[i], stops + net.stop[i]
            if more_load > net.capacity or more_stops > net.max_stops:
                continue
            kept, rest, place = prices.bit[i][j], memory, 0
            while rest:
                if rest & 1:
                    kept |= prices.bit[i][prices.remembered[j][place]]
                rest, place = rest >> 1, place + 1
            # A vehicle that comes early waits, and finds the label at its opening. With a slope that is
            # a second line; without one it is the same line.
            waits = since == net.opens[j] and since - step > opens
            for early in range(2 if waits and slope > 0 else 1):
                last = min((since if early else until) - step, net.closes[i])
                first = opens if early or (waits and slope == 0) else max(since - step, opens)
                if first <= last:
                    new_base = base + prices.leg[i][j] + slope * (since if early else step)
                    new_slope = net.weight[i] + (0 if early else slope)
                    last = uncovered(
                        pages[i][-1], (last, first, new_base, new_slope, more_load, more_stops, kept)
                    )
                    if first <= last:
                        worth = new_base + new_slope * last
                        heappush(heap, (-last, worth, more_load, more_stops, kept, i, new_slope, first))
    return DONE, least, pages, tops


def has(low: int, high: int, site: int) -> int:
    return (low >> site if site < BITS else high >> site - BITS) & 1


def list_routes(
    net: Network,
    prices: Prices,
    wanted: Wanted,
    pages: list[list[list[Label]]],
    tops: list[list[int]],
    listed: list[Listed],
    halt: bytearray,
) -> int:
    """Grow routes forwards, as long as some label can finish them within the gap.

    Beginnings with the same sites and last node leave the heap together, and one that is no better than
    another in clock, value, cost and reduced cost is dropped.
    """
    start, end = len(net.opens) - 2, len(net.opens) - 1
    floors = [[BIG] * len(tops[j]) for j in range(end + 1)]  # no label on a page is worth less
    for j in range(end + 1):
        for at in range(len(tops[j])):
            soonest = tops[j][at + 1] if at + 1 < len(tops[j]) else net.opens[j]
            for label in pages[j][at]:
                floors[j][at] = min(floors[j][at], label[2] + label[3] * soonest)
    heap = [(0, 0, 0, start, net.opens[start], 0, 0, 0, 0)]
    state, rivals = (0, 0, end), [(0, 0, 0)]
    while len(heap) > 0:
        if halt[0] or len(heap) > MOST_LABELS or len(listed) > MOST_LISTED:
            return STOPPED if halt[0] else TOO_MANY
        stops, low, high, i, clock, value, cost, reduced, load = heappop(heap)
        if state != (low, high, i):
            state = (low, high, i)
            rivals.clear()
        beaten = False
        for rival in rivals:  # none of them has a later clock
            beaten = beaten or (rival[0] <= value and rival[1] <= cost and rival[2] <= reduced)
        if beaten:
            continue
        rivals.append((value, cost, reduced))
        if abs(reduced) > BIG:
            return TOO_LARGE
        if i == end:
            listed.append((low, high, value, cost))
            continue
        for j in range(end + 1):
            arrival = max(clock + net.step[i][j], net.opens[j])
            if arrival > net.closes[j] or (j < start and has(low, high, j)):
                continue
            before, top = reduced + prices.leg[i][j], tops[j]
            at, beyond = 0, len(top)
            while at + 1 < beyond:
                middle = (at + beyond) // 2
                at, beyond = (middle, beyond) if top[middle] >= arrival else (at, middle)
            if before + floors[j][at] > wanted.gap:
                continue
            visited = 0
            for site in prices.remembered[j]:
                if site >= 0 and has(low, high, site):
                    visited |= prices.bit[j][site]
            finishes = False
            for until, since, base, slope, its_load, its_stops, memory in pages[j][at]:
                if since <= arrival <= until and before + base + slope * arrival <= wanted.gap:
                    fits = load + its_load <= net.capacity and stops + its_stops <= net.max_stops
                    if fits and memory & visited == 0:
                        finishes = True
                        break
            gain = net.weight[j] * arrival
            new_value, new_cost = value + net.value[i][j] + gain, cost + net.cost[i][j]
            if not finishes or new_value > wanted.cutoff or new_cost > wanted.budget:
                continue
            if j < start:
                new_low, new_high = (low | 1 << j, high) if j < BITS else (low, high | 1 << j - BITS)
                more = load + wanted.loads[j]
                heappush(
                    heap, (stops + 1, new_low, new_high, j, arrival, new_value, new_cost, before + gain, more)
                )
            elif load >= wanted.least_load and stops >= wanted.least_stops:
                heappush(heap, (stops, low, high, end, 0, new_value, new_cost, 0, load))
    return DONE


#: What `examine` calls.
HELPERS = (uncovered, sweep, has, list_routes)
