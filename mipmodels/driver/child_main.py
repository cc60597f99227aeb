"""The child's side of child.py, and the messages between the two."""

import os
import pickle
import shutil
import sys
import threading
import time
from collections.abc import Callable
from typing import IO, NamedTuple, NoReturn

from reliefcore.arrays import Routes
from reliefcore.errors import InputError
from reliefcore.problem import Problem
from reliefcore.processes import descendants, kill
from reliefcore.run import Run

_REPORT_SECONDS = 0.05
#: Marks the cause of a failure among whatever the solver has printed.
FAILURE = "the task failed: "


class Order(NamedTuple):
    task: Callable[[Run], None]
    problem: Problem
    routes: Routes
    route_types: list[int]
    #: By `time.time`, the one clock that two processes are sure to share.
    deadline: float
    seed: int
    threads: int
    #: Holds the temporary files of this child and its solver.
    folder: str


class News(NamedTuple):
    """The child's whole state, so that any one message makes up for those before it."""

    routes: Routes
    route_types: list[int]
    bound: float
    start_value: float | None
    warnings: list[str]
    statistics: dict[str, float]
    #: The cause, if the task raised an InputError.
    refusal: str | None = None


class _Reporter:
    """Sends the run's state whenever it has changed."""

    def __init__(self, run: Run, pipe: IO[bytes]) -> None:
        self.run, self.pipe = run, pipe
        self.sent: News | None = None

    def report(self, refusal: str | None = None) -> None:
        run = self.run
        with run.lock:
            notes = list(run.warnings), dict(run.statistics), refusal
            news = News(run.routes, run.route_types, run.bound, run.start_value, *notes)
            if news != self.sent:
                self.pipe.write(pickle.dumps(news))
                self.pipe.flush()
                self.sent = news

    def keep_reporting(self) -> None:
        while True:
            self.report()
            time.sleep(_REPORT_SECONDS)


def main(requests: IO[bytes], replies: IO[bytes]) -> NoReturn:
    order: Order = pickle.load(requests)
    threading.Thread(target=_die_with_parent, args=(requests, order.folder), daemon=True).start()

    run = Run(order.problem, max(0.0, order.deadline - time.time()), order.seed, order.threads)
    run.offer(order.routes, order.route_types)
    reporter = _Reporter(run, replies)
    threading.Thread(target=reporter.keep_reporting, daemon=True).start()
    status, refusal = 1, None
    try:
        order.task(run)
        status = 0
    except InputError as error:
        status, refusal = 0, str(error)
    except Exception as error:
        print(f"\n{FAILURE}{type(error).__name__}:", *str(error).split(), file=sys.stderr, flush=True)
    finally:
        reporter.report(refusal)
        os._exit(status)  # taking a large Pyomo model apart would take seconds


def _die_with_parent(lifeline: IO[bytes], folder: str) -> None:
    """However the parent ends, the system closes its end of the pipe."""
    lifeline.read(1)
    kill(descendants(os.getpid()))
    shutil.rmtree(folder, ignore_errors=True)
    os._exit(1)
