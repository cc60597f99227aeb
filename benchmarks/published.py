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
    vehicles: int
    capacitated: bool
    rounding: str
    count_return: bool
    value: float
    #: By how much the value may be off, as values on unrounded distances are printed to few decimals.
    precision: float
    source: str

    @property
    def folder(self) -> str:
        return self.file.partition("/")[0]

    def problem(self, data: Path) -> rr.Problem:
        instance = rr.read(find(data, self.file), self.rounding, ignore_unsupported=True)
        capacity = None if self.capacitated else math.inf
        return rr.Problem(instance, self.objective, self.vehicles, capacity, count_return=self.count_return)


def published(table: str = "published.csv") -> list[Published]:
    with Path(__file__).with_name(table).open(encoding="utf-8", newline="") as file:
        return [
            Published(
                *(row["file"], row["objective"], int(row["vehicles"]), row["capacity"] == "file"),
                *(row["rounding"], row["count_return"] == "yes", float(row["value"])),
                10.0 ** -len(row["value"].partition(".")[2][:2]) if row["rounding"] == "exact" else 0,
                row["source"],
            )
            for row in csv.DictReader(file)
        ]


def find(data: Path, file: str) -> Path:
    """The file of that name, at any depth of the folder."""
    for path in data.rglob(Path(file).name):
        return path
    raise rr.InputError(f"holds no file named {Path(file).name}", data)
