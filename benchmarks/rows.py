"""The rows of the benchmark: which problems, how long, and beside which peers."""

import csv
import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

import reliefroute as rr
from benchmarks import everyday
from benchmarks.published import Published, find, published
from reliefroute.studies.datasets import figure10_instances, table_instances


@dataclass(frozen=True)
class Case:
    problem: rr.Problem
    rounding: str = "nearest"
    #: A published value or a known optimum, and how precisely it is printed.
    known: float | None = None
    precision: float = 0
    #: Whether it is a whole file of the literature, so that its optimum is worth listing.
    citable: bool = True
    entry: Published | None = None


@dataclass(frozen=True)
class Row:
    title: str
    cases: Callable[[Path], Iterator[Case]]
    method: str
    seconds: float
    peers: tuple[str, ...] = ()
    #: An exact peer uses up its limit on most problems, so by default it gets one problem in this many.
    peer_every: int = 1


def _figure10(*objectives: str) -> Callable[[Path], Iterator[Case]]:
    def cases(data: Path) -> Iterator[Case]:
        with (Path(__file__).parents[1] / "tests/reference/figure10-optima.csv").open() as file:
            optima = {
                (r["instance"], r["objective"], int(r["vehicles"])): r["optimum"]
                for r in csv.DictReader(file)
            }
        for instance in figure10_instances(data):
            for objective in objectives:
                for vehicles in (1, 2):
                    problem = rr.Problem(instance, objective, vehicles, math.inf)
                    yield Case(
                        problem, known=float(optima[instance.name, objective, vehicles]), citable=False
                    )

    return cases


def _fleets(instance: rr.Instance) -> Iterator[tuple[int, int | None]]:
    """The seven fleets of the paper's tables, as vehicles and stop limits."""
    yield 1, None
    for vehicles in (5, 10):
        tight = math.ceil(instance.sites / vehicles)
        yield from ((vehicles, stops) for stops in (tight, math.ceil((tight + instance.sites) / 2), None))


def _tables(every: int) -> Callable[[Path], Iterator[Case]]:
    def cases(data: Path) -> Iterator[Case]:
        for instance in table_instances(data, ["A", "B"])[::every]:
            for objective in ("minsum", "minmax"):
                for vehicles, stops in _fleets(instance):
                    yield Case(rr.Problem(instance, objective, vehicles, math.inf, stops))

    return cases


def _all_tables(data: Path) -> Iterator[Case]:
    for instance in table_instances(data):
        for objective in ("cost", "minsum", "minmax"):
            for vehicles, stops in _fleets(instance):
                yield Case(rr.Problem(instance, objective, vehicles, math.inf, stops), citable=False)


def _everyday(
    problems: Callable[[], Iterator[tuple[str, everyday.Posed]]],
) -> Callable[[Path], Iterator[Case]]:
    return lambda _: (
        Case(rr.Problem(rr.Instance.from_matrix(times, **places, name=name), **rules), citable=False)
        for name, (times, places, rules) in problems()
    )


def _loaded_minmax(data: Path) -> Iterator[Case]:
    """With each file's own demands, capacity and fleet, which the tables' instances do not keep."""
    files = (find(data, f"{instance.name}.vrp") for instance in table_instances(data, ["A", "B"]))
    return (Case(rr.Problem(rr.read(file), "minmax")) for file in files)


def _largest_augerat(data: Path) -> Iterator[Case]:
    instance = rr.read(find(data, "A-n80-k10.vrp"))
    for objective in ("cost", "minsum", "minmax"):
        yield from (
            Case(rr.Problem(instance, objective, k, math.inf, stops)) for k, stops in _fleets(instance)
        )


def _from_literature(
    wanted: Callable[[Published], bool], places: range = range(9999), table: str = "published.csv"
) -> Callable[[Path], Iterator[Case]]:
    def cases(data: Path) -> Iterator[Case]:
        for entry in filter(wanted, published(table)):
            problem = entry.problem(data)
            if problem.sites + 1 in places:
                yield Case(problem, entry.rounding, entry.value, entry.precision, entry=entry)

    return cases


def _of(folders: str, objective: str, places: range = range(9999)) -> Callable[[Path], Iterator[Case]]:
    """The published problems of these folders; for CMT, only those with the files' capacities."""
    return _from_literature(
        lambda p: (
            p.folder in folders.split() and p.objective == objective and (p.capacitated or p.vehicles == 1)
        ),
        places,
    )


def _further(is_minmax: bool, places: range) -> Callable[[Path], Iterator[Case]]:
    return _from_literature(lambda p: (p.objective == "minmax") == is_minmax, places, "published-more.csv")


def _ruled(folders: str, sites: range) -> Callable[[Path], Iterator[Case]]:
    places = range(sites.start + 1, sites.stop + 1)
    return _from_literature(lambda p: p.folder in folders.split(), places, "published-rules.csv")


def _shifts(data: Path) -> Iterator[Case]:
    """Files with a limit on a route's duration. Two of them have no value in our table."""
    listed = {entry.file: entry for entry in published("published-rules.csv")}
    for file in ("CMT/CMT6.vrp", "CMT/CMT7.vrp", "Cordeau/p13", "Cordeau/p14", "Cordeau/pr01"):
        entry = listed.get(file) or replace(listed["Cordeau/p13"], file=file, value=0, proven=False)
        yield Case(entry.problem(data), entry.rounding, entry.value or None, entry.precision, entry=entry)


def _thousand(data: Path) -> Iterator[Case]:
    yield Case(rr.Problem(rr.read(find(data, "X-n1001-k43.vrp")), "minsum"))


_FOR_COST = "Solomon Cordeau HFVRP CMT"
_CP_SAT = ("CP-SAT",)
ROWS = {
    "figure10-minsum": Row("Figure 10, minsum", _figure10("minsum"), "auto", 10, _CP_SAT, 5),
    "figure10-minmax": Row("Figure 10, minmax", _figure10("minmax"), "auto", 10, _CP_SAT, 5),
    "tables": Row("Tables, every fifth A and B file", _tables(5), "auto", 30, _CP_SAT, 15),
    "all-tables": Row("Tables, all 1,281 problems", _all_tables, "auto", 60),
    "minsum": Row("minsum, A and B", _of("A B", "minsum"), "auto", 60, _CP_SAT, 25),
    "trp": Row("Latency, TRP-S50", _of("TRP", "minsum", range(50, 60)), "auto", 60, _CP_SAT, 10),
    "latency": Row(
        "Latency, TSPLIB to 58 places", _of("tsplib", "minsum", range(59)), "auto", 120, _CP_SAT, 10
    ),
    "tours": Row("cost, TSPLIB to 107 places", _of("tsplib", "cost", range(108)), "auto", 30, _CP_SAT, 6),
    "cost": Row("cost, A and B", _of("A B", "cost"), "auto", 60, _CP_SAT, 25),
    "paper-20": Row("The paper's heuristic, 15 to 20 sites", _figure10("minsum", "minmax"), "paper", 60),
    "paper-80": Row("The paper's heuristic, 79 sites", _largest_augerat, "paper", 60),
    "search-minsum": Row("Search, minsum, A and B", _of("A B", "minsum"), "search", 2, ("OR-Tools",)),
    "search-cost": Row("Search, cost, A and B", _of("A B", "cost"), "search", 1, ("PyVRP",)),
    "search-rules": Row(
        "Search, cost, 100 sites with rules", _ruled(_FOR_COST, range(100, 101)), "search", 5, ("PyVRP",)
    ),
    "search-cmt-minsum": Row("Search, minsum, CMT", _of("CMT", "minsum"), "search", 10, ("OR-Tools",)),
    "search-cmt-minmax": Row("Search, minmax, CMT", _of("CMT", "minmax"), "search", 10, ("OR-Tools",)),
    "thousand": Row("minsum, X-n1001-k43", _thousand, "auto", 30, ("OR-Tools",)),
    "larger-latency": Row(
        "Latency, TSPLIB of 70 to 107 places", _of("tsplib", "minsum", range(70, 108)), "auto", 60
    ),
    "larger-minsum": Row("minsum, CMT", _of("CMT", "minsum"), "auto", 30),
    "larger-tours": Row("cost, si175 and dsj1000", _of("tsplib", "cost", range(108, 9999)), "auto", 60),
    "everyday-30": Row("Everyday, 30 sites", _everyday(partial(everyday.grid, 30, 0)), "auto", 10),
    "everyday-50": Row("Everyday, 50 sites", _everyday(partial(everyday.grid, 50, 0)), "auto", 60),
    "everyday-100": Row("Everyday, 100 sites", _everyday(partial(everyday.grid, 100, 0)), "auto", 60),
    "loaded-towns": Row("Towns with a tight capacity", _everyday(everyday.loaded), "auto", 60),
    "loaded-minmax": Row("minmax, A and B", _loaded_minmax, "auto", 60),
    "minmax-tours": Row("Min-max tours to 52 places", _further(True, range(53)), "auto", 120),
    "larger-minmax-tours": Row(
        "Min-max tours of 76 to 150 places", _further(True, range(53, 151)), "auto", 120
    ),
    "further": Row("TRP, TSPLIB latency, F, M and X to 150 sites", _further(False, range(152)), "auto", 120),
    "solomon-25": Row("Solomon, 25 sites", _ruled("Solomon", range(26)), "auto", 30),
    "rules-50": Row(
        "Solomon, Cordeau, HFVRP and MDCCVRP, 26 to 50 sites",
        _ruled("Solomon Cordeau HFVRP MDCCVRP", range(26, 51)),
        "auto",
        60,
    ),
    "depots-25": Row("MDCCVRP to 25 sites", _ruled("MDCCVRP", range(26)), "auto", 60),
    "solomon-100": Row("Solomon, 100 sites", _ruled("Solomon", range(100, 101)), "auto", 120),
    "shifts": Row("CMT6, CMT7, Cordeau p13, p14 and pr01", _shifts, "auto", 120),
    "everyday-rules": Row(
        "Everyday with rules, 30 sites", _everyday(partial(everyday.ruled, 30, 0)), "auto", 60
    ),
    "larger-rules": Row(
        "Cordeau, HFVRP, MDCCVRP and CMT, over 50 sites",
        _ruled("Cordeau HFVRP MDCCVRP CMT", range(51, 9999)),
        "auto",
        5,
    ),
    "published": Row("Every published value", _from_literature(lambda _: True), "auto", 3),
}
