"""One solve of a study: what it is, what identifies it, and how a worker does it."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from functools import cached_property
from importlib import import_module
from typing import Any

from mipmodels.formulations import FORMULATIONS
from reliefcore.arrays import RoutesLike
from reliefcore.errors import InputError
from reliefcore.identity import digest, terms_of
from reliefcore.problem import Problem
from reliefcore.result import Progress, Result
from reliefcore.validation import non_negative, one_of, whole_number
from reliefroute.batch import worker
from reliefroute.namesakes import holding_our_names
from reliefroute.solving import solve
from reliefroute.solving.methods import METHODS
from reliefroute.solving.starts import HEURISTICS, Start
from verify.checker import check

COMPILING = "compiling the solvers for this machine; this happens once, and is outside the time limits"


@dataclass(frozen=True)
class Job:
    """The arguments of one `solve`.

    A `function` takes the place of `solve`, for another's solver: it gets the job in a worker process
    and returns a Result. It must be importable there, and `method` is then only its name.
    """

    problem: Problem
    method: str = "auto"
    time_limit: float = 60
    start: Start = None
    seed: int = 0
    threads: int = 1
    solver: str = "highs"
    iterations: int | None = None
    function: "Callable[[Job], Result] | None" = None

    def __post_init__(self) -> None:
        if not isinstance(self.problem, Problem):
            raise InputError(f"problem must be a Problem; got {self.problem!r:.80}")
        if self.function is None:
            one_of("method", self.method, METHODS)
        elif self.function.__module__ == "__main__":
            raise InputError(f"workers cannot import {self.function.__name__}: move it to a module")
        object.__setattr__(self, "time_limit", non_negative("time_limit", self.time_limit))
        object.__setattr__(self, "seed", whole_number("seed", self.seed, 0))
        object.__setattr__(self, "threads", whole_number("threads", self.threads, 1))
        if isinstance(self.start, str):
            one_of("start", self.start, HEURISTICS)
        if self.plan is not None and (violations := check(self.problem, self.plan).violations):
            raise InputError(f"the start of {self} is not a feasible plan: {'; '.join(violations[:5])}")

    @property
    def plan(self) -> RoutesLike | None:
        """The start, if it is given as routes."""
        return None if isinstance(self.start, str | bool | None) else self.start

    def terms(self) -> dict[str, Any]:
        """The problem and the settings. A time limit or a given plan is not among them: a longer limit or a
        better plan carries the same solve further."""
        return terms_of(self.problem) | {
            "method": self.method,
            "start": self.start if self.plan is None else None,
            "seed": self.seed,
            "threads": self.threads,
            "solver": self.solver,
            "iterations": self.iterations,
        }

    @cached_property
    def key(self) -> str:
        """A digest of the instance's numbers and the terms. Names and file paths play no part."""
        return digest(self.problem.instance, self.terms())

    def __str__(self) -> str:
        problem = self.problem
        stops = "" if problem.max_stops is None else f", Q={problem.max_stops}"
        name = problem.instance.name or f"{problem.sites} sites"
        return f"{name} ({problem.objective}, k={problem.vehicles}{stops}, {self.method})"


def methods_of(jobs: Iterable[Job]) -> list[str]:
    """The methods that the jobs run, those that make their starts included."""
    names: set[str] = set()
    for job in jobs:
        if job.function is None:
            start = METHODS[job.method].start if job.start is None else job.start
            names |= {job.method, start} if isinstance(start, str) else {job.method}
    return sorted(names)


@holding_our_names()
def load_methods(names: list[str], with_rules: bool = False) -> None:
    """In a worker: compile or load what the methods need, so that none of it is on a solve's clock."""
    from reliefcore.compiled import when_compiling

    with when_compiling(lambda: worker.say(COMPILING)):
        for name in names:
            METHODS[name].compile(with_rules=with_rules)
    if any(name in FORMULATIONS or name == "auto" for name in names):
        import_module("pyomo.environ")
        import_module("mipmodels.driver")


def solve_job(job: Job) -> Result:
    """In a worker: do the job. The caller has the problem, so it does not travel back."""
    if job.function is not None:
        return replace(job.function(job), problem=None, seed=job.seed)
    load_methods(methods_of([job]), bool(job.problem.rules))
    result = solve(
        *(job.problem, job.method, job.time_limit, job.start, job.seed, job.threads),
        solver=job.solver,
        iterations=job.iterations,
        on_progress=stop_if_asked,
    )
    return replace(result, problem=None)


def stop_if_asked(_: Progress) -> None:
    if worker.stopping.is_set():
        raise KeyboardInterrupt  # `solve` answers it with the best so far


def solver_failures(result: Result) -> list[str]:
    """The warnings that say that a solver broke down or contradicted itself."""
    signs = ("this is the best that it had found", "disproved the bound")
    return [warning for warning in result.warnings if any(sign in warning for sign in signs)]
