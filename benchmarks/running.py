"""Runs a row through the study runner, so that a second run does only what is missing."""

import sys
import threading
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path

import psutil

from benchmarks.peers import PEERS
from benchmarks.rows import Case, Row
from reliefcore.result import Result
from reliefroute.batch.jobs import Job, solve_job
from reliefroute.batch.runner import run_jobs, saved_outcomes

#: For each solver, the cases that it has been given and what it made of them.
Results = dict[str, list[tuple[Case, Result]]]


@dataclass(frozen=True)
class Settings:
    data: Path
    jobs: int | None
    #: Whether exact peers get every problem, and whether to solve nothing and use what is saved.
    all_peers: bool
    report_only: bool
    #: One problem in this many is taken.
    every: int = 1
    no_peers: bool = False


def run_row(row: Row, folder: Path, settings: Settings) -> Results:
    cases = list(row.cases(settings.data))[:: settings.every]

    def solved(pairs: list[tuple[Case, Job]]) -> list[tuple[Case, Result]]:
        jobs = [job for _, job in pairs]
        if settings.report_only:
            outcomes = saved_outcomes(jobs, folder)
        else:
            outcomes = run_jobs(jobs, folder, workers=settings.jobs, progress=True)
        return [(case, done.result) for (case, _), done in zip(pairs, outcomes, strict=True) if done.result]

    ours = solved([(case, Job(case.problem, row.method, row.seconds, function=measured)) for case in cases])
    results = {row.method: ours}
    for peer in () if settings.no_peers else row.peers:
        pairs = []
        for case, result in ours[:: 1 if settings.all_peers else row.peer_every]:
            hint = result.routes if peer == "CP-SAT" and result.routes else None
            pairs.append((case, Job(case.problem, peer, row.seconds, hint, function=PEERS[peer])))
        results[peer] = solved(pairs)
    return results


def measured(job: Job) -> Result:
    """In a worker: our solve, and the most memory that the process held meanwhile."""
    process, done, peak = psutil.Process(), threading.Event(), 0

    def watch() -> None:
        nonlocal peak
        while not done.wait(0.1):
            with suppress(psutil.Error):
                peak = max(peak, process.memory_info().rss)

    threading.Thread(target=watch, daemon=True).start()
    try:
        result = solve_job(replace(job, function=None))
    finally:
        done.set()
    for warning in result.warnings:
        print(f"{job}: {warning}", file=sys.stderr)
    megabytes = max(peak, process.memory_info().rss) / 1e6
    return replace(result, statistics=result.statistics | {"megabytes": megabytes})
