"""Aims a proof just below the run's plan, and aims again whenever a better plan turns up."""

import math
from collections.abc import Sequence
from contextlib import suppress
from fractions import Fraction

import numpy as np

from mipmodels.certifying.cases import Cases
from mipmodels.certifying.cores import Core, Search, has_use_for_core
from mipmodels.certifying.document import Proof
from mipmodels.certifying.generation import Found
from mipmodels.certifying.leg_tree import LegTree, NeedsRoutes, has_long_routes
from mipmodels.certifying.master import TooHard
from mipmodels.certifying.model import Model
from mipmodels.certifying.options import Options
from mipmodels.certifying.pricing import Overflow
from mipmodels.certifying.route_tree import RouteTree
from reliefcore.problem import Problem
from reliefcore.run import PROOF_TOLERANCE, Run

#: On fractional data the proof aims this share below the plan, which leaves room for rounding.
_MARGIN = PROOF_TOLERANCE / 5
_FIRST_CORES, _LARGEST_CORE = (1, 10), 70


class Prover:
    """`best` is a valid proof at every moment, so a deadline loses nothing."""

    def __init__(self, run: Run, search: Search, options: Options) -> None:
        self._run, self._search, self._options = run, search, options
        self._finished, self._counts_stops = Proof(0, None), False
        self._growing: tuple[Model, Cases] | None = None
        self._margin, self._shortfall = _MARGIN, "the time ran out"

    @property
    def best(self) -> Proof:
        growing = self._growing
        proofs = [self._finished, *([_written(*growing)] if growing else [])]
        return max(proofs, key=lambda proof: proof.bound)._replace(shortfall=self._shortfall)

    def prove(self) -> None:
        run = self._run
        while run.value > 0:
            try:
                exceeds = self._below(run.value)
                if exceeds is None or not has_use_for_core(run.problem) or not self._prove_on_core(exceeds):
                    self._attempt(exceeds, run.problem.instance.site_numbers.tolist())
                return
            except Found as found:
                if run.offer(found.routes, found.types):
                    continue
                # Only in rounded numbers is that plan within the cutoff and the limits.
                self._margin, self._shortfall = 2 * self._margin, "rounding hides the rest"
                if not run.routes or self._margin > 1:
                    return
            except TooHard as cause:
                if not isinstance(cause, Overflow) or self._counts_stops:
                    self._shortfall = str(cause)
                    return
                self._counts_stops = True  # legs that take next to no time let walks circle without end

    def _below(self, value: float) -> float | None:
        """If every plan exceeds this, none is better than the value."""
        if value == math.inf:
            return None
        if value < 2**53 and self._margin == _MARGIN and (grain := _grain(self._run.problem)):
            return int(value) - grain
        return value * (1 - self._margin)

    def _prove_on_core(self, exceeds: float) -> bool:
        """Whether some of the sites were enough. The first few give a bound in case the time runs out."""
        core, sites = Core(self._run, self._search), self._run.problem.sites
        for size in _FIRST_CORES:
            core.grow(exceeds, size)
            if 0 < core.value <= exceeds:
                with suppress(Found):
                    self._attempt(self._below(core.value), core.sites)
        for turn in range(sites):
            core.grow(exceeds, _LARGEST_CORE)
            if core.value <= exceeds:
                break
            if turn == 0:
                core.shrink(exceeds)
            if len(core.sites) == sites:
                break
            try:
                self._attempt(exceeds, core.sites)
                return True
            except Found as found:
                core.routes, core.value = found.routes, exceeds
        return False

    def _attempt(self, exceeds: float | None, sites: Sequence[int]) -> None:
        model = Model(self._run.problem, exceeds, sorted(sites), self._counts_stops)
        if has_long_routes(model):
            with suppress(NeedsRoutes):
                return self._grow(model, LegTree(self._run, model))
        return self._grow(model, RouteTree(self._run, model, self._options))

    def _grow(self, model: Model, tree: Cases) -> None:
        self._growing = model, tree
        try:
            tree.grow()
        finally:
            self._finished, self._growing = self.best, None


def _grain(problem: Problem) -> int:
    """On whole numbers, a divisor of every plan's value; otherwise 0."""
    instance = problem.instance
    if problem.objective == "cost":
        arrays = [instance.times, np.array([kind.fixed_cost for kind in problem.kinds])]
    else:
        arrays = [instance.times, instance.service, instance.earliest]
    numbers = np.concatenate([array[array < math.inf] for array in arrays])
    if not problem.integral or (numbers != np.floor(numbers)).any():
        return 0
    weights = [*instance.weights, problem.count_return] if problem.objective == "minsum" else [1]
    return int(np.gcd.reduce(numbers.astype(np.int64))) * math.gcd(*map(int, weights)) or 1


def _written(model: Model, tree: Cases) -> Proof:
    """A tree that is not finished proves less, by the same steps: fewer plans are then wanted."""
    (floor, steps), exceeds, problem = tree.snapshot(), model.exceeds, model.problem
    grain = _grain(problem)
    if floor <= model.cutoff:
        if exceeds is None or floor <= 1:
            return Proof(0, None)
        reached = (int(floor) - 1) / Fraction(2) ** model.shifts.value / model.routes_in_the_sum
        exceeds = reached // grain * grain if grain and reached < 2**53 else math.nextafter(float(reached), 0)
    bound = math.inf if exceeds is None else exceeds
    if exceeds is not None and grain and exceeds < 2**53 - grain:
        bound = (exceeds // grain + 1) * grain
    head = {"exceeds": exceeds, "sites": model.sites, "shifts": model.shifts._asdict()}
    return Proof(bound, head | {"count_stops": bool(model.counts_stops), "steps": steps})
