"""The state of one solve. Methods report to it as they go, so nothing is lost however they end."""

import math
import threading
import time

import numpy as np

from reliefcore import measures
from reliefcore.arrays import Routes, RoutesLike
from reliefcore.errors import SolverFault
from reliefcore.problem import Problem
from reliefcore.result import Progress, Status

#: On fractional data a plan is optimal once the bound is within this share of its value.
PROOF_TOLERANCE = 1e-6

#: Two sums of the same terms in different orders differ by less than this share.
ROUND_OFF = 1e-12

#: A prover lets a running sum pass its limit by this share, so that round-off never rules out a plan.
SUM_SLACK = 1e-10


class Run:
    """The clock, the best plan and the best bound of one solve. Safe to share between threads."""

    def __init__(self, problem: Problem, time_limit: float = math.inf, seed: int = 0, threads: int = 1):
        self.problem = problem
        self.time_limit = time_limit
        self.seed = seed
        self.threads = threads
        self.method = ""
        self.routes: Routes = []
        self.route_types: list[int] = []
        self.value = math.inf  # infinite until there is a plan
        self.bound = -math.inf  # infinite once it is proven that there is none
        self.start_value: float | None = None
        self.warnings: list[str] = []
        self.trace: list[Progress] = []
        self.statistics: dict[str, float] = {}
        #: The work done, in seconds of a nominal machine. It is counted and not timed, so whatever is
        #: decided by it is decided alike in every run.
        self.work = 0.0
        self.second_core_at = -math.inf
        self._began = time.monotonic()
        #: Set by `stop`. It is an array so that a compiled kernel can watch it.
        self.stop_flag = np.zeros(1, dtype=bool)
        #: Whether the caller has stopped waiting. A method may also `stop` the run, to end its own threads.
        self.abandoned = False
        self.lock = threading.RLock()

    def restart_clock(self) -> None:
        self._began = time.monotonic()

    @property
    def seconds(self) -> float:
        return time.monotonic() - self._began

    @property
    def seconds_left(self) -> float:
        return 0.0 if self.stop_flag[0] else max(0.0, self.time_limit - self.seconds)

    def spend(self, work: float) -> None:
        self.work += work

    def note_second_core(self) -> None:
        """The proof has use for a second core just now, so other work should leave it free."""
        self.second_core_at = self.seconds

    def stop(self) -> None:
        """Ask the method to return as soon as it can."""
        self.stop_flag[0] = True

    @property
    def status(self) -> Status:
        if not self.routes:
            return Status.INFEASIBLE if self.bound == math.inf else Status.UNKNOWN
        slack = 0 if self.problem.integral else PROOF_TOLERANCE * self.value
        return Status.OPTIMAL if self.value - self.bound <= slack else Status.FEASIBLE

    @property
    def finished(self) -> bool:
        """Whether the method should return: it has a proof, time is up, or it was asked to stop.

        Every method looks at this at least a few times a second.
        """
        return self.seconds_left == 0 or self.status in (Status.OPTIMAL, Status.INFEASIBLE)

    def offer(self, routes: RoutesLike, types: measures.Types = None, *, accept_tie: bool = False) -> bool:
        """Keep the routes if they are a feasible plan and better than the best so far.

        `types` has each route's vehicle type. Without it, the best assignment is taken.
        """
        plan = [[int(site) for site in route] for route in routes if len(route)]
        if types is not None:
            types = [index for index, route in zip(types, routes, strict=True) if len(route)]
        if (types := measures.feasible_types(self.problem, plan, types)) is None:
            return False
        value = measures.value(self.problem, plan, types=types)
        noise = 0 if self.problem.integral else ROUND_OFF * value
        with self.lock:
            if value - noise > self.value or (value + noise >= self.value and not accept_tie):
                return False
            if self._contradicts(self.bound, value):
                self.warn(f"a plan of value {value:g} disproved the bound {self.bound:g}, which was dropped")
                self.bound = -math.inf
                self.trace = [point._replace(bound=None) for point in self.trace]
            self.routes, self.route_types = plan, types
            self.value, self.bound = value, min(self.bound, value)
            self._record()
        return True

    def raise_bound(self, bound: float) -> None:
        """Record that no plan has a value below `bound`; infinity says that there is no plan.

        The caller has already allowed for its own numerical error: on whole-number data the bound is
        rounded up as it stands.
        """
        if self.problem.integral and math.isfinite(bound):
            bound = math.ceil(bound)
        with self.lock:
            if self._contradicts(bound, self.value):
                raise SolverFault(f"the bound {bound:g} lies above a known plan of value {self.value:g}")
            bound = min(max(bound, 0.0), self.value)
            if bound > self.bound:
                self.bound = float(bound)
                self._record()

    def warn(self, message: str) -> None:
        if message not in self.warnings:
            self.warnings.append(message)

    def progress(self) -> Progress:
        with self.lock:
            value, bound = (x if math.isfinite(x) else None for x in (self.value, self.bound))
            return Progress(self.seconds, value, bound)

    def _record(self) -> None:
        self.trace.append(self.progress())

    def _contradicts(self, bound: float, value: float) -> bool:
        return bound > value * (1 if self.problem.integral else 1 + PROOF_TOLERANCE)
