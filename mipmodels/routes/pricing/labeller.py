"""Runs the labelling kernels on one network, within budgets, and decides where the two directions meet."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import NamedTuple, TypeVar

import numpy as np

from mipmodels.cores import side_by_side
from mipmodels.routes.fleet import Fleet
from mipmodels.routes.goals import LeastValue
from mipmodels.routes.master.rows import Rows
from mipmodels.routes.options import Options
from mipmodels.routes.pricing.dominance import EXACT, Leniency
from mipmodels.routes.pricing.joining import partners_of
from mipmodels.routes.pricing.labelling import Effort, Sieve, grow
from mipmodels.routes.pricing.labels import (
    ANY_SLOPE,
    BY_CLOCK,
    BY_LOAD,
    BY_SLOPE,
    BY_STOPS,
    COUNT,
    DEPOT,
    OVERLONG,
    WORK,
    Labels,
    Rules,
    Sweep,
)
from mipmodels.routes.pricing.store import LabelStore
from mipmodels.routes.pricing.sweeps import (
    BACKWARD,
    FORWARD,
    order_of,
    priced_sweeps,
    restricted,
    rules_for,
    unpriced_sweeps,
)
from reliefcore.arrays import Flags, Floats

Outcome = TypeVar("Outcome")

#: A unit of work is about one comparison of two labels. Budgets count work, not time, so runs repeat.
SECONDS_PER_WORK = 8e-9
_MOST_WORK = 800_000_000
#: Subset cuts are the first thing to give up, and not worth as much.
_MOST_WORK_WITH_CUTS = 150_000_000
#: A second thread is worth starting for a sweep of this much work.
_WORTH_A_THREAD = 150_000
#: As a share of a site's part of the cutoff.
_COST_LENIENCY = 0.01
_LABELS_PER_TURN, _MOST_BUCKETS = 6, 1000


class TooHard(Exception):
    """Labelling passed its budget of memory or work."""


class Overlong(Exception):
    """Stops were not being counted, and a route has too many. See `Labeller.counting_if_needed`."""


class Overloaded(Exception):
    """Likewise, of the load."""


class Lapse:
    """A limit that labels ignore while they get away with it, since they are then far fewer."""

    def __init__(self, allowed: bool) -> None:
        #: It is counted in so many more views, and in `_after_a_breach` of them after the next breach.
        self._left, self._after_a_breach = 0 if allowed else np.inf, 4

    def counted_now(self) -> bool:
        counted, self._left = self._left > 0, max(0, self._left - 1)
        return counted

    def breached(self) -> None:
        self._left, self._after_a_breach = self._after_a_breach, int(1.5 * self._after_a_breach)


class Bench:
    """What the labellers of all networks share. Labels last only until the next labelling on the bench."""

    def __init__(self, places: int, options: Options) -> None:
        self.stores = [LabelStore(options.pricing_labels, places) for _ in (FORWARD, BACKWARD)]
        self.total_work = 0
        #: Lifts the budget of work, for when there is no easier pricing to fall back on.
        self.patient = False
        self.has_spare_core: Callable[[], bool] = lambda: False


class View(NamedTuple):
    """One set of duals as the kernels see it. The pairs are indexed by direction."""

    sweeps: tuple[Sweep, Sweep]
    #: The same, as far as where they meet.
    halves: tuple[Sweep, Sweep]
    rules: tuple[Rules, Rules]
    #: Whether the two directions are alike, so that the forward labels serve for both.
    mirrored: bool


class Labeller:
    def __init__(self, fleet: Fleet, number: int, goal: LeastValue, bench: Bench) -> None:
        self.fleet, self.number, self.network = fleet, number, fleet.networks[number]
        self.goal, self._bench = goal, bench
        self._order = order_of(self.network)
        #: The forward sweep's share of the key's range or, for minsum, of the time that a route takes.
        self.forward_share = 0.15 if self._order == BY_SLOPE else 0.5
        self._duration = _longest_duration(fleet, number, goal)
        self._edges: dict[tuple[int, int, bool], Floats] = {}
        self._all_used = np.ones_like(self.network.arcs)
        self._lesser_work: dict[int, int] = {}
        self._stops = Lapse(self._order != BY_STOPS and not fleet.stops_are_scarce)
        self._load = Lapse(self._order == BY_CLOCK and self.network.timetable.waits)
        self.arcs = self._remembers = np.zeros((0, 0), bool)

    def use(self, fleet: Fleet, arcs: Flags, remembers: Flags) -> None:
        """Go on with these arcs and ng-sets, and with a fleet whose limits may be tighter."""
        changed = fleet is not self.fleet or not np.array_equal(arcs, self.arcs)
        self.fleet, self.network, self.arcs, self._remembers = (
            fleet,
            fleet.networks[self.number],
            arcs,
            remembers,
        )
        if changed:
            self._sweeps = unpriced_sweeps(self.network, arcs)

    def view(self, rows: Rows, duals: Floats) -> View:
        mirrored = self.network.reversible and rows.reversible and bool((self.arcs == self.arcs.T).all())
        self.forward_share = 0.5 if mirrored else self.forward_share
        prices = rows.arc_prices(self.fleet, self.number, duals)
        sweeps = priced_sweeps(self.network, self.arcs, *self._sweeps, prices, mirrored)
        counted = self._stops.counted_now() or self.network.min_stops > 0, self._load.counted_now()
        rules = rules_for(self.network, self._remembers, rows, duals, *counted)
        return View(sweeps, self._halves(*sweeps), rules, mirrored)

    def counting_if_needed(self, work: Callable[[], Outcome]) -> Outcome:
        """Do the work, and do it again if it breaches a limit that was not being counted."""
        while True:
            try:
                return work()
            except (Overlong, Overloaded) as breach:
                (self._stops if isinstance(breach, Overlong) else self._load).breached()
                self.goal.count("overlong")

    def both_halves(self, view: View, beam: int, arcs: Flags | None) -> tuple[Labels, Labels]:
        """Each direction's labels up to their meeting, on only `arcs` if given. They last one pricing."""
        halves = view.halves
        if arcs is not None:
            halves = restricted(halves[FORWARD], arcs.T), restricted(halves[BACKWARD], arcs)

        def half(direction: int) -> tuple[Labels, bool]:
            return self._grow(halves[direction], view.rules[direction], direction, beam, None)

        if view.mirrored:
            both = self._accept(*half(FORWARD))
            return both, both
        if self._bench.has_spare_core() and self._lesser_work.get(beam, 0) > _WORTH_A_THREAD:
            with ThreadPoolExecutor(1) as pool:
                forward, backward = side_by_side(self.goal.run, pool, half, FORWARD, BACKWARD)
        else:
            forward, backward = half(FORWARD), half(BACKWARD)
        self._lesser_work[beam] = min(forward[0].tally[WORK], backward[0].tally[WORK])
        return self._accept(*forward), self._accept(*backward)

    def labels(self, sweep: Sweep, rules: Rules, direction: int, sieve: Sieve | None = None) -> Labels:
        return self._accept(*self._grow(sweep, rules, direction, 0, sieve))

    def spend(self, work: int) -> None:
        self._bench.total_work += int(work)
        self.goal.run.spend(SECONDS_PER_WORK * int(work))

    def rebalance(self, starts: Labels, ends: Labels) -> None:
        """Move the meeting point towards equal work."""
        forward, backward = starts.tally[WORK], ends.tally[WORK]
        step = np.clip(0.025 * np.log((1 + backward) / (1 + forward)), -0.1, 0.1)
        self.forward_share = float(np.clip(self.forward_share + step, 0.0, 0.95))

    def _grow(
        self, sweep: Sweep, rules: Rules, direction: int, beam: int, sieve: Sieve | None
    ) -> tuple[Labels, bool]:
        store, kind = self._bench.stores[direction], (direction, beam, sieve is None)
        labels = store.fresh(rules, sweep)
        if sieve is None:
            sieve = Sieve(np.inf, partners_of(labels, rules), 0.0, 0.0, self._all_used)
        most_work = 2**62 if self._bench.patient else _MOST_WORK
        most_work = _MOST_WORK_WITH_CUTS if rules.penalty.any() else most_work
        edges = self._edges[kind] if kind in self._edges else self._first_edges(rules.order, direction)
        effort = Effort(self._leniency(beam), most_work, self.goal.run.stop_flag)
        complete = grow(labels, sweep, rules, effort, sieve, store.workspace(edges))
        if complete:
            self._edges[kind] = self._edges_from(labels, rules.order)
        return labels, complete

    def _leniency(self, beam: int) -> Leniency:
        network = self.network
        if not beam:
            return EXACT
        load, clock = (
            limit / 20 if limit < np.inf else 0.0 for limit in (network.load_limit, network.timetable.horizon)
        )
        return Leniency(
            beam, _COST_LENIENCY * self.goal.cutoff / network.places / beam, load / beam, clock / beam
        )

    def _accept(self, labels: Labels, complete: bool) -> Labels:
        self.spend(labels.tally[WORK])
        self.goal.check()
        if not complete:
            raise Overlong if labels.tally[OVERLONG] else TooHard
        return labels

    def _halves(self, forward: Sweep, backward: Sweep) -> tuple[Sweep, Sweep]:
        """Each route is a forward label that is not extended, and a backward label at the same site."""
        if self._order == BY_SLOPE:
            middle = max(self.forward_share * self._duration, float(self.network.timetable.earliest.max()))
            later = backward._replace(floor=backward.floor.clip(middle))
            return forward._replace(slope_reach=middle), later
        middle = self.forward_share * self._whole
        return forward._replace(key_reach=middle), backward._replace(key_reach=self._whole - middle)

    @property
    def _whole(self) -> float:
        network = self.network
        limits = {
            BY_LOAD: network.load_limit,
            BY_CLOCK: network.timetable.horizon,
            BY_STOPS: network.max_stops,
        }
        return float(limits[self._order])

    def _first_edges(self, order: int, direction: int) -> Floats:
        if order != BY_SLOPE:
            whole = 2 * self._duration if self._order == BY_SLOPE else self._whole
            return np.append(np.linspace(0, whole, 40), np.inf)
        greatest = self._duration if direction == BACKWARD else self.network.weights.sum()
        return np.concatenate([[-ANY_SLOPE], np.linspace(-2 * greatest, 0, 40), [np.inf]])

    def _edges_from(self, labels: Labels, order: int) -> Floats:
        """Buckets that would have shared these labels evenly, since the next pricing will be much alike."""
        if order == BY_STOPS:
            return np.append(np.arange(self._whole + 1), np.inf)
        count = int(labels.tally[COUNT])
        turns = min(_MOST_BUCKETS, 8 + int(count / _LABELS_PER_TURN / self.network.places))
        keys = np.sort(labels.records["key"][DEPOT : count : 1 + count // (8 * turns)])
        return np.append(np.unique(keys[:: 1 + len(keys) // turns]), [keys[-1], np.inf])


def _longest_duration(fleet: Fleet, number: int, goal: LeastValue) -> float:
    """How long a good route takes, roughly. Nothing but speed depends on it."""
    network, plan = fleet.networks[number], fleet.columns_of(goal.run.routes, goal.run.route_types)
    outward = network.timetable.outward
    if not len(plan):
        return 2 * float(outward[outward < network.pace.sum()].max(initial=0))
    return float(network.pace[np.roll(plan.walks, 1, axis=1), plan.walks].sum(axis=1).max())
