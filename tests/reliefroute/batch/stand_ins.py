"""Cheap solvers for the runner's tests. They run in workers, and an instance's name tells them how."""

import os
import time
from dataclasses import replace
from pathlib import Path

from reliefcore.generated import uniform
from reliefcore.problem import Problem
from reliefroute.batch import worker
from reliefroute.batch.runner import Job
from reliefroute.solving.merging import best_of
from verify.enumeration import optimum

POOR = [[1, 2, 3, 4]]


def job(seed, name="", function=None, **settings):
    instance = replace(uniform(4, seed), name=name or f"town-{seed}")
    return Job(Problem(instance), "stand-in", function=function or exact, **settings)


def exact(job):
    """Proves the optimum. "wait PATH" first leaves its process id there and waits for PATH.go."""
    order, _, path = job.problem.instance.name.partition(" ")
    if order == "crash":
        os._exit(9)
    if order == "raise":
        raise ZeroDivisionError("planted")
    if order == "print":
        os.write(1, b"a solver's chatter\n")
    if order in ("wait", "deaf"):
        Path(f"{path}.new").write_text(str(os.getpid()))
        Path(f"{path}.new").replace(path)
        while not Path(f"{path}.go").exists():
            if order == "wait" and worker.stopping.is_set():
                return replace(best_of(job.problem, [POOR], 0), interrupted=True)
            time.sleep(0.02)
    value, routes = optimum(job.problem)
    return replace(best_of(job.problem, [routes], value), seconds=1)


def unproven(job):
    """A plan only if there is no start, and a bound that gets worse with time. It notes the start's value."""
    result = best_of(job.problem, [] if job.plan else [POOR], 100 / job.time_limit)
    start = best_of(job.problem, [job.plan], 0).value if job.plan else 0
    return replace(result, seconds=job.time_limit, statistics={"start": start})


def wait_until(condition, seconds=120):
    """The limit only keeps a broken test from hanging."""
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline, "gave up waiting"
        time.sleep(0.02)
