"""Finished solves on disk: one JSON file each, named by its job's key and written atomically."""

import json
import math
import tempfile
from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path

import platformdirs

from reliefcore.errors import InputError
from reliefcore.result import Result, Status
from reliefroute.batch.jobs import Job
from reliefroute.formats.atomic import write_atomically
from reliefroute.solving.merging import merge
from reliefroute.version import __version__
from verify.checker import check

#: The number in every saved solve. A change of meaning, or of `Job.key`, needs a new one.
FORMAT = 1


@dataclass(frozen=True)
class Solve:
    result: Result
    #: The longest time limit that an attempt has had in full; None if each was cut short.
    time_limit: float | None

    def answers(self, job: Job) -> bool:
        """Whether solving the job again would add nothing."""
        if self.result.status in (Status.OPTIMAL, Status.INFEASIBLE):
            return True
        if self.time_limit is None:
            return False
        ends_by_itself = job.method == "paper" or job.iterations is not None
        return job.time_limit <= self.time_limit or (ends_by_itself and self.result.seconds < self.time_limit)


class Store:
    """With no folder, solves are kept only as long as this object."""

    def __init__(self, folder: Path | None, say: Callable[[str], None]) -> None:
        self.folder, self._say = folder, say
        self._solves: dict[str, Solve | None] = {}

    def require_writable(self) -> None:
        if self.folder is not None:
            require_folder(self.folder)

    def get(self, job: Job) -> Solve | None:
        if job.key not in self._solves:
            self._solves[job.key] = self._read(job)
        return self._solves[job.key]

    def put(self, job: Job, solve: Solve) -> None:
        if self.folder is not None:
            saved = {
                "format": FORMAT,
                "release": __version__,
                "instance": job.problem.instance.name,
                "terms": job.terms(),
                "time_limit": "none" if solve.time_limit == math.inf else solve.time_limit,
                "statistics": {k: float(v) for k, v in solve.result.statistics.items() if math.isfinite(v)},
                "result": solve.result.to_dict(),
            }
            write_atomically(self.folder / f"{job.key}.json", json.dumps(saved, allow_nan=False) + "\n")
        self._solves[job.key] = solve

    def _read(self, job: Job) -> Solve | None:
        if self.folder is None or not (path := self.folder / f"{job.key}.json").is_file():
            return None
        try:
            saved = json.loads(path.read_bytes())
            if saved["format"] == FORMAT:
                return _checked(job, saved)
        except (OSError, ValueError, KeyError, TypeError) as error:
            self._say(f"{path} is damaged ({error}); that solve counts as missing")
            return None
        raise InputError(f"this release reads saved solves of format {FORMAT}, got {saved['format']!r}", path)


def cache_folder() -> Path | None:
    """A folder for solves in the user's cache, apart for each release; None if it cannot be written."""
    folder = platformdirs.user_cache_path("reliefroute") / f"solves-{__version__}"
    try:
        require_folder(folder)
    except InputError:
        return None
    return folder


def require_folder(folder: Path) -> None:
    """Make the folder, or refuse it before any time is spent on solving."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError as error:
        raise InputError(f"cannot write to this folder: {error.strerror}", folder) from None


def _checked(job: Job, saved: dict) -> Solve:
    """A saved plan passes through the checker again, and its status is derived again from value and bound."""
    origin = {"release": saved.get("release"), "seed": job.seed}  # which 0.1.0 did not put in the result
    result = replace(Result.from_dict(origin | saved["result"]), statistics=dict(saved["statistics"]))
    if result.routes:
        verdict = check(job.problem, result.routes, result.route_types)
        if verdict.violations or not math.isclose(verdict.value or 0, result.value or 0):
            raise ValueError("its plan is infeasible or has another value")
    limit = math.inf if saved["time_limit"] == "none" else saved["time_limit"]
    return Solve(merge(job.problem, [result]), None if limit is None else float(limit))
