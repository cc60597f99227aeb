"""Values that others have published, each with its conventions and its source. No solver reads them."""

import csv
import math
from dataclasses import dataclass
from pathlib import Path

import reliefroute as rr


@dataclass(frozen=True)
class Published:
    file: str
    objective: str
    #: None takes the file's fleet.
    vehicles: int | None
    capacitated: bool
    rounding: str
    count_return: bool
    value: float
    #: By how much the value may be off, as values on unrounded distances are printed to few decimals.
    precision: float
    source: str
    #: Whether the file's windows, route limit, depots and vehicle types count, and how many of its sites.
    ruled: bool = False
    first: int | None = None
    #: Whether the source, or another exact solver, has proven it.
    proven: bool = False

    @property
    def folder(self) -> str:
        return self.file.partition("/")[0]

    def problem(self, data: Path) -> rr.Problem:
        instance = rr.read(find(data, self.file), self.rounding, ignore_unsupported=not self.ruled)
        instance = instance.first(self.first) if self.first else instance
        capacity = None if self.capacitated else math.inf
        return rr.Problem(instance, self.objective, self.vehicles, capacity, count_return=self.count_return)


def published(table: str = "published.csv") -> list[Published]:
    with Path(__file__).with_name(table).open(encoding="utf-8", newline="") as file:
        return [_entry(row) for row in csv.DictReader(file)]


def _entry(row: dict[str, str]) -> Published:
    """The table of problems with rules has no column for the capacity or the return."""
    decimals, whole = len(row["value"].partition(".")[2][:2]), row["rounding"] not in ("exact", "floor-tenth")
    return Published(
        *(row["file"], row["objective"], int(row["vehicles"] or 0) or None),
        capacitated=row.get("capacity", "file") == "file",
        rounding=row["rounding"],
        count_return=row.get("count_return") == "yes",
        value=float(row["value"]),
        precision=0 if whole else 10.0**-decimals if row["rounding"] == "exact" else 1e-6,
        source=row["source"],
        proven=row.get("status") in ("optimal", "confirmed"),
        ruled="first" in row,
        first=int(row.get("first") or 0) or None,
    )


def find(data: Path, file: str) -> Path:
    """The file of that name, at any depth of the folder."""
    for path in [data / file] if (data / file).is_file() else data.rglob(Path(file).name):
        return path
    raise rr.InputError(f"holds no file named {Path(file).name}", data)
