"""What Tables 1 to 7 hold, and their cells: ours beside the paper's."""

import csv
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cache
from importlib.resources import files
from statistics import fmean
from typing import NamedTuple

from reliefroute.studies.datasets import STANDS_IN_FOR
from reliefroute.studies.tables.fleets import HALFWAY, ONE_VEHICLE, TIGHT, UNLIMITED, Fleet
from reliefroute.studies.tables.solves import Row

STATISTICS: dict[str, Callable[[list[float]], float]] = {"min": min, "max": max, "avg": fmean}

#: The paper's names for the measures and for each objective's plan.
_MEASURES = {"minmax": "la", "minsum": "sa", "cost": "c", "upper_semideviation": "us"}
_PLANS = {"minmax": "MM", "minsum": "MS", "cost": "VRP"}


class Ratio(NamedTuple):
    """One measure of the plan for objective `above`, over the same measure of the plan for `below`."""

    measure: str
    above: str
    below: str
    fleet: Fleet

    @property
    def name(self) -> str:
        measure = _MEASURES[self.measure]
        name = f"{measure}({_PLANS[self.above]})/{measure}({_PLANS[self.below]})"
        return name.replace("VRP", "TSP") if self.fleet == ONE_VEHICLE else name

    def samples(self, rows: Sequence[Row]) -> Iterator["Sample"]:
        """The ratio for each instance that has both plans."""
        found = {(row.instance, row.objective): row for row in rows if row.fleet == self.fleet}
        for (instance, objective), above in found.items():
            if objective == self.above:
                below = found[instance, self.below]
                top, bottom = getattr(above, self.measure), getattr(below, self.measure)
                if top is not None and bottom:
                    yield Sample(instance, top / bottom, above.proven and below.proven)


class Sample(NamedTuple):
    instance: str
    ratio: float
    proven: bool


class Table(NamedTuple):
    number: int
    title: str
    #: In the order of the paper's columns.
    ratios: list[Ratio]


def _against_cost(objective: str, fleets: list[Fleet]) -> list[Ratio]:
    """What the objective gains on its own measure, what it costs, and what it gains in equity."""
    terms = [
        (objective, "cost", objective),
        ("cost", objective, "cost"),
        ("upper_semideviation", "cost", objective),
    ]
    return [Ratio(*term, fleet) for term in terms for fleet in fleets]


def _levels(vehicles: int) -> list[Fleet]:
    return [Fleet(vehicles, level) for level in (TIGHT, HALFWAY, UNLIMITED)]


_TIGHT_FLEETS = [ONE_VEHICLE, Fleet(5, TIGHT), Fleet(10, TIGHT)]
_ONE_VEHICLE_TERMS = [
    *(("minmax", "cost", "minmax"), ("minmax", "minsum", "minmax")),
    *(("minsum", "cost", "minsum"), ("minsum", "minmax", "minsum")),
    *(("cost", "minmax", "cost"), ("cost", "minsum", "cost")),
    *(("upper_semideviation", "cost", "minmax"), ("upper_semideviation", "cost", "minsum")),
    ("upper_semideviation", "minmax", "minsum"),
]
TABLES = (
    Table(1, "One vehicle, three objectives", [Ratio(*term, ONE_VEHICLE) for term in _ONE_VEHICLE_TERMS]),
    Table(2, "minmax as the fleet grows, tight stop limit", _against_cost("minmax", _TIGHT_FLEETS)),
    Table(3, "minsum as the fleet grows, tight stop limit", _against_cost("minsum", _TIGHT_FLEETS)),
    Table(4, "minmax as the stop limit loosens, 5 vehicles", _against_cost("minmax", _levels(5))),
    Table(5, "minsum as the stop limit loosens, 5 vehicles", _against_cost("minsum", _levels(5))),
    Table(6, "minmax as the stop limit loosens, 10 vehicles", _against_cost("minmax", _levels(10))),
    Table(7, "minsum as the stop limit loosens, 10 vehicles", _against_cost("minsum", _levels(10))),
)


@dataclass(frozen=True)
class Cell:
    """One ratio over one set of instances. `ours` and `paper` map "min", "max" and "avg" to a figure."""

    set: str
    ratio: Ratio
    ours: dict[str, float]
    paper: dict[str, float]
    #: The number of instances, and of those for which both plans are proven optimal.
    instances: int
    proven: int
    #: Whether the paper's average is a misprint.
    misprint: bool


def cells(table: Table, rows: Sequence[Row]) -> list[Cell]:
    made = []
    for name in dict.fromkeys(row.set for row in rows):
        members, papers_set = [row for row in rows if row.set == name], STANDS_IN_FOR.get(name, name)
        for column, ratio in enumerate(table.ratios):
            samples = list(ratio.samples(members))
            values = [sample.ratio for sample in samples]
            ours = {key: statistic(values) for key, statistic in STATISTICS.items() if values}
            paper = {
                key: line[column] for key, line in published().get((table.number, papers_set), {}).items()
            }
            # These four averages repeat those of Tables 4 and 5, and one lies below its own minimum.
            misprint = table.number in (6, 7) and papers_set == "Augerat-A" and column in (1, 2)
            made.append(
                Cell(name, ratio, ours, paper, len(samples), sum(s.proven for s in samples), misprint)
            )
    return made


@cache
def published() -> dict[tuple[int, str], dict[str, list[float]]]:
    """Campbell, Vandenbussche and Hermann's figures: by table and set, each statistic's nine columns."""
    figures: dict[tuple[int, str], dict[str, list[float]]] = {}
    lines = files(__package__).joinpath("published.csv").read_text(encoding="utf-8").splitlines()
    for table, name, statistic, *columns in csv.reader(lines[1:]):
        figures.setdefault((int(table), name), {})[statistic] = [float(figure) for figure in columns]
    return figures
