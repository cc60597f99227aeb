"""Writes the table of optima that `gap` ships, from docs/proven*.csv: `python -m benchmarks.proven`."""

import argparse
import csv
import io
import json
import math
import os
from collections.abc import Iterable, Iterator
from pathlib import Path

import reliefroute as rr
from benchmarks.published import find
from reliefroute.formats.atomic import write_atomically
from reliefroute.gaps.shipped import TABLE, key_of

PROVEN = Path(__file__).parents[1] / "docs/proven.csv"


def proven_lines(path: Path = PROVEN) -> list[dict[str, str]]:
    with path.open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def all_proven_lines() -> list[dict[str, str]]:
    """Those of proven.csv and of any table beside it, such as the one for problems with rules."""
    return [line for path in sorted(PROVEN.parent.glob("proven*.csv")) for line in proven_lines(path)]


def posed(lines: Iterable[dict[str, str]], data: Path) -> Iterator[tuple[dict[str, str], rr.Problem]]:
    """Each line of a table of plans, with its problem."""
    files = {path.stem: path for path in data.rglob("*") if path.suffix in (".vrp", ".tsp", ".atsp")}
    instances: dict[tuple[str, str], rr.Instance] = {}
    for line in lines:
        if "file" in line:
            yield line, _with_its_rules(line, data)
            continue
        name, rounding = line["instance"], line["rounding"]
        if name not in files:
            raise rr.InputError(f"holds no benchmark file named {name}", data)
        if (name, rounding) not in instances:
            instances[name, rounding] = rr.read(files[name], rounding, ignore_unsupported=True)
        limits = float(line["capacity"] or math.inf), int(line["max_stops"]) if line["max_stops"] else None
        terms = line["objective"], int(line["vehicles"]), *limits, line["count_return"] == "yes"
        yield line, rr.Problem(instances[name, rounding], *terms)


def _with_its_rules(line: dict[str, str], data: Path) -> rr.Problem:
    """Such a file poses most of the problem itself."""
    instance = rr.read(find(data, line["file"]), line["rounding"])
    instance = instance.first(int(line["first"])) if line["first"] else instance
    return rr.Problem(instance, line["objective"], int(line["vehicles"]) if line["vehicles"] else None)


def shipped_table(lines: Iterable[dict[str, str]], data: Path) -> str:
    """A line whose plan is not feasible, or has another value, is refused."""
    text = io.StringIO()
    table = csv.writer(text, lineterminator="\n")
    table.writerow(["key", "instance", "optimum", "routes"])
    for line, problem in posed(lines, data):
        name = line.get("instance") or line["file"]
        verdict = rr.check(problem, json.loads(line["routes"]))
        if verdict.violations or not math.isclose(verdict.value or 0, float(line["optimum"])):
            raise rr.InputError(f"the plan for {name} is not worth {line['optimum']}: {verdict}")
        table.writerow([key_of(problem), name, line["optimum"], line["routes"]])
    return text.getvalue()


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.proven", description=__doc__)
    parser.add_argument("--data", type=Path, default=os.environ.get("RELIEFROUTE_DATA"), help="the files")
    if (data := parser.parse_args().data) is None:
        parser.error("name the folder of benchmark files with --data or RELIEFROUTE_DATA")
    try:
        write_atomically(TABLE, shipped_table(all_proven_lines(), data))
    except rr.InputError as error:
        parser.error(str(error))
    print(f"wrote {TABLE}")


if __name__ == "__main__":
    main()
