"""How many whole frontiers are proven: `python -m benchmarks.frontiers [--every N] [SET ...]`."""

import argparse
import os
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import reliefroute as rr
from benchmarks import everyday
from benchmarks.rows import ROWS


def _figure10(data: Path) -> Iterator[rr.Problem]:
    return (case.problem for name in ("minsum", "minmax") for case in ROWS[f"figure10-{name}"].cases(data))


def _towns(data: Path) -> Iterator[rr.Problem]:
    for path in everyday.TOWNS:
        for unloading in (0, 20):
            times, places, rules = everyday.towns(path, 20, "people", 3, unloading)
            yield rr.Problem(
                rr.Instance.from_matrix(times, **places, name=f"{path.stem} {unloading}"), **rules
            )


def _augerat(data: Path) -> Iterator[rr.Problem]:
    problems = [rr.Problem(rr.read(file)) for file in sorted(data.rglob("A-n*.vrp"))]
    return (replace(p, objective=name) for name in ("minsum", "minmax") for p in problems if p.sites <= 45)


SETS = {"figure10": (_figure10, 10), "towns": (_towns, 60), "augerat": (_augerat, 300)}


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.frontiers", description=__doc__)
    parser.add_argument("sets", nargs="*", help=f"any of {', '.join(SETS)}; by default all")
    parser.add_argument("--data", type=Path, default=os.environ.get("RELIEFROUTE_DATA"))
    parser.add_argument("--every", type=int, default=1, metavar="N", help="take one problem in N of each set")
    arguments = parser.parse_args()
    if arguments.data is None or set(arguments.sets) - set(SETS):
        parser.error(
            f"name the benchmark files with --data or RELIEFROUTE_DATA, and sets among {', '.join(SETS)}"
        )
    print("set,instance,objective,vehicles,plans,complete,seconds")
    for name in arguments.sets or SETS:
        problems, seconds = SETS[name]
        for problem in list(problems(arguments.data))[:: arguments.every]:
            front = rr.frontier(problem, seconds, threads=1)
            posed = (name, problem.instance.name, problem.objective, problem.vehicles)
            print(*posed, len(front.results), front.complete, f"{front.seconds:.2f}", sep=",", flush=True)


if __name__ == "__main__":
    main()
