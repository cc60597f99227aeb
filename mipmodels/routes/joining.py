"""Joining a label of one direction to the labels of the other, at their common site."""

from typing import NamedTuple

import numpy as np

from mipmodels.routes.bits import sum_over
from mipmodels.routes.labels import DEPTH, WORK, Labels, Reach, Rules, Sweep, band, within
from mipmodels.routes.network import Walks
from reliefcore.arrays import Flags, Floats, Ints
from reliefcore.compiled import hot, inline, kernel


class Partners(NamedTuple):
    """The labels of the other direction."""

    labels: Labels
    floor: Floats
    length_limit: float


@inline
def best_partner(
    labels: Labels,
    sweep: Sweep,
    rules: Rules,
    partners: Partners,
    index: int,
    stops: int,
    deepest: int,
    bar: float,
    any_will_do: bool,
) -> tuple[int, float]:
    """The best partner of at most `deepest` stops and the route's cost, if that is below `bar`; else -1."""
    own, others, best = labels.records[index], partners.labels, -1
    site = own.site
    load_room = rules.load_limit - own.load - rules.demands[site]
    length_room = partners.length_limit - own.length
    widest = band(others, rules, load_room, length_room)
    for level in range(max(1, rules.min_stops + 1 - stops), min(deepest, rules.max_stops + 1 - stops) + 1):
        # No slope is below the other's floor, so a route costs at least this plus the rival's rank.
        base = own.rank - sweep.floor[stops, site] * partners.floor[level, site]
        for rival in range(others.entry[level, site, widest], others.end[level, site]):
            other = others.records[rival]
            if base + other.rank >= bar:
                break
            labels.tally[WORK] += 1
            cost = own.cost + other.cost + own.slope * other.slope
            if (other.load <= load_room) & (other.length <= length_room) & (cost < bar):
                cost += _meeting_cost(labels, others, rules, index, rival)
                if cost < bar:
                    best, bar = rival, cost
                    if any_will_do:
                        return best, bar
    return best, bar


@inline
def _meeting_cost(labels: Labels, others: Labels, rules: Rules, index: int, rival: int) -> float:
    """The price of the pairs that the join completes; infinite if both labels remember one site."""
    site, cost = labels.records[index].site, 0.0
    for word in range(labels.bits.shape[1]):
        own, other = labels.bits[index, word], others.bits[rival, word]
        if word >= rules.memory_words:
            cost += sum_over((own & other) | ((own | other) & rules.flip[site, word]), rules.penalty, word)
        elif own & other:
            return np.inf
    return cost


class Joins(NamedTuple):
    """For each site, the cheapest few routes that split there, in order of reduced cost."""

    cost: Floats
    backward: Ints
    forward: Ints


@hot
def join(
    backward: Labels,
    sweep: Sweep,
    rules: Rules,
    reach: Reach,
    forward: Partners,
    ceiling: float,
    joins: Joins,
    stop: Flags,
) -> None:
    """Fill `joins` with routes below `ceiling`. The cheapest route of all is among them whatever its cost."""
    least, worst = np.inf, joins.cost.shape[1] - 1
    for site in range(1, len(joins.cost)):
        for stops in range(1, backward.tally[DEPTH] + 1):
            for index in range(backward.start[stops, site], backward.end[stops, site]):
                if stop[0]:
                    return
                # A label that was extended meets longer starts through its extensions.
                deepest = 1 if within(reach, backward, rules, index, stops) else forward.labels.tally[DEPTH]
                bar = min(joins.cost[site, worst], max(least, ceiling))
                partner, cost = best_partner(
                    backward, sweep, rules, forward, index, stops, deepest, bar, False
                )
                if partner >= 0:
                    least = min(least, cost)
                    _insert(joins, site, cost, index, partner)


@inline
def _insert(joins: Joins, site: int, cost: float, backward: int, forward: int) -> None:
    place = joins.cost.shape[1] - 1
    while place > 0 and joins.cost[site, place - 1] > cost:
        joins.cost[site, place] = joins.cost[site, place - 1]
        joins.backward[site, place] = joins.backward[site, place - 1]
        joins.forward[site, place] = joins.forward[site, place - 1]
        place -= 1
    joins.cost[site, place], joins.backward[site, place], joins.forward[site, place] = cost, backward, forward


@kernel
def trace(backward: Labels, ends: Ints, forward: Labels, starts: Ints, most_stops: int) -> Walks:
    """The routes that these pairs of labels stand for. A start of 0 leads straight from the depot."""
    walks = np.zeros((len(ends), most_stops + 1), np.int16)
    for row in range(len(ends)):
        stops, index = 0, forward.records[starts[row]].parent
        while index > 0:
            walks[row, stops] = forward.records[index].site
            stops, index = stops + 1, forward.records[index].parent
        for left in range(stops // 2):
            right = stops - 1 - left
            walks[row, left], walks[row, right] = walks[row, right], walks[row, left]
        index = ends[row]
        while index > 0:
            walks[row, stops] = backward.records[index].site
            stops, index = stops + 1, backward.records[index].parent
    return walks
