"""Many solves, each saved as it ends, on this machine's cores or on a Dask cluster."""

import contextlib
import time
from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import FIRST_COMPLETED, Future, wait
from dataclasses import dataclass, replace
from functools import partial
from os import PathLike
from pathlib import Path
from typing import TypeAlias

from reliefcore.errors import InputError
from reliefcore.result import Result
from reliefcore.validation import whole_number
from reliefroute.batch.jobs import Job, load_methods, methods_of, solve_job, solver_failures
from reliefroute.batch.pool import Pool, open_pool
from reliefroute.batch.progress import Meter
from reliefroute.batch.store import Solve, Store
from reliefroute.solving.merging import merge
from reliefroute.solving.preparation import available_cores

POLL_SECONDS = 0.2
#: After Ctrl-C, how long the solves under way have to hand in their best plans.
_HAND_IN_SECONDS = 1.0


@dataclass(frozen=True)
class Outcome:
    job: Job
    #: The best that is known, from this run and earlier ones; None if there is nothing.
    result: Result | None
    #: Why this run's attempt was lost, if it was.
    error: str | None = None
    #: Whether this run solved it, rather than finding it saved.
    solved: bool = False
    #: The longest limit that it has had in full, which may be an earlier run's.
    time_limit: float | None = None


class Interrupted(KeyboardInterrupt):
    def __init__(self, outcomes: list[Outcome]) -> None:
        super().__init__()
        self.outcomes = outcomes


#: Sees a job just before it is sent, and every outcome so far. Returns the job, perhaps with a better start,
#: or None if it needs no solve.
Revise: TypeAlias = Callable[[Job, Sequence[Outcome]], Job | None]


def run_jobs(
    jobs: Iterable[Job],
    folder: str | PathLike[str] | None = None,
    *,
    workers: int | None = None,
    scheduler: str | None = None,
    progress: bool = False,
    revise: Revise | None = None,
) -> list[Outcome]:
    """Do the jobs that `folder` does not answer yet, and return an outcome for each job, in order.

    - `folder`: where each solve is saved as it ends. A job with a longer time limit than its saved, unproven
      solve goes on from that plan, and keeps the better plan and the better bound. None saves nothing.
    - `workers`: how many solves run at once on this machine; None takes every core.
    - `scheduler`: the address of a Dask scheduler, whose workers then do the solves.
    - `progress`: show the count, the time left and each lost solve on standard error.
    - `revise`: lets earlier outcomes improve or spare later jobs.

    Ctrl-C saves the best plans of the solves under way and then raises KeyboardInterrupt. If solving had
    begun, that is an `Interrupted`, with the outcomes so far.
    """
    workers = available_cores() if workers is None else whole_number("jobs", workers, 1)
    with Meter(progress) as meter:
        study = _Study(list(jobs), Store(None if folder is None else Path(folder), meter.say), meter, revise)
        if study.take_saved():
            with contextlib.closing(open_pool(workers, scheduler, meter.say)) as pool:
                study.complete(pool)
        meter.say(study.summary())
    return study.outcomes


def saved_outcomes(jobs: Iterable[Job], folder: str | PathLike[str] | None) -> list[Outcome]:
    """What the folder holds for each job, whatever its time limit. Nothing is solved."""
    store = Store(None if folder is None else Path(folder), lambda line: None)
    return [_outcome(job, store) for job in jobs]


def compile_once(pool: Pool, methods: list[str], with_rules: bool = False) -> None:
    """One process on each machine fills Numba's cache before the others start."""
    while not pool.slots():
        time.sleep(POLL_SECONDS)
    load = partial(load_methods, with_rules=with_rules)
    for future in pool.submit_to_each_machine(load, methods) if methods else ():
        while not wait([future], POLL_SECONDS).done:  # an endless wait would not notice Ctrl-C on Windows
            pool.slots()
        if error := future.exception():
            raise InputError(f"a worker could not load the solvers: {error}")


class _Study:
    """Jobs are known by their position: each is waiting, running or done."""

    def __init__(self, jobs: list[Job], store: Store, meter: Meter, revise: Revise | None) -> None:
        self.jobs, self.store, self.meter, self.revise = jobs, store, meter, revise
        self.outcomes = [_outcome(job, store) for job in jobs]
        self.waiting: list[int] = []
        self.running: dict[Future, int] = {}

    def take_saved(self) -> bool:
        """Set aside the jobs that need no solve, and return whether any are left."""
        self.waiting = [index for index, job in enumerate(self.jobs) if not self._answered(job)]
        while self.waiting and self._to_send(self.waiting[0]) is None:
            self.waiting.pop(0)
        if self.waiting:
            self.store.require_writable()
            self.meter.say(f"{len(self.waiting)} of {len(self.jobs)} solves to do")
        return bool(self.waiting)

    def complete(self, pool: Pool) -> None:
        jobs = [self.jobs[index] for index in self.waiting]
        compile_once(pool, methods_of(jobs), any(job.problem.rules for job in jobs))
        began, to_do = time.monotonic(), len(self.waiting)
        try:
            while self.waiting or self.running:
                self._send(pool)
                if not self.running and self.waiting:  # a cluster without workers
                    time.sleep(POLL_SECONDS)
                for future in wait(self.running, POLL_SECONDS, FIRST_COMPLETED).done:
                    self._receive(future)
                left = len(self.waiting) + len(self.running)
                pace = (time.monotonic() - began) / (to_do - left) if left < to_do else None
                self.meter.show(len(self.jobs) - left, len(self.jobs), pace and pace * left)
        except KeyboardInterrupt:
            pool.stop()
            for future in wait(self.running, _HAND_IN_SECONDS).done:
                self._receive(future)
            if self.store.folder is not None:
                self.meter.say(
                    f"the solves so far are in {self.store.folder}; a second run goes on from them"
                )
            raise Interrupted(self.outcomes) from None

    def summary(self) -> str:
        solved = sum(outcome.solved for outcome in self.outcomes)
        lost = sum(outcome.error is not None for outcome in self.outcomes)
        known = len(self.outcomes) - solved - lost
        text = f"{solved + known}/{len(self.outcomes)} solves: {solved} solved now, {known} already known"
        return f"{text}, {lost} lost, which a second run tries again" if lost else text

    def _send(self, pool: Pool) -> None:
        slots = pool.slots()
        while len(self.running) < slots:
            busy = {self.jobs[index].key for index in self.running.values()}  # a repeated job waits its turn
            index = next((index for index in self.waiting if self.jobs[index].key not in busy), None)
            if index is None:
                return
            self.waiting.remove(index)
            if (job := self._to_send(index)) is not None:
                self.running[pool.submit(solve_job, job)] = index

    def _to_send(self, index: int) -> Job | None:
        job = self.jobs[index]
        self.outcomes[index] = _outcome(job, self.store)
        known = self.outcomes[index].result
        if self._answered(job):
            return None
        if known is not None and known.routes and job.start is not False:  # a cold start stays cold
            job = replace(job, start=known.routes)
        return job if self.revise is None else self.revise(job, self.outcomes)

    def _answered(self, job: Job) -> bool:
        saved = self.store.get(job)
        return saved is not None and saved.answers(job)

    def _receive(self, future: Future) -> None:
        index = self.running[future]
        job = self.jobs[index]
        if error := "the cluster cancelled it" if future.cancelled() else future.exception():
            self.meter.say(f"lost {job}: {error}")
            self.outcomes[index] = replace(self.outcomes[index], error=str(error))
        else:
            self._save(job, future.result())
            self.outcomes[index] = replace(_outcome(job, self.store), solved=True)
        del self.running[future]

    def _save(self, job: Job, result: Result) -> None:
        earlier = self.store.get(job)
        failures = solver_failures(result)
        for failure in failures:
            self.meter.say(f"{job}: {failure}")
        limit: float | None = job.time_limit
        if result.interrupted or failures:  # its plan is kept, but the next run does not count it as done
            limit = None if earlier is None else earlier.time_limit
        attempts = [result] if earlier is None else [earlier.result, result]
        self.store.put(job, Solve(merge(job.problem, attempts), limit))


def _outcome(job: Job, store: Store) -> Outcome:
    if (saved := store.get(job)) is None:
        return Outcome(job, None)
    return Outcome(job, merge(job.problem, [saved.result], job.plan), time_limit=saved.time_limit)
