"""A small set of rules that cannot hold together, for a problem that is proven to have no plan.

It is a deletion filter: a rule is dropped if the problem is proven to have no plan without it either. A
rule whose trial runs out of time stays, so the set always conflicts, though it need not be the least.
"""

import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from mipmodels.cutting.packing import cannot_be_packed
from reliefcore import measures, paths
from reliefcore.arrays import RoutesLike
from reliefcore.obstacles import obstacle
from reliefcore.problem import Problem
from reliefcore.result import Status
from reliefcore.run import Run
from reliefroute.solving.requirements import Requirement, in_words, keeping, requirements
from verify.dp import fits, solve_dp

#: The filter takes this many seconds at most, or as long as the proof took; and one trial this share of it.
_SECONDS, _TRIAL_SHARE = 5.0, 0.15

#: Up to here the dynamic program answers within a few hundredths of a second.
_SMALL = 12


def _seconds_left(run: Run) -> float:
    """Unlike `Run.seconds_left`, even if the method stopped the run as it ended."""
    return 0.0 if run.abandoned else max(0.0, run.time_limit - run.seconds)


class _Trial(Run):
    """A run that only asks whether there is a plan, and ends with the solve that it serves."""

    def __init__(self, problem: Problem, seconds: float, parent: Run) -> None:
        super().__init__(problem, seconds, parent.seed, parent.threads)
        self._parent = parent

    @property
    def seconds_left(self) -> float:
        return min(super().seconds_left, _seconds_left(self._parent))

    def offer(self, routes: RoutesLike, types: measures.Types = None, *, accept_tie: bool = False) -> bool:
        if kept := super().offer(routes, types, accept_tie=accept_tie):
            self.stop()
        return kept


def name_conflict(run: Run, method: Callable[[Run], None]) -> None:
    """Give an infeasible run a warning that says why. `method` is what proved it, and may be asked again."""
    kept = requirements(run.problem)
    if not kept:
        return
    allowed = min(_seconds_left(run), max(_SECONDS, run.seconds))
    deadline, at = run.seconds + allowed, len(run.warnings)
    run.warnings.append(f"no plan exists: {in_words(kept)}")  # true already, should the solve end now

    def drop(block: list[Requirement]) -> None:
        seconds = min(_TRIAL_SHARE * allowed, deadline - run.seconds, _seconds_left(run))
        if seconds <= 0 or not block:
            return
        rest = [each for each in kept if each not in block]
        if rest and _has_no_plan(keeping(run.problem, rest), seconds, run, method):
            kept[:] = rest
            run.warnings[at] = f"no plan exists: {in_words(kept)}"
        elif len(block) > 1:
            drop(block[: len(block) // 2])
            drop(block[len(block) // 2 :])

    windows = [each for each in kept if each.place >= 0]
    limits = [[each] for each in kept if each.place < 0]
    for block in [windows, *limits]:
        drop(block)


def _has_no_plan(problem: Problem, seconds: float, parent: Run, method: Callable[[Run], None]) -> bool:
    """True only with a proof."""

    def refuted(by: Callable[[Run], None], tried: Problem) -> bool:
        trial = _Trial(tried, seconds, parent)
        by(trial)
        return trial.status is Status.INFEASIBLE

    if obstacle(problem):
        return True
    if (core := _core(problem)) is not None and fits(core):
        if refuted(solve_dp, replace(core, objective="cost")):
            return True
        if core is problem:
            return False
    return refuted(method, problem) if problem.rules else cannot_be_packed(problem)


def _core(problem: Problem) -> Problem | None:
    """A small problem that has a plan if this one has: its most urgent sites, joined by shortest paths."""
    instance, sites = problem.instance, problem.instance.site_numbers
    if problem.sites <= _SMALL:
        return problem
    urgent = sites[np.argsort(instance.latest[sites], kind="stable")[:_SMALL]]
    urgent = urgent[instance.latest[urgent] < math.inf]
    if not len(urgent):
        return None
    places = sorted([*instance.depots, *urgent.tolist()])
    fewer = replace(instance, vehicle_types=None).select(places)
    types = tuple(replace(each, depot=places.index(each.depot)) for each in problem.vehicle_types)
    return replace(
        problem, instance=replace(fewer, times=paths.among(instance.times, places)), vehicle_types=types
    )
