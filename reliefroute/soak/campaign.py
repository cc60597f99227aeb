"""A search for false proofs: the exact methods against the dynamic program, for as long as asked."""

import contextlib
import math
import time
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, Future, wait
from dataclasses import dataclass, field

from reliefcore.errors import InputError
from reliefcore.validation import non_negative, one_of, whole_number
from reliefroute.batch.pool import Pool, open_pool
from reliefroute.batch.progress import Meter
from reliefroute.batch.runner import POLL_SECONDS, compile_once
from reliefroute.soak.cases import RULES
from reliefroute.soak.certifying import CERTIFICATES
from reliefroute.soak.trial import Trial, Verdict, run_trial
from reliefroute.solving.methods import METHODS
from reliefroute.solving.preparation import available_cores
from reliefroute.solving.starts import HEURISTICS
from verify.dp import MAX_SITES_WITH_FLEET

EXACT_METHODS = (*(name for name in METHODS if name not in (*HEURISTICS, "dp")), CERTIFICATES)


@dataclass
class Tally:
    problems: int = 0
    #: The number of solves for each method and kind of verdict.
    counts: Counter[tuple[str, str]] = field(default_factory=Counter)
    faults: list[Verdict] = field(default_factory=list)
    unproven: list[Verdict] = field(default_factory=list)
    interrupted: bool = False

    def add(self, verdicts: list[Verdict]) -> None:
        self.problems += 1
        self.counts.update((verdict.method, verdict.kind) for verdict in verdicts)
        self.faults += [verdict for verdict in verdicts if verdict.kind == "fault"]
        self.unproven += [verdict for verdict in verdicts if verdict.kind == "unproven"]


def soak(
    count: int | None = None,
    seconds: float | None = None,
    methods: Sequence[str] = EXACT_METHODS,
    seed: int = 0,
    *,
    most_sites: int = 7,
    time_limit: float = 5,
    workers: int | None = None,
    progress: bool = False,
    on_fault: Callable[[Verdict], None] = lambda verdict: None,
    least_sites: int = 1,
    rules: str = "half",
) -> Tally:
    """Try the problems of seeds `seed`, `seed` + 1, ... until `count` are done, `seconds` pass, or Ctrl-C.

    `rules` says how many of the problems have rules of the road: "none", "half" or "all".
    """
    if count is None and seconds is None:
        raise InputError("the soak needs a count or a number of seconds")
    first = _first_trial(methods, seed, most_sites, time_limit, least_sites, rules)
    count = None if count is None else whole_number("count", count, 1)
    seconds = math.inf if seconds is None else non_negative("seconds", seconds)
    workers = available_cores() if workers is None else whole_number("jobs", workers, 1)
    tally = Tally()
    with (
        Meter(progress, "problems") as meter,
        contextlib.closing(open_pool(workers, None, meter.say)) as pool,
    ):
        try:
            compile_once(pool, ["dp", *HEURISTICS, *(name for name in first.methods if name in METHODS)])
            for verdicts in _trials(pool, first, count, seconds, meter):
                tally.add(verdicts)
                for verdict in verdicts:
                    if verdict.kind == "fault":
                        on_fault(verdict)
        except KeyboardInterrupt:
            tally.interrupted = True
    return tally


def _first_trial(
    methods: Sequence[str], seed: int, most_sites: int, time_limit: float, least_sites: int, rules: str
) -> Trial:
    if not methods:
        raise InputError(f"methods must name at least one of {', '.join(EXACT_METHODS)}")
    if whole_number("sites", most_sites, 1) > MAX_SITES_WITH_FLEET:
        raise InputError(
            f"sites must be at most {MAX_SITES_WITH_FLEET} for the dynamic program, got {most_sites}"
        )
    if whole_number("least sites", least_sites, 1) > most_sites:
        raise InputError(f"least sites must be at most sites, which is {most_sites}; got {least_sites}")
    names = tuple(one_of("methods", method, EXACT_METHODS) for method in dict.fromkeys(methods))
    return Trial(
        whole_number("seed", seed, 0),
        names,
        int(most_sites),
        non_negative("time_limit", time_limit),
        int(least_sites),
        one_of("rules", rules, RULES),
    )


def _trials(
    pool: Pool, first: Trial, count: int | None, seconds: float, meter: Meter
) -> Iterator[list[Verdict]]:
    """Each problem's verdicts as they arrive."""
    began, sent = time.monotonic(), 0
    running: dict[Future, Trial] = {}
    while True:
        while len(running) < pool.slots() and sent != count and time.monotonic() - began < seconds:
            trial = first._replace(seed=first.seed + sent)
            running[pool.submit(run_trial, trial)] = trial
            sent += 1
        if not running:
            return
        for future in wait(running, POLL_SECONDS, FIRST_COMPLETED).done:
            trial, error = running.pop(future), future.exception()
            yield [Verdict("worker", "fault", str(error), trial.command())] if error else future.result()
        done, spent = sent - len(running), time.monotonic() - began
        left = min(seconds - spent, spent / done * (count - done) if count and done else math.inf)
        meter.show(done, count, max(left, 0) if left < math.inf else None)
