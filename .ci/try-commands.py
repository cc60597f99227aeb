"""Usage: try-commands.py lowest|newest

Runs the installed package in the current folder. It is one process, so the kernels are loaded once.
"""

import csv
import shutil
import sys
from importlib.resources import files
from pathlib import Path
from runpy import run_path

import openpyxl

import reliefroute as rr
from reliefroute import examples

ROOT = Path(__file__).parents[1]
pages = run_path(str(ROOT / "tests/doc_examples.py"))


def expect(text: str, command: str) -> str:
    """The command must succeed, and print this text."""
    status, output = pages["run_command"](command)
    if status or text not in output or "solver failed" in output:
        sys.exit(f"{output}\n'reliefroute {command}' fails or does not print '{text}'")
    return output


def newest() -> None:
    for package in ("reliefroute", "reliefcore", "mipmodels", "heuristics", "verify"):
        assert files(package).joinpath("py.typed").is_file(), package
    expect("figure10.csv", "figure10 --time-limit 0.05 --out figure")
    with Path("figure/figure10.csv").open(encoding="utf-8-sig") as file:
        assert [row["optimum_status"] for row in csv.DictReader(file)] == ["optimal"] * 64
    for status, output in pages["run_examples"](ROOT / "README.md"):
        assert status == 0, output


def lowest() -> None:
    import distributed

    book = openpyxl.Workbook()
    with examples.path("gulf-coast").open(encoding="utf-8") as file:
        for row in csv.reader(file):
            book.active.append(row)
    book.save("towns.xlsx")
    shutil.copy(ROOT / "tests/cases/figure-1a.tsp", "small.tsp")
    towns = "towns.xlsx --first 12 --vehicles 2 --speed 50"

    expect("--time-limit", "solve --help")
    expect(": optimal", f"solve {towns} --out plan.json --plot plan.png")
    expect("passed", f"check {towns} plan.json")
    expect("your plan is optimal", f"gap {towns} plan.json")
    expect("fairest", f"compare {towns} --report report.html --curve-limit 1")
    checked = expect(
        "minsum 11: optimal", "solve small.tsp --method bard --start none --solver scip --cross-check"
    )
    assert checked.count(": agreement") == 2, checked
    storm = "storm-relief --fleet storm-relief-fleet --roads storm-relief-roads --start-time 07:00"
    expect(": optimal", f"solve {storm} --out drivers.xlsx")
    expect(": optimal", "solve small.tsp --certificate proof.json")
    expect("valid: ", "verify proof.json small.tsp")
    expect("layered", "ladder small.tsp --plot ladder.png")
    expect("wrote", "export small.tsp --out model.mps")
    expect("Table 7", "tables --method paper --only uniform-21-0 --jobs 1")
    local = {"host": "127.0.0.1", "protocol": "tcp", "processes": False, "dashboard_address": None}
    with distributed.LocalCluster(n_workers=1, **local) as cluster:
        problems = [rr.Problem(rr.read("small.tsp"))]
        table = rr.benchmark(lambda _: [[1, 2, 3]], problems, scheduler=cluster.scheduler_address)
    assert table.records()[0]["optimum"] == 11, table


if __name__ == "__main__":
    {"lowest": lowest, "newest": newest}[sys.argv[1]]()
