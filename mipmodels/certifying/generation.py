"""Column generation, steadied by a box around the best duals so far and by smoothing towards them."""

from collections.abc import Callable
from typing import NamedTuple, Protocol

import numpy as np

from mipmodels.certifying.columns import Columns, Rows
from mipmodels.certifying.master import SIZE, Master, Multipliers, Solution, TooHard
from mipmodels.certifying.model import NEVER, Model
from reliefcore.arrays import Floats, Routes
from reliefcore.run import Run

_ROUTES_PER_ROUND = 60
#: Rounds end once they could raise the bound by no more than this share of the gap.
_CLOSE_ENOUGH = 0.08


class Found(Exception):
    """The model has a plan within the cutoff, so there is no proof."""

    def __init__(self, model: Model, plan: Columns) -> None:
        self.routes: Routes = [[model.sites[node] for node in walk if node < model.n] for walk in plan.walks]
        self.types: list[int] = plan.type.tolist()


class Pricer(Protocol):
    #: Its last effort is exact.
    efforts: int

    def price(self, multipliers: Multipliers, effort: int, known: Columns) -> tuple[int, Columns]:
        """The least reduced cost that it finds, and the best routes."""


class State(NamedTuple):
    """What one round of cuts or one branch hands to the next."""

    rows: Rows
    columns: Columns
    centre: Floats

    def adding(self, cuts: Rows) -> "State":
        rows = self.rows + cuts
        return State(rows, self.columns, np.append(self.centre, np.zeros(len(rows) - len(self.rows))))


class Solved(NamedTuple):
    master: Master
    solution: Solution
    best: Multipliers

    def state(self) -> State:
        """Without the cuts that do not bind, and the routes that are far from doing so."""
        master, model, rows = self.master, self.master.model, self.master.rows
        usual = Rows.of(model, rows.sets)
        branched = ~rows.pairs & ((rows.lower != usual.lower) | (rows.upper != usual.upper))
        binding = (self.best.sets != 0) | (abs(self.solution.duals[master.first_row :]) > 1e-7)
        kept = (np.arange(len(rows)) <= model.n) | branched | binding
        centre = self.best.duals[np.append(np.ones(master.first_row, bool), kept)]
        return State(rows[kept], master.columns[master.promising(4 * len(rows))], centre)


def require_time(run: Run) -> None:
    if run.seconds_left == 0:
        raise TooHard("the time ran out")


def generate(
    run: Run,
    master: Master,
    pricer: Pricer,
    centre: Floats,
    radius: float,
    note: Callable[[Multipliers], None],
) -> Solved:
    """Return once the bound passes the cutoff or nearly meets the LP's value. `note` sees each better bound.

    `radius` is a share of the mean price of a site.
    """
    model, last = master.model, pricer.efforts - 1
    cutoff, radius = model.cutoff / master.unit, radius * SIZE / model.n
    widest = NEVER / master.unit / 50 / len(master.rows)  # beyond it, sums would not fit 64 bits
    best: Multipliers | None = None
    bound = record = -np.inf  # the record is the centre's bound, if the pricing that gave it was exact
    effort, misses, idle, solution = 0, 0, 0, None
    while True:
        require_time(run)
        if solution is None:
            master.set_box(centre, radius)
            solution = master.solve()
            _look_for_plan(model, solution, cutoff)
        pull = 0.0 if misses > 1 else 1.0 if record == -np.inf and not misses else 0.5 / (1 + misses)
        multipliers = Multipliers(model, master.rows, pull * centre + (1 - pull) * solution.duals)
        least, routes = pricer.price(multipliers, effort, solution.used)
        multipliers.level(least)
        earned = multipliers.earned
        if earned / master.unit > record:
            record, centre = earned / master.unit, multipliers.duals
        if effort == last and (best is None or earned > best.earned):
            best, bound = multipliers, earned / master.unit
            note(best)
        if best is not None and best.earned > model.cutoff:
            return Solved(master, solution, best)
        near = max(1e-4, _CLOSE_ENOUGH * min(cutoff - solution.value, 0.05 * SIZE))
        boxed_in = solution.boxed_in and radius < widest
        if best is not None and not boxed_in and solution.value - bound <= near:
            return Solved(master, solution, best)
        settled = solution.value - record <= near * (1 if effort == last else 0.5)
        if effort < last and (record > cutoff or (settled and not boxed_in)):
            effort, record, misses = effort + 1, -np.inf, 0
            continue
        if len(master.columns) > 6 * len(master.rows) + 300:
            master.thin_out(3 * len(master.rows) + 100)
        fresh = master.add_improving(routes, solution.duals, 0 if idle > 3 else _ROUTES_PER_ROUND)
        if fresh or ((settled or pull == 0) and boxed_in):
            radius *= 3 if boxed_in and (settled or not fresh) else 1
            before, misses = solution.duals, 0
            master.set_box(centre, radius)
            solution = master.solve()
            _look_for_plan(model, solution, cutoff)
            idle = idle + 1 if fresh and (before == solution.duals).all() else 0
            if effort == last > 0 and not settled:
                effort = last - 1
        elif pull > 0:
            misses += 1
        elif best is not None and effort == last:
            return Solved(master, solution, best)
        else:
            effort, record, misses = effort + 1, -np.inf, 0


def _look_for_plan(model: Model, solution: Solution, cutoff: float) -> None:
    plan = solution.used
    if solution.boxed_in or not (solution.shares > 1 - 1e-6).all():
        return
    if sum(plan.value.tolist()) <= model.cutoff and sum(plan.cost.tolist()) <= model.budget:
        raise Found(model, plan)
