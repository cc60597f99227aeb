"""Time and memory of each method as the problem grows, through the command line and under a time limit.

python -m benchmarks.scaling [--time-limit S] [--sites N ...]
"""

import argparse
import json
import subprocess
import sys
import time
from contextlib import suppress
from pathlib import Path
from tempfile import TemporaryDirectory, TemporaryFile

import numpy as np
import psutil

from reliefroute.solving.methods import METHODS
from reliefroute.studies.saving import markdown_table

_SITES_PER_VEHICLE = 20


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--time-limit", type=float, default=5)
    parser.add_argument("--sites", type=int, nargs="+", default=[100, 240, 1000, 5000])
    arguments = parser.parse_args()
    subprocess.run([sys.executable, "-m", "reliefroute.precompile"], check=True)
    lines = {method: [f"`{method}`"] for method in METHODS if method != "dp"}
    with TemporaryDirectory() as folder:
        for sites in arguments.sites:
            file, points = Path(folder, "places.csv"), np.random.default_rng(0).random((sites + 1, 2))
            np.savetxt(file, 1000 * points, "%d", ",", header="x,y", comments="")
            for method, line in lines.items():
                options = {
                    "--method": method,
                    "--objective": "cost" if method == "cuts" else "minsum",
                    "--vehicles": max(1, sites // _SITES_PER_VEHICLE),
                    "--max-stops": 2 * _SITES_PER_VEHICLE,
                    "--time-limit": arguments.time_limit,
                }
                line.append(
                    measure(["solve", str(file), "--json", *(f"{k}={v}" for k, v in options.items())])
                )
    print(markdown_table(["Method", *(f"{n:,} sites" for n in arguments.sites)], lines.values(), labels=1))


def measure(arguments: list[str]) -> str:
    """The seconds from start to exit, and the most memory that the process and its children held."""
    began, peak = time.perf_counter(), 0
    with TemporaryFile() as out, TemporaryFile() as errors:
        process = psutil.Popen([sys.executable, "-m", "reliefroute", *arguments], stdout=out, stderr=errors)
        while process.poll() is None:
            with suppress(psutil.Error):
                peak = max(peak, sum(p.memory_info().rss for p in [process, *process.children(True)]))
            time.sleep(0.05)
        cost = f"{time.perf_counter() - began:.1f} s, {peak / 1e6:,.0f} MB"
        out.seek(0)
        errors.seek(0)
        if process.returncode == 2:
            print(errors.read().decode().splitlines()[-1], file=sys.stderr)
            return f"refused: {cost}"
        result = json.load(out)
    for warning in result["warnings"]:
        print(warning, file=sys.stderr)
    return cost if result["routes"] else f"no plan: {cost}"


if __name__ == "__main__":
    main()
