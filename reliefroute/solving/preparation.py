"""What every way of solving does first: check the arguments, start the clock and load the kernels."""

import math
import os
from collections.abc import Callable

from reliefcore.errors import InputError
from reliefcore.problem import Problem
from reliefcore.run import Run
from reliefcore.validation import non_negative, whole_number
from reliefroute.solving.methods import Method


def new_run(problem: Problem, time_limit: float | None, seed: int, threads: int | None) -> Run:
    """Check the arguments that every way of solving shares, and start the clock."""
    if not isinstance(problem, Problem):
        raise InputError(f"problem must be a Problem, such as Problem(instance); got {problem!r:.80}")
    return Run(
        problem,
        math.inf if time_limit is None else non_negative("time_limit", time_limit),
        whole_number("seed", seed, 0),
        available_cores() if threads is None else whole_number("threads", threads, 1),
    )


def available_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def compile_methods(
    run: Run, methods: list[Method], on_compile: Callable[[], None] | None, problem: Problem | None = None
) -> None:
    """Load the methods' kernels. If they have to be compiled first, that is not on the run's clock."""
    if not any(method.kernels for method in methods):
        return
    from reliefcore.compiled import when_compiling

    compiled = False

    def notify() -> None:
        nonlocal compiled
        compiled = True
        if on_compile is not None:
            on_compile()

    with when_compiling(notify):
        for method in methods:
            method.compile(problem or run.problem)
    if compiled:
        run.restart_clock()
