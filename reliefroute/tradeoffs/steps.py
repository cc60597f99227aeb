"""The solves by which a front grows. Each hands it every plan that it meets, and what it proves."""

import math
from collections.abc import Callable
from contextlib import closing
from dataclasses import replace

import numpy as np

from heuristics.search import run_search
from mipmodels import paired
from mipmodels.front import Box, Front
from mipmodels.paired import minmax, minsum
from mipmodels.routes import MAX_SITES, solve_routes
from mipmodels.routes.blend import settle
from mipmodels.routes.tree.memory import Memory
from reliefcore.arrays import RoutesLike
from reliefcore.measures import Types
from reliefcore.problem import Problem
from reliefcore.result import Status
from reliefcore.run import Run
from reliefroute.solving.auto import solve_auto
from reliefroute.solving.methods import METHODS, Method
from reliefroute.solving.preparation import compile_methods
from reliefroute.solving.sharing import Search, SharedWork
from reliefroute.solving.starts import make_start
from reliefroute.solving.supervision import supervise


class Interrupted(Exception):
    """Ctrl-C ended a step."""


class _Feeding(Run):
    front: Front

    def offer(self, routes: RoutesLike, types: Types = None, *, accept_tie: bool = False) -> bool:
        if taken := super().offer(routes, types, accept_tie=accept_tie):
            self.front.offer(self.routes, self.route_types)
        return taken


def due_by(problem: Problem, last_arrival: float) -> Problem:
    """The problem with a deadline on every arrival."""
    instance = problem.instance
    counted = np.ones(instance.places, bool)
    counted[list(instance.depots)] = problem.count_return
    latest = np.where(counted, instance.latest.clip(max=last_arrival), instance.latest)
    earliest = instance.earliest.clip(max=latest)
    if (earliest < instance.earliest).any():  # a place that opens later is of no use, so close its roads
        closed = earliest < instance.earliest
        instance = replace(instance, times=np.where(closed | closed[:, None], np.inf, instance.times))
    return replace(problem, instance=replace(instance, earliest=earliest, latest=latest))


class Steps:
    """`clock` has the time limit and the settings of the whole, and collects its work and warnings."""

    def __init__(self, clock: Run, front: Front) -> None:
        self.clock, self.front, self._memory = clock, front, Memory()

    def compile(self, on_compile: Callable[[], None] | None = None) -> None:
        """Load the kernels. Only Ctrl-C cuts that short."""
        problem = self.front.problem

        def load() -> None:
            if paired.takes(problem):
                tables = Method(lambda *_: None, kernels=(f"{paired.__name__}.{problem.objective}",))
                compile_methods(self.clock, [tables], on_compile)
            for posed in (problem, replace(problem, objective="cost"), replace(problem, max_cost=0)):
                compile_methods(self.clock, [METHODS["auto"]], on_compile, posed)

        loading = Run(problem)
        interrupted = supervise(loading, lambda: None, load)
        for warning in loading.warnings:
            self.clock.warn(warning)
        if interrupted:
            raise Interrupted

    def search(self, box: Box, iterations: int, seconds: float) -> None:
        """Look for plans in the box. If it has no limit on the value, that means cheap ones."""
        run = self._run(box, "cost" if box.value == math.inf else None, seconds)
        calls = self.clock.statistics["search_calls"] = self.clock.statistics.get("search_calls", 0) + 1
        self._do(run, lambda: run_search(run, iterations=iterations, seed=int(calls)))

    def prove_small(self) -> None:
        """Settle the whole front at once, if the problem is one of the few that allow it."""
        if paired.takes(self.front.problem) and self.front.problem.objective == "minmax":
            run = Run(self.front.problem, self.clock.seconds_left)
            self._do(run, lambda: minmax.settle_all(run, self.front))

    def prove_end(self, box: Box, seconds: float) -> bool:
        """Find the cheapest plan if the box has no limit on the value, and else the best. See `_do`."""
        run = self._run(box._replace(cost=math.inf), "cost" if box.value == math.inf else None, seconds)
        return self._do(run, lambda: solve_auto(run), Box(math.inf, math.inf))

    def prove_box(self, box: Box, seconds: float) -> bool:
        """For minmax, find the cheapest plan within the box's value. For minsum, the best within its cost."""
        is_minmax = self.front.problem.objective == "minmax"
        scope = box._replace(cost=math.inf) if is_minmax else box._replace(value=math.inf)
        run = self._run(scope, "cost" if is_minmax else None, seconds, scope.value)

        def work() -> None:
            make_start(run, "search", effort=0.3)
            with closing(SharedWork(run, [Search(run)])) as shared:
                solve_routes(run, pause=shared.pause, memory=self._memory)

        return self._do(run, work, scope)

    def prove_stretch(self, box: Box, price: float, seconds: float) -> bool:
        """For minsum, find every undominated plan in the box at once."""
        clock, front = self.clock, self.front
        if paired.takes(front.problem):
            by_tables = Run(front.problem, clock.seconds_left)
            self._do(by_tables, lambda: minsum.settle(by_tables, front, box, price))
        if front.problem.sites > MAX_SITES or not front.open_within(box):
            return False
        run = Run(front.problem, min(seconds, clock.seconds_left), clock.seed, clock.threads)
        return self._do(run, lambda: settle(run, front, box, price, self._memory))

    def _run(self, box: Box, objective: str | None, seconds: float, last_arrival: float = math.inf) -> Run:
        clock, problem = self.clock, self.front.problem
        budget = problem.max_cost if objective == "cost" else min(problem.max_cost, box.cost)
        problem = replace(problem, objective=objective or problem.objective, max_cost=budget)
        problem = due_by(problem, last_arrival) if last_arrival < math.inf else problem
        run = _Feeding(problem, min(seconds, clock.seconds_left), clock.seed, clock.threads)
        run.front = self.front
        fitting = [
            point for point in self.front.points if point.cost <= budget and point.value <= last_arrival
        ]
        for start in fitting[:1] if objective == "cost" else fitting[-1:]:
            run.offer(start.routes, start.types)
        return run

    def _do(self, run: Run, work: Callable[[], None], scope: Box | None = None) -> bool:
        """Return whether more time would have helped. `scope` holds the plans that the run's bound is for."""
        interrupted = supervise(run, work)
        self.clock.spend(run.work)
        for warning in run.warnings:
            self.clock.warn(warning)
        if scope is not None and run.bound > 0:
            is_cost, optimal = run.problem.objective == "cost", run.status is Status.OPTIMAL
            least = run.value if optimal else run.bound
            below = self.front.better_than(least, least)
            self.front.rule_out(
                scope._replace(cost=below.cost) if is_cost else scope._replace(value=below.value)
            )
        if interrupted:
            raise Interrupted
        return run.seconds >= run.time_limit
