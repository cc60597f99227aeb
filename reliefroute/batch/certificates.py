"""A certificate for each of many results, each in a file of its own."""

import contextlib
import re
from collections.abc import Iterable
from concurrent.futures import FIRST_COMPLETED, Future, wait
from dataclasses import replace
from os import PathLike
from pathlib import Path
from time import sleep

from reliefcore.result import Result
from reliefcore.run import PROOF_TOLERANCE
from reliefcore.validation import whole_number
from reliefroute.batch import worker
from reliefroute.batch.jobs import COMPILING, stop_if_asked
from reliefroute.batch.pool import open_pool
from reliefroute.batch.progress import Meter
from reliefroute.batch.runner import POLL_SECONDS
from reliefroute.batch.store import require_folder
from reliefroute.formats.certificates import save_certificate
from reliefroute.solving.certifying import certified
from reliefroute.solving.preparation import available_cores
from verify.certificates.reading import Refusal, load


def save_certificates(
    results: Iterable[Result | None],
    folder: str | PathLike[str],
    time_limit: float = 60,
    workers: int | None = None,
    scheduler: str | None = None,
    progress: bool = False,
) -> list[Path]:
    """Certify each result, for up to `time_limit` seconds, and return the files that the folder has for them.

    A file is named after its problem. One that already proves a plan as good optimal is left as it is.
    """
    require_folder(Path(folder))
    named = _named(filter(None, results), Path(folder))
    waiting = [path for path, result in named.items() if not _settled(path, result)]
    workers = available_cores() if workers is None else whole_number("jobs", workers, 1)
    running: dict[Future, Path] = {}
    with Meter(progress, "certificates") as meter, contextlib.ExitStack() as stack:
        pool = (
            stack.enter_context(contextlib.closing(open_pool(workers, scheduler, meter.say)))
            if waiting
            else None
        )
        while pool is not None and (waiting or running):
            while waiting and len(running) < pool.slots():
                path = waiting.pop(0)
                running[pool.submit(_certify, (named[path], time_limit))] = path
            if not running:  # a cluster without workers
                sleep(POLL_SECONDS)
            for future in wait(running, POLL_SECONDS, FIRST_COMPLETED).done:
                path = running.pop(future)
                for remark in _keep(future, path, named[path]):
                    meter.say(f"{path.name}: {remark}")
            meter.show(len(named) - len(waiting) - len(running), len(named), None)
        settled = sum(_settled(path, result) for path, result in named.items())
        meter.say(f"{settled} of {len(named)} results are certified in full, in {folder}")
    return [path for path in named if path.exists()]


def _named(results: Iterable[Result], folder: Path) -> dict[Path, Result]:
    named: dict[Path, Result] = {}
    for result in results:
        problem = result.problem
        assert problem is not None
        name = re.sub(r"[^\w.-]+", "-", problem.instance.name or "problem").lstrip(".")[:100]
        stops = "" if problem.max_stops is None else f"-Q{problem.max_stops}"
        stem, copies = f"{name}-{problem.objective}-k{problem.vehicles}{stops}", 1
        while (path := folder / f"{stem}{f'-{copies}' * (copies > 1)}.json.gz") in named:
            copies += 1
        named[path] = result
    return named


def _saved_bound(path: Path, result: Result) -> float:
    """What the file claims for this very problem. `reliefroute verify` says whether that is so."""
    from mipmodels.certifying.document import statement

    assert result.problem is not None
    with contextlib.suppress(Refusal, KeyError, TypeError, ValueError):
        if (saved := load(path))["problem"] == statement(result.problem):
            return float("inf" if saved["bound"] is None else saved["bound"])
    return -1


def _settled(path: Path, result: Result) -> bool:
    assert result.problem is not None
    slack = 0 if result.problem.integral else PROOF_TOLERANCE
    return _saved_bound(path, result) >= (
        float("inf") if result.value is None else result.value * (1 - slack)
    )


def _certify(task: tuple[Result, float]) -> Result:
    """In a worker."""
    result = certified(replace(task[0], warnings=[]), task[1], stop_if_asked, lambda: worker.say(COMPILING))
    return replace(result, problem=None)


def _keep(future: Future, path: Path, before: Result) -> list[str]:
    """Save the certificate, unless the file has a stronger one, and return what is to be said of it."""
    if error := "the cluster cancelled it" if future.cancelled() else future.exception():
        return [f"lost: {error}"]
    made = future.result().certificate
    if made is not None and (made["bound"] is None or made["bound"] >= _saved_bound(path, before)):
        save_certificate(made, path)
    return list(future.result().warnings)
