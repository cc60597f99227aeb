"""Column generation: solve the master, price, and repeat until the bound meets the LP's value.

Left alone, the duals of a route master swing wildly for hundreds of rounds. Two things steady them, both
around the *centre*, the duals with the best Lagrangian value so far: the master holds its duals in a box, and
pricing looks at a point between the centre and the master's duals (Wentges 1997).
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from mipmodels.routes.certificate import Certificate, Pricer, certify
from mipmodels.routes.master import Master, Solution
from mipmodels.routes.network import Walks, as_routes
from mipmodels.routes.rows import FLEET_ROW
from reliefcore.arrays import Floats

_ROUTES_PER_ROUND = 60
_SMOOTH = 0.7
#: Rounds end once they could raise the bound by no more than this share of the gap.
_CLOSE_ENOUGH = 0.02
#: In the master's units: the least reduced cost that counts as negative, and the grid of the duals.
_TOLERANCE, _GRID = 1e-6, 2.0**-30


@dataclass
class Centre:
    duals: Floats
    radius: float
    #: How much of the centre goes into the duals that are priced.
    pull: float = _SMOOTH


def generate(
    master: Master, pricer: Pricer, centre: Centre, report: Callable[[float], None]
) -> tuple[Solution, Certificate]:
    """Return the last solution and the best certificate. Each better bound is reported at once."""
    goal, best = master.goal, None
    effort, record, misses = 0, -np.inf, 0
    master.set_box(centre.duals, centre.radius)
    solution = master.solve()
    while True:
        goal.check()
        goal.count("pricing rounds")
        pull = 0.0 if misses > 2 else max(0.0, 1 - (misses + 1) * (1 - centre.pull))
        if record == -np.inf and effort == 0 and centre.pull:
            pull = 1.0
        point = _on_grid(master, pull * centre.duals + (1 - pull) * solution.duals)
        duals, fleet_dual = point.copy(), point[FLEET_ROW]
        duals[FLEET_ROW] = 0
        priced = pricer.price(master.rows, duals, np.inf if pull == 1 else fleet_dual, effort)
        found = certify(master.network, master.rows, duals, priced.least, goal.cutoff)
        if priced.exact and (best is None or found.bound > best.bound):
            best = found
            report(best.bound)
        if best is not None and best.bound > goal.cutoff:
            return solution, best
        value, feasible = _made_feasible(master, found)
        if value > record:
            record, centre.duals = value, feasible
        fresh = _improving(master, solution, priced.walks)
        settled = _close(master, solution, record) or (pull == 0 and len(fresh) == 0)
        boxed_in = solution.artificial and centre.radius < 2.0**30 * master.unit
        if settled and boxed_in and record <= goal.cutoff:
            centre.radius *= 3
        elif (
            best
            and not boxed_in
            and (_close(master, solution, best.bound) or (settled and priced.exact and pull == 0))
        ):
            return solution, best
        elif (settled or record > goal.cutoff) and effort < pricer.efforts - 1:
            effort, record, misses = effort + 1, -np.inf, 0
            continue
        elif len(fresh) == 0:
            misses += 1
            continue
        misses = 0
        if len(master.walks) > 8 * len(master.rows) + 300:
            master.thin_out(4 * len(master.rows) + 100)
        master.add_routes(fresh)
        master.set_box(centre.duals, centre.radius)
        solution = master.solve()
        if solution.integral and solution.value <= goal.cutoff + _TOLERANCE * master.unit:
            goal.offer(as_routes(solution.walks))


def _made_feasible(master: Master, found: Certificate) -> tuple[float, Floats]:
    """Duals near the certificate's under which the cheapest route has reduced cost 0, and their value."""
    duals = found.duals.copy()
    if not master.network.counts_routes:
        duals[FLEET_ROW] = found.least if np.isfinite(found.least) else 0
        return found.bound, duals
    if found.least < 0.5:  # every route costs 1, so scaling does it (Farley 1990)
        duals /= 1 - found.least
    return float(master.rows.payments(duals).sum()), duals


def _on_grid(master: Master, duals: Floats) -> Floats:
    """Sums of such duals are exact, so labels that should tie do tie, and one dominates the other."""
    step = _GRID * master.unit
    return master.rows.signed(np.round(duals / step) * step)


def _improving(master: Master, solution: Solution, walks: Walks) -> Walks:
    """The first few routes that would lower the master's value."""
    reduced = master.network.costs(walks) - master.rows.coefficients(walks) @ solution.duals
    return walks[reduced < -_TOLERANCE * master.unit][:_ROUTES_PER_ROUND]


def _close(master: Master, solution: Solution, bound: float) -> bool:
    """Whether raising `bound` all the way to the LP's value would be of little use."""
    gap = min(master.goal.cutoff - solution.value, 0.05 * abs(solution.value))
    return solution.value - bound <= max(
        _TOLERANCE * master.unit, 0 if solution.integral else _CLOSE_ENOUGH * gap
    )
