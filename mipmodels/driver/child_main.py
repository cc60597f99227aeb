"""The child's side of child.py."""

import os
import pickle
import shutil
import sys
import threading
import time
import traceback
from typing import IO, NoReturn

from mipmodels.driver.child import News, Order, descendants, kill
from reliefcore.errors import InputError
from reliefcore.run import Run

_REPORT_SECONDS = 0.05


class _Reporter:
    """Sends the run's state whenever it has changed."""

    def __init__(self, run: Run, pipe: IO[bytes]) -> None:
        self.run, self.pipe = run, pipe
        self.sent: News | None = None

    def report(self, refusal: str | None = None) -> None:
        run = self.run
        with run.lock:
            news = News(
                run.routes, run.bound, run.start_value, list(run.warnings), dict(run.statistics), refusal
            )
            if news != self.sent:
                self.pipe.write(pickle.dumps(news))
                self.pipe.flush()
                self.sent = news

    def keep_reporting(self) -> None:
        while True:
            self.report()
            time.sleep(_REPORT_SECONDS)


def main() -> NoReturn:
    pipe = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # whatever a solver prints must not mix with the news
    order: Order = pickle.load(sys.stdin.buffer)
    threading.Thread(target=_die_with_parent, daemon=True).start()

    run = Run(order.problem, max(0.0, order.deadline - time.time()), order.seed, order.threads)
    run.offer(order.routes)
    reporter = _Reporter(run, pipe)
    threading.Thread(target=reporter.keep_reporting, daemon=True).start()
    status, refusal = 1, None
    try:
        order.task(run)
        status = 0
    except InputError as error:
        status, refusal = 0, str(error)
    except Exception:
        traceback.print_exc()
    finally:
        reporter.report(refusal)
        os._exit(status)  # taking a large Pyomo model apart would take seconds


def _die_with_parent() -> None:
    """However the parent ends, the system closes its end of the pipe."""
    os.read(0, 1)
    kill(descendants(os.getpid()))
    shutil.rmtree(sys.argv[1], ignore_errors=True)  # the folder that the parent made for this child
    os._exit(1)
