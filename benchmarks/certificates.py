"""Makes certificates and checks them: `python -m benchmarks.certificates --data DIR ROW`.

The row `proven` starts from the plans of docs/proven.csv, and marks there each value that it certifies.
Any other row solves its problems first. All times are CPU seconds, without compiling.
"""

import argparse
import csv
import io
import json
import math
import os
import re
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from statistics import median
from typing import NamedTuple

import reliefroute as rr
from benchmarks.proven import PROVEN, posed, proven_lines
from benchmarks.rows import ROWS
from reliefcore.run import PROOF_TOLERANCE
from reliefroute.formats.atomic import write_atomically
from reliefroute.formats.certificates import save_certificate
from reliefroute.solving.certifying import certified
from reliefroute.solving.merging import best_of
from reliefroute.solving.methods import METHODS


class Task(NamedTuple):
    problem: rr.Problem
    #: Takes the time limit.
    certify: Callable[[float], rr.Result]
    #: Its line in the table of proven values.
    line: dict[str, str] | None = None

    def __str__(self) -> str:
        problem = self.problem
        limits = {"capacity": problem.capacity, "stops": problem.max_stops or math.inf}
        words = [f"{name}={limit:g}" for name, limit in limits.items() if limit < math.inf]
        return " ".join([problem.instance.name, problem.objective, f"k={problem.vehicles}", *words])


class Measured(NamedTuple):
    certified: bool
    making: float
    checking: float
    kilobytes: float
    verdict: str


def main(arguments: list[str] | None = None) -> int:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.certificates", description=__doc__)
    parser.add_argument("rows", nargs="+", choices=["proven", *ROWS], metavar="ROW")
    parser.add_argument("--data", type=Path, default=os.environ.get("RELIEFROUTE_DATA"), help="the files")
    parser.add_argument("--time-limit", type=float, default=300, help="for making, and again for checking")
    parser.add_argument("--marked", choices=["yes", "no"], help="of proven, only those so marked")
    parser.add_argument("--match", default="", metavar="PATTERN", help="only problems with such a name")
    parser.add_argument("--every", type=int, default=1, metavar="N", help="take one problem in N of each row")
    parser.add_argument("--no-numba", action="store_true", help="check in plain Python")
    given = parser.parse_args(arguments)
    if given.data is None:
        parser.error("name the folder of benchmark files with --data or RELIEFROUTE_DATA")
    faults = 0
    for row in given.rows:
        tasks = _proven(given.data, given.marked) if row == "proven" else _solved(given.data, row)
        chosen, done = [task for task in tasks if re.search(given.match, str(task))][:: given.every], []
        for task in chosen[:1]:  # so that nothing is compiled on the clock
            _measure(task, min(given.time_limit, 2), not given.no_numba, None)
        for task in chosen:
            done.append(one := _measure(task, given.time_limit, not given.no_numba, given.time_limit))
            figures = f"made in {one.making:.2f} s, checked in {one.checking:.2f} s, {one.kilobytes:.1f} kB"
            print(f"{task}: {'yes' if one.certified else 'no'}, {figures}; {one.verdict}", flush=True)
            if task.line is not None and one.certified:
                _mark(task.line)
            faults += task.line is not None and task.line["certified"] == "yes" and not one.certified
        print(f"{row}: {_summary(done)}", flush=True)
    return int(faults > 0)


def _solved(data: Path, row: str) -> Iterator[Task]:
    for case in ROWS[row].cases(data):
        yield Task(case.problem, partial(rr.solve, case.problem, "auto", threads=1, certify=True))


def _proven(data: Path, marked: str | None) -> Iterator[Task]:
    lines = [line for line in _lines() if marked is None or (line["certified"] == "yes") == (marked == "yes")]
    for line, problem in posed(lines, data):
        plan = [json.loads(line["routes"])]
        known = best_of(problem, plan, best_of(problem, plan, -math.inf).value or 0)
        yield Task(problem, partial(certified, known), line)


def _measure(task: Task, time_limit: float, numba: bool, checking_limit: float | None) -> Measured:
    if task.line is None:
        METHODS["auto"].compile(task.problem)
    began = time.process_time()
    result = task.certify(time_limit)
    making = time.process_time() - began
    if result.certificate is None:
        return Measured(False, making, 0, 0, "; ".join(result.warnings))
    with tempfile.TemporaryDirectory() as folder:
        save_certificate(result.certificate, path := Path(folder, "proof.json.gz"))
        began = time.process_time()
        verdict = rr.verify_certificate(path, checking_limit, numba=numba)
        checking, kilobytes = time.process_time() - began, path.stat().st_size / 1000
    value = float(task.line["optimum"]) if task.line else result.value or math.inf
    whole = verdict.bound is not None and verdict.bound >= value * (
        1 - PROOF_TOLERANCE * (not task.problem.integral)
    )
    return Measured(whole, making, checking, kilobytes, verdict.reason)


def _summary(done: list[Measured]) -> str:
    parts = [f"{sum(one.certified for one in done)} of {len(done)} certified"]
    for field in ("making", "checking", "kilobytes") if done else ():
        amounts = [getattr(one, field) for one in done]
        parts.append(
            f"{field}: {sum(amounts):.1f} in all, median {median(amounts):.2f}, most {max(amounts):.1f}"
        )
    return "; ".join(parts)


def _lines() -> list[dict[str, str]]:
    return [line | {"certified": line.get("certified") or ""} for line in proven_lines(PROVEN)]


def _mark(done: dict[str, str]) -> None:
    lines, text = _lines(), io.StringIO()
    table = csv.DictWriter(text, list(lines[0]), lineterminator="\n")
    table.writeheader()
    table.writerows(line | {"certified": "yes"} if line == done else line for line in lines)
    write_atomically(PROVEN, text.getvalue())


if __name__ == "__main__":
    sys.exit(main())
